"""The page: its size, its margins, and its running head and foot."""

from dataclasses import asdict

from reportgen.outputs.page import Page
from reportgen.outputs.pagination import running_text
from reportgen.writers.office import twips
from reportgen.writers.word.markup import TAB, field, paragraph, run


def section(page: Page, header: str, footer: str) -> str:
    """The properties of a section on such pages, given the ids of its running parts."""
    width, height = map(twips, page.size)
    orientation = "landscape" if page.landscape else "portrait"
    running = {"header": page.head_distance, "footer": page.foot_distance, "gutter": 0}
    sides = asdict(page.margins) | running
    margins = " ".join(f'w:{side}="{twips(size)}"' for side, size in sides.items())
    return (
        f'<w:sectPr><w:headerReference w:type="default" r:id="{header}"/>'
        f'<w:footerReference w:type="default" r:id="{footer}"/>'
        f'<w:pgSz w:w="{width}" w:h="{height}" w:orient="{orientation}"/>'
        f"<w:pgMar {margins}/></w:sectPr>"
    )


def head(page: Page, identifier: str, status: str) -> str:
    return _line(page, "Header", run(running_text(identifier, page)), run(status.upper()))


def foot(page: Page, source: str) -> str:
    """Word works out the page numbers of a footer by itself, without asking."""
    number = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
    return _line(page, "Footer", run(source), number)


def _line(page: Page, style: str, left: str, right: str) -> str:
    stop = f'<w:tabs><w:tab w:val="right" w:pos="{twips(page.text_width)}"/></w:tabs>'
    return paragraph(style, left + TAB + right, stop)
