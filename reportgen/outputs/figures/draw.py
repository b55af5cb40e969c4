"""Draw every figure of a study."""

import json
from collections.abc import Iterator

from matplotlib.figure import Figure

from reportgen.analysis.stored import Files, Stored, View
from reportgen.outputs.figures.compare import comparison_figures
from reportgen.outputs.figures.coverage import coverage_figures
from reportgen.outputs.figures.intervals import interval_plot
from reportgen.outputs.figures.kaplan_meier import kaplan_meier
from reportgen.outputs.figures.limits import limit_sets, limits_figure
from reportgen.outputs.figures.reflection import reflection_figure
from reportgen.outputs.figures.sheets import named_chunks, sheets
from reportgen.outputs.figures.style import styled, svg

# Lists the figures, and gives make one file to ask for.
INDEX = "figures/index.json"


def draw(stored: Stored) -> Files:
    with styled():
        files = {
            f"figures/{view.figure_name(name)}.svg": svg(figure)
            for view in stored.analyses
            for name, figure in _figures(view)
        }
    return {**files, INDEX: (json.dumps(list(files), indent=1) + "\n").encode()}


def _figures(view: View) -> Iterator[tuple[str, Figure]]:
    sections = view.settings.sections
    for name, groups in named_chunks("kaplan-meier", view.groups).items():
        yield name, kaplan_meier(view, groups)
    if "side-by-side" in sections:
        for sheet in sheets(view):
            yield sheet.name, interval_plot(view, sheet)
        for kind, methods in limit_sets(view).items():
            for name, groups in named_chunks(kind, view.groups).items():
                yield name, limits_figure(view, groups, methods)
    if view.has("reflection"):
        for name, groups in named_chunks("reflection", view.groups).items():
            yield name, reflection_figure(view, groups)
    if "comparison" in sections:
        yield from comparison_figures(view)
    if "coverage" in sections:
        yield from coverage_figures(view)
