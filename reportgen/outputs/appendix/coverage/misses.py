"""The figure of how often each limit missed."""

from functools import partial

from reportgen.analysis.coverage import COVERAGE
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import confidence
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.coverage_panels import in_parts, panels_of
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.coverage import REACH, coverage_figure
from reportgen.outputs.paging import named_parts, part_of
from reportgen.text.numbers import percent

MOST_PANELS = 8


def _figures(view: View) -> list[Figure]:
    parts = named_parts(COVERAGE, in_parts(panels_of(view, "quantile", "survival"), MOST_PANELS))
    caption = f"How often each {confidence(view, view.level)} missed the true value in simulation"
    figures = []
    for name, panels in parts.items():
        edge = round(REACH * panels[0].rows["nominal_error"].iloc[0], 9)
        note = (
            "Bars to the left (L): the lower limit was too high. To the right (U): the upper limit "
            f"was too low. A panel reaches to {percent(edge)} of trials on each side"
        )
        beyond = any(each.rows[["error_low", "error_high"]].gt(edge).any().any() for each in panels)
        note += ", and a pointed bar goes beyond." if beyond else "."
        figures.append(
            Figure(
                view.figure_name(name),
                caption + part_of(list(parts), name),
                [note],
                alt="For each method, group and target, two bars: the shares of simulated trials "
                "in which the lower limit was too high, and the upper too low.",
                draw=partial(coverage_figure, view, panels),
            )
        )
    return figures


MISSES = AppendixOutput(
    "coverage",
    "figure",
    "Simulated misses on each side",
    _figures,
    otherwise="Nothing was simulated.",
)
