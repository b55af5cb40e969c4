"""Stand-alone outputs, each in a section of its own."""

from collections.abc import Sequence
from pathlib import Path

from reportgen.outputs.page import STYLE
from reportgen.outputs.pagination import Paginated, PlacedFigure, PlacedTable, Sheet
from reportgen.writers.office import twips
from reportgen.writers.word.markup import bookmarked, on_new_page, paragraph, runs
from reportgen.writers.word.package import Package
from reportgen.writers.word.styles import looks, styles
from reportgen.writers.word.tables import TableWriter


def outputs_docx(outputs: Sequence[Paginated], title: str, fonts: Sequence[Path] = ()) -> bytes:
    package = Package(title, styles(looks(outputs[0].page)), fonts)
    body = []
    for number, each in enumerate(outputs, 1):
        first, *rest = each.sheets
        label = bookmarked(number, f"Output{number}", runs(first.titles[0], {}))
        body.append(paragraph("OutputLabel", label) + _under_label(first, each, package))
        for sheet in rest:
            label = on_new_page(paragraph("OutputTitle", runs(sheet.titles[0], {})))
            body.append(label + _under_label(sheet, each, package))
        section = package.section(each.page, *each.head, each.foot)
        last = number == len(outputs)
        body.append(
            paragraph("SectionEnd") + section if last else paragraph("SectionEnd", "", section)
        )
    return package.file("".join(body))


def _under_label(sheet: Sheet, output: Paginated, package: Package) -> str:
    def each_of(texts: Sequence[str], style: str) -> str:
        return "".join(paragraph(style, runs(text, {})) for text in texts)

    match content := sheet.table or sheet.figure:
        case PlacedTable():
            name = output.output.heading
            writer = TableWriter(package, {})
            middle = writer.xml(content.grid, output.page.text_width, name)
        case PlacedFigure():
            description = content.figure.alt or output.output.title
            shown = package.figure(content.svg, content.width, content.height, description)
            middle = paragraph("Figure", shown)
        case None:
            middle = ""
    return (
        each_of(sheet.titles[1:], "OutputTitle")
        + _gap(STYLE.title_gap)
        + each_of(sheet.paragraphs, "BodyText")
        + middle
        + _gap(STYLE.block_gap)
        + each_of(sheet.notes, "TableNote")
    )


def _gap(points: float) -> str:
    return paragraph("Spacer", "", f'<w:spacing w:line="{twips(points)}" w:lineRule="exact"/>')
