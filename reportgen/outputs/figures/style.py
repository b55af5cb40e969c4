"""The look that every figure shares, and its conversion to SVG."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from reportgen.analysis.stored import View
from reportgen.text.numbers import percent

# In inches. Figures print at their own size, so that their text stays at 9 points.
WIDTH = 6.4
LINE_HEIGHT = 0.16
INK, GREY = "#000000", "#6b6b6b"

# Okabe and Ito's colours, which the colour-blind can tell apart. Each has its own dashes and
# marker, so that it survives printing in grey.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES: tuple[Any, ...] = (
    "solid",
    (0, (4, 1.5)),
    (0, (1, 1)),
    (0, (5, 1.2, 1, 1.2)),
    (0, (8, 2)),
    (0, (3, 1, 1, 1, 1, 1)),
)
MARKERS = "osD^vP"

_SETTINGS = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "figure.labelsize": 9,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-7, 9),
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.2,
    "lines.solid_capstyle": "butt",
    "legend.frameon": False,
    "legend.handlelength": 3,
    "text.parse_math": False,  # a label such as $x$ is text
    "svg.fonttype": "none",
    "svg.hashsalt": "reportgen",
}


@contextmanager
def styled() -> Iterator[None]:
    """Build and save figures inside this; it also shuts out the user's matplotlibrc."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # The text is stored as text, and it is the PDF that checks its fonts for each character.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def line_style(index: int) -> dict[str, Any]:
    """The colour and dashes of the group or method at this position."""
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def group_style(view: View, group: str) -> dict[str, Any]:
    """A group's dashes, and its colour: the house style's, if that names one."""
    style = line_style(view.groups.index(group))
    return {**style, "color": view.style.colours.get(group, style["color"])}


def rate_axis(axis: Axis, view: View) -> None:
    """Label an axis of probabilities as the house style prints rates."""
    if view.style.percent_rates:
        axis.set_major_formatter(FuncFormatter(lambda value, _: percent(round(value, 9))))


def new_figure(height: float) -> Figure:
    """At most 7.5 inches high fits a page, with its caption."""
    return Figure(figsize=(WIDTH, height), layout="constrained")


def legend_above(figure: Figure, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """Outside the axes, where it covers no curve."""
    labels = [wrap(label, 90, 3) for label in labels]
    figure.legend(handles, labels, loc="outside upper center", ncols=legend_columns(labels))


def legend_columns(labels: Sequence[str]) -> int:
    return max(1, min(len(labels), 104 // (max(map(len, labels)) + 11)))


def wrap(label: str, width: int, lines: int) -> str:
    """A label broken into lines. One that is still too long loses its middle, not its end."""
    label = " ".join(label.split())
    bulk = sum(map(_breadth, label))
    width = max(4, int(width * min(1, 1.1 * len(label) / max(bulk, 1))))
    parts = textwrap.wrap(label, width)
    if len(parts) > lines:
        head = parts[: lines - 1] or [label[: width // 2]]
        tail = "…" + label[-(width - 1 if lines > 1 else width // 2 - 1) :]
        parts = [*head, tail] if lines > 1 else [head[0] + tail]
    return "\n".join(parts)


def _breadth(letter: str) -> float:
    """In average letters. Those from U+2E80 on are East Asian."""
    if letter in "MW" or ord(letter) >= 0x2E80:
        return 2.3
    return 1.7 if letter in "mw" or letter.isupper() else 1


def svg(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return buffer.getvalue()
