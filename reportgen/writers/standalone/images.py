"""A figure's pages as SVG and PNG files, each with its titles, footnotes and running lines."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

from reportgen.outputs.fonts import span_width
from reportgen.outputs.page import STYLE, Type
from reportgen.outputs.pagination import Paginated, Sheet
from reportgen.text.inline import Span, Text, bold, spans_of
from reportgen.writers.characters import legible
from reportgen.writers.drawings.flat import elements
from reportgen.writers.drawings.pictures import Layer, bitmap
from reportgen.writers.drawings.shapes import Drawing, Label, Shape, read_drawing

_MARGIN = 14.0  # in points; a picture is placed on a page that has margins of its own
_SCRIPT_SIZE, _RISE = 0.75, {"sub": -0.17, "sup": 0.34}
_WORD = re.compile(r"[^ ]+ *| +")


def svg_pages(paginated: Paginated) -> list[bytes]:
    files = []
    for sheet, layers in zip(paginated.sheets, _pages(paginated), strict=True):
        width, height = f"{layers[0].drawing.width:.2f}", f"{layers[0].drawing.height:.2f}"
        description = sheet.figure.figure.alt if sheet.figure else ""
        groups = "".join(
            f'<g transform="translate({x:.2f} {y:.2f}) scale({scale:.4f})">'
            f"{elements(drawing, str(number))}</g>"
            for number, (drawing, x, y, scale) in enumerate(layers)
        )
        files.append(
            '<?xml version="1.0" encoding="utf-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
            f'role="img" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}">'
            f"<title>{escape(legible(paginated.output.heading))}</title>"
            f"<desc>{escape(legible(description))}</desc>{groups}</svg>\n"
        )
    return [file.encode() for file in files]


def png_pages(paginated: Paginated, fonts: Sequence[Path]) -> list[bytes]:
    return [bitmap(layers, fonts) for layers in _pages(paginated)]


def _pages(paginated: Paginated) -> Iterator[list[Layer]]:
    for number, sheet in enumerate(paginated.sheets, 1):
        yield _layers(paginated, sheet, f"Page {number} of {len(paginated.sheets)}")


def _layers(paginated: Paginated, sheet: Sheet, number: str) -> list[Layer]:
    column, above = _Column(paginated.page.text_width), []
    column.running(*paginated.head)
    column.y += STYLE.running_gap
    for title in sheet.titles:
        column.write(bold(title), STYLE.title, 0.5)
    column.y += STYLE.title_gap
    for paragraph in sheet.paragraphs:
        column.write(paragraph, STYLE.text)
        column.y += STYLE.title_gap
    if placed := sheet.figure:
        drawing, left = read_drawing(placed.svg), _MARGIN + (column.width - placed.width) / 2
        above.append(Layer(drawing, left, column.y, placed.width / drawing.width))
        column.y += placed.height + STYLE.block_gap
    for note in sheet.notes:
        column.y += STYLE.note_gap
        column.write(note, STYLE.note)
    column.y += STYLE.running_gap
    column.running(paginated.foot, number)
    width, height = column.width + 2 * _MARGIN, column.y + _MARGIN
    sides = [("L", [width, 0.0]), ("L", [width, height]), ("L", [0.0, height])]
    paper = Shape([("M", [0, 0]), *sides, ("z", [])], {"fill": "#ffffff"})
    return [Layer(Drawing(width, height, [paper, *column.labels])), *above]


class _Column:
    """Lines of text, set from the top down."""

    def __init__(self, width: float) -> None:
        self.width, self.y = width, _MARGIN
        self.labels: list[Label] = []

    def running(self, left: str, right: str) -> None:
        self._line(spans_of(left), STYLE.running, 0)
        self.y -= STYLE.running.line
        self._line(spans_of(right), STYLE.running, 1)

    def write(self, text: str, kind: Type, anchor: float = 0) -> None:
        """`anchor` is 0 for text at the left and 0.5 for centred text."""
        line: list[Span] = []
        for word in self._words(text, kind):
            if line and _length([*line, word], kind) > 0.98 * self.width:
                self._line(Text(*line).spans, kind, anchor)
                line = []
            line.append(word)
        self._line(Text(*line).spans, kind, anchor)

    def _words(self, text: str, kind: Type) -> Iterator[Span]:
        """A word longer than a line comes letter by letter."""
        for span in spans_of(text):
            plain = replace(span, link="", unbroken=False)
            for word in _WORD.findall(legible(span.text)):
                fits = _length([replace(plain, text=word)], kind) <= self.width
                yield from (replace(plain, text=piece) for piece in ([word] if fits else word))

    def _line(self, spans: Sequence[Span], kind: Type, anchor: float) -> None:
        x = _MARGIN + anchor * (self.width - _length(spans, kind))
        for span in spans:
            size = kind.size * (_SCRIPT_SIZE if span.scripts else 1)
            rise = kind.size * _RISE[span.scripts[0]] if span.scripts else 0
            style = {"font-size": f"{size:g}px"}
            style |= {"font-weight": "700"} if span.bold else {}
            style |= {"font-style": "italic"} if span.italic else {}
            # A program with other fonts still centres a line of one span, or ends it in place.
            share = anchor if len(spans) == 1 else 0
            style["text-anchor"] = {0: "start", 0.5: "middle", 1: "end"}[share]
            spaces = replace(span, text=span.text[: len(span.text) - len(span.text.lstrip(" "))])
            start = x + _length([spaces], kind) + share * _length([span], kind)
            if text := span.text.strip(" "):
                self.labels.append(Label(text, start, self.y + 0.78 * kind.line - rise, style))
            x += _length([span], kind)
        self.y += kind.line


def _length(spans: Sequence[Span], kind: Type) -> float:
    return kind.size * sum(
        span_width(each) * (_SCRIPT_SIZE if each.scripts else 1) for each in spans
    )
