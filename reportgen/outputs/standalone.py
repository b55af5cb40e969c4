"""The model of one table or figure for the study report, which is a file of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from reportgen.outputs.document import Figure, Paragraph, Table
from reportgen.outputs.page import Paper


@dataclass(frozen=True)
class Standalone:
    """Each table or figure starts a page. Its caption is printed as a last title, and its notes
    before the footnotes. A paragraph stands above the next block, or else under the last."""

    number: str  # such as "14.2.1.1"
    titles: Sequence[str]
    blocks: Sequence[Table | Figure | Paragraph]
    footnotes: Sequence[str] = ()
    figures: Mapping[str, bytes] = field(default_factory=dict)  # SVG by name
    protocol: str = ""
    status: str = ""
    source: str = ""  # the whole source line
    landscape: bool | None = None  # None turns the page if a table needs it
    paper: Paper = "letter"
    word: str = ""  # before the number, if not "Table" or "Figure"

    @property
    def is_figure(self) -> bool:
        kinds = {type(block) for block in self.blocks}
        return Figure in kinds and Table not in kinds

    @property
    def label(self) -> str:
        """Such as "Table 14.2.1.1"."""
        return f"{self.word or ('Figure' if self.is_figure else 'Table')} {self.number}".strip()

    @property
    def title(self) -> str:
        """On one line, for a bookmark or a list of contents, with any caption of all its pages."""
        blocks = (block for block in self.blocks if not isinstance(block, Paragraph))
        captions = {block.whole or block.caption for block in blocks}
        lines = filter(None, [*self.titles, *(captions if len(captions) == 1 else ())])
        return ". ".join(" ".join(line.split()).rstrip(".") for line in lines)

    @property
    def heading(self) -> str:
        return ". ".join(filter(None, (self.label, self.title)))
