"""What making the study report's outputs gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reportgen.analysis.stored import Files

FOLDER = "outputs/"
# Lists the outputs, and gives make one file to ask for.
INDEX = FOLDER + "index.json"


@dataclass(frozen=True)
class OutputFiles:
    files: Files = field(default_factory=dict)
    count: int = 0
    subject_data: Sequence[str] = ()  # those of the files that list subjects
    own_templates: Files = field(default_factory=dict)  # those that were used
    shipped_templates: Files = field(default_factory=dict)
