"""A figure laid out in inches from its top left corner, for displays that are half table.

Text is measured from the font's own widths, which costs far less than matplotlib's layout.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.outputs.figures.style import INK, WIDTH, wrap
from reportgen.outputs.fonts import text_width

LINE = 0.15  # inches from one line of a wrapped text to the next
GAP = 0.12  # between columns
_EM = 9 / 72


@dataclass(frozen=True)
class Frame:
    """The room that a figure has, and what the analysis plan says of its axes and parts."""

    width: float = WIDTH
    height: float | None = None  # None in the appendix, where a figure takes what it needs
    ticks: tuple[float, ...] | None = None
    range: tuple[float, ...] | None = None
    rate_range: tuple[float, ...] | None = None
    failure: bool = False
    at_risk: bool = True
    cumulative_events: bool = False
    limits: bool = True
    statistics: bool = True
    lower_is_better: bool = True
    labels: Mapping[str, str] = field(default_factory=dict)


def inches(text: str, bold: bool = False) -> float:
    """The width of the longest line."""
    return max(text_width(line, bold) for line in text.split("\n")) * _EM


def lines_in(text: str) -> int:
    return text.count("\n") + 1


def fitted(text: str, room: float, lines: int = 8, bold: bool = False) -> str:
    """`text` broken into lines of at most `room` inches."""
    text = " ".join(text.split())
    if inches(text, bold) <= room:
        return text
    letters = int(2.5 * room / _EM / 0.5)
    while inches(broken := wrap(text, letters, lines), bold) > room and letters > 4:
        letters -= 1
    return broken


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure(figsize=(width, height))

    def write(self, x: float, y: float, text: str, **style: Any) -> None:
        """Text whose lines are centred on the height `y`."""
        lines = text.split("\n")
        first = y - LINE * (len(lines) - 1) / 2 + 0.3 * _EM
        for number, line in enumerate(lines):
            if line:
                self.figure.text(
                    x / self.width, 1 - (first + LINE * number) / self.height, line, **style
                )

    def rule(self, left: float, right: float, y: float, **style: Any) -> Line2D:
        across = [left / self.width, right / self.width]
        style = {"color": INK, "lw": 0.5, **style}
        line = Line2D(across, [1 - y / self.height] * 2, **style)
        self.figure.add_artist(line)
        return line

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        bottom = 1 - (top + height) / self.height
        return self.figure.add_axes(
            (left / self.width, bottom, width / self.width, height / self.height)
        )
