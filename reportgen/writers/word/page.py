"""The page: its size, its margins, and its running head and foot. Lengths are in points."""

from dataclasses import dataclass

from reportgen.outputs.document import Document
from reportgen.writers.word.markup import TAB, field, paragraph, run, twips

_CENTIMETRE = 72 / 2.54
_PAPER = {"letter": (612.0, 792.0), "a4": (595.3, 841.9)}
_LONGEST_IDENTIFIER = 60


@dataclass(frozen=True)
class Page:
    paper: str
    landscape: bool

    @property
    def size(self) -> tuple[float, float]:
        short, long = _PAPER[self.paper]
        return (long, short) if self.landscape else (short, long)

    @property
    def margins(self) -> dict[str, float]:
        """As in the PDF: the binding edge is the left in portrait and the top in landscape."""
        sides = ("top", "right", "bottom", "left", "header", "footer", "gutter")
        portrait, landscape = (2.2, 1.9, 2.1, 2.6, 1.3, 1.2, 0), (3.5, 2, 2.1, 2, 2.6, 1.2, 0)
        sizes = landscape if self.landscape else portrait
        return {side: size * _CENTIMETRE for side, size in zip(sides, sizes, strict=True)}

    @property
    def text_width(self) -> float:
        return self.size[0] - self.margins["left"] - self.margins["right"]

    def section(self, header: str, footer: str) -> str:
        """The properties of a section on such pages, given the ids of its running parts."""
        width, height = map(twips, self.size)
        orientation = "landscape" if self.landscape else "portrait"
        margins = " ".join(f'w:{side}="{twips(size)}"' for side, size in self.margins.items())
        return (
            f'<w:sectPr><w:headerReference w:type="default" r:id="{header}"/>'
            f'<w:footerReference w:type="default" r:id="{footer}"/>'
            f'<w:pgSz w:w="{width}" w:h="{height}" w:orient="{orientation}"/>'
            f"<w:pgMar {margins}/></w:sectPr>"
        )

    def head(self, document: Document) -> str:
        name = document.identifier
        if len(name) > _LONGEST_IDENTIFIER:
            name = name[: _LONGEST_IDENTIFIER - 1] + "…"
        return self._line("Header", run(name), run(document.status.upper()))

    def foot(self, document: Document) -> str:
        number = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
        return self._line("Footer", run(document.kind), number)

    def _line(self, style: str, left: str, right: str) -> str:
        stop = f'<w:tabs><w:tab w:val="right" w:pos="{twips(self.text_width)}"/></w:tabs>'
        return paragraph(style, left + TAB + right, stop)
