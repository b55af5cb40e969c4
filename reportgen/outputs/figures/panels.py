"""Small panels under one legend. The layout is fixed in inches, which halves the time to draw."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reportgen.outputs.figures.canvas import fitted, inches, lines_in
from reportgen.outputs.figures.style import LINE_HEIGHT, WIDTH

_LEFT, _RIGHT, _FOOT, _TICK_LABELS = 0.58, 0.12, 0.17, 0.24
_HANDLE = 0.55  # of a legend's entry, with the space around it
LEGEND: dict[str, Any] = {
    "borderpad": 0.1,
    "borderaxespad": 0,
    "labelspacing": 0.25,
    "columnspacing": 1.2,
    "handlelength": 2.4,
}


class Panels:
    """Titled panels with a common name for each axis. Without `shared`, each has its own scale."""

    def __init__(
        self,
        titles: Sequence[str],
        legend: Sequence[str],
        names: tuple[str, str],
        *,
        shared: bool = True,
        abreast: int = 3,
    ) -> None:
        rows = math.ceil(len(titles) / abreast)
        columns = math.ceil(len(titles) / rows)
        gap = 0.2 if shared else 0.42
        width = (WIDTH - _LEFT - _RIGHT - gap * (columns - 1)) / columns
        titles = [fitted(title, width + 0.1, 3, bold=True) for title in titles]
        self._labels = [fitted(label, WIDTH - 1, 3) for label in legend]
        self._columns, legend_height = legend_size(self._labels)
        head = LINE_HEIGHT * max(lines_in(title) for title in titles) + 0.04 if any(titles) else 0
        plot = 1.4
        row_height = head + plot + _TICK_LABELS
        height = legend_height + rows * row_height + _FOOT
        self.figure = Figure(figsize=(WIDTH, height))
        self.axes: list[Axes] = []
        for index, title in enumerate(titles):
            row, column = divmod(index, columns)
            left = _LEFT + column * (width + gap)
            bottom = _FOOT + (rows - 1 - row) * row_height + _TICK_LABELS
            axes = self.figure.add_axes(
                (left / WIDTH, bottom / height, width / WIDTH, plot / height)
            )
            axes.set_title(title, y=1, pad=3)
            axes.xaxis.set_major_locator(MaxNLocator(round(2.2 * width), steps=[1, 2, 5, 10]))
            axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
            axes.tick_params(pad=2, length=2.5, labelleft=not (shared and column))
            self.axes.append(axes)
        middle = (_FOOT + _TICK_LABELS + (rows * row_height - head - _TICK_LABELS) / 2) / height
        self.figure.text(0.5 + _LEFT / WIDTH / 2, 0.04 / height, names[0], ha="center")
        self.figure.text(0.01 / WIDTH, middle, names[1], va="center", rotation=90)

    def with_legend(self, handles: Sequence[Artist]) -> Figure:
        """The finished figure, given a handle for each label of the legend."""
        self.figure.legend(handles, self._labels, loc="upper center", ncols=self._columns, **LEGEND)
        return self.figure


def legend_size(labels: Sequence[str]) -> tuple[int, float]:
    """The number of columns that fit in the fewest rows, and the height."""
    for rows in range(1, len(labels) + 1):
        count = math.ceil(len(labels) / rows)
        # Matplotlib gives the first columns a row more than the rest.
        size, longer = divmod(len(labels), count)
        starts = [index * size + min(index, longer) for index in range(count + 1)]
        columns = [labels[start:end] for start, end in itertools.pairwise(starts)]
        if sum(max(map(inches, column)) + _HANDLE for column in columns) <= WIDTH:
            break
    lines = max(sum(map(lines_in, column)) for column in columns)
    return len(columns), LINE_HEIGHT * lines + 0.06
