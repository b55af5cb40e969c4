"""What a kind of output is: the keys it takes, the results it needs, and how it is made."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from reportgen.analysis.procedure import Calculation
from reportgen.analysis.stored import View
from reportgen.load.subjects import Subjects
from reportgen.outputs.document import Figure, Paragraph, Table
from reportgen.outputs.figures.canvas import Frame
from reportgen.study.model import Analysis
from reportgen.study.output import Output

TABLE, FIGURE, LISTING = "Table", "Figure", "Listing"


@dataclass(frozen=True)
class Material:
    """All that an output is made from."""

    settings: Output
    views: Sequence[View]
    frame: Frame
    subjects: Subjects | None = None  # for a listing alone

    @property
    def view(self) -> View:
        return self.views[0]


@dataclass(frozen=True)
class Kind:
    name: str
    word: str  # TABLE, FIGURE or LISTING
    title: str
    blocks: Callable[[Material], Sequence[Table | Figure | Paragraph]]
    # The entries of the registry that it prints, given its `rows`; None for the whole appendix's.
    needs: Callable[[Sequence[str]], Sequence[Calculation]] | None = None
    draws: Sequence[Calculation] = ()  # the entries whose tables it draws
    keys: Sequence[str] = ()  # beyond those that every output takes
    labels: Sequence[str] = ()
    # Why an analysis can have none, judging by the study file; empty if it can.
    obstacle: Callable[[Analysis], str] = lambda analysis: ""
    problems: Callable[[Output], list[str]] = lambda output: []  # in the values of its own keys
    # What it will lack in these analyses, although the study asks for it.
    doubts: Callable[[Output, Sequence[Analysis]], Iterable[str]] = lambda output, analyses: ()
    captioned: bool = False  # its blocks have captions, which are printed as the last title
    whole_study: bool = False  # one output for all its analyses, and not one for each

    @property
    def holds_subject_data(self) -> bool:
        return self.word == LISTING
