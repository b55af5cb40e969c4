"""The file, and a section in it for each output."""

from collections.abc import Sequence
from pathlib import Path

from reportgen.outputs.page import STYLE, Page, Type
from reportgen.outputs.pagination import Paginated, PlacedFigure, PlacedTable, Sheet
from reportgen.writers.drawings.pictures import png
from reportgen.writers.office import twips
from reportgen.writers.rtf.markup import COLOURS, escaped, field, font, paragraph, picture, runs
from reportgen.writers.rtf.tables import table_rtf

_TITLE = r"\qc\keepn\b\ab"


def outputs_rtf(outputs: Sequence[Paginated], title: str, fonts: Sequence[Path] = ()) -> bytes:
    """`fonts` are extra font files, for the characters of figures that the product's lack."""
    colours = "".join(r"\red{}\green{}\blue{};".format(*bytes.fromhex(css[1:])) for css in COLOURS)
    page = outputs[0].page
    opening = [
        r"{\rtf1\ansi\ansicpg1252\deff0\deflang2057\uc1",
        rf"{{\fonttbl{{\f0\froman\fcharset0 {STYLE.office_font};}}}}",
        rf"{{\colortbl;{colours}}}",
        rf"{{\info{{\title {escaped(title)}}}}}",
        _paper(page, "paperw", "paperh", "") + r"\landscape" * page.landscape + r"\viewkind1",
    ]
    sections = (_section(each, number, fonts) for number, each in enumerate(outputs, 1))
    return "\n".join([*opening, "\\sect\n".join(sections), "}\n"]).encode("ascii")


def _paper(page: Page, width: str, height: str, suffix: str) -> str:
    """RTF has one set of words for the document's paper, and another for a section's."""
    sizes = dict(zip((width, height), page.size, strict=True))
    sizes |= {f"marg{side[0]}{suffix}": size for side, size in vars(page.margins).items()}
    return "".join(rf"\{word}{twips(size)}" for word, size in sizes.items())


def _section(output: Paginated, number: int, fonts: Sequence[Path]) -> str:
    page = output.page

    def running(left: str, right: str) -> str:
        stop = rf"\tqr\tx{twips(page.text_width)}"
        return paragraph(STYLE.running, rf"{runs(left)}\tab {right}", stop)

    protocol, status = output.head
    numbered = f"Page {field('PAGE', '1')} of {field('NUMPAGES', str(len(output.sheets)))}"
    pieces = [
        r"\sectd\sbkpage"
        + r"\lndscpsxn" * page.landscape
        + _paper(page, "pgwsxn", "pghsxn", "sxn"),
        rf"\headery{twips(page.head_distance)}\footery{twips(page.foot_distance)}" + "\n",
        rf"{{\header{running(protocol, runs(status))}}}",
        rf"{{\footer{running(output.foot, numbered)}}}" + "\n",
    ]
    mark = rf"{{\*\bkmkstart Output{number}}}{{\*\bkmkend Output{number}}}"
    for index, sheet in enumerate(output.sheets):
        start, formats = ("", r"\pagebb") if index else (mark, r"\outlinelevel0")
        pieces.append(paragraph(STYLE.title, start + runs(sheet.titles[0]), formats + _TITLE))
        pieces.append(_under_label(sheet, output, fonts))
    return "".join(pieces)


def _under_label(sheet: Sheet, output: Paginated, fonts: Sequence[Path]) -> str:
    def each_of(texts: Sequence[str], kind: Type, formats: str) -> str:
        return "".join(paragraph(kind, runs(text), formats) for text in texts)

    match content := sheet.table or sheet.figure:
        case PlacedTable():
            middle = table_rtf(content, output.page.text_width)
        case PlacedFigure():
            description = content.figure.alt or output.output.title
            shown = picture(png(content.svg, fonts), content.width, content.height, description)
            middle = f"{font(Type(1, 1), exact=False)}\\qc {shown}\\par\n"
        case None:
            middle = ""
    return (
        each_of(sheet.titles[1:], STYLE.title, _TITLE)
        + paragraph(Type(1, STYLE.title_gap))
        + each_of(sheet.paragraphs, STYLE.text, rf"\sa{twips(STYLE.title_gap)}")
        + middle
        + paragraph(Type(1, STYLE.block_gap))
        + each_of(sheet.notes, STYLE.note, rf"\sb{twips(STYLE.note_gap)}")
    )
