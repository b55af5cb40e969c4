"""The cumulative incidence figure: curves, censor marks, limits and the main results."""

from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.analysis.incidence.cumulative import AALEN_JOHANSEN
from reportgen.analysis.incidence.curves import CURVE_TABLE
from reportgen.analysis.stored import View
from reportgen.outputs import document
from reportgen.outputs.appendix.cells import method_anchor
from reportgen.outputs.figures.canvas import Frame
from reportgen.outputs.figures.curve_frame import LABELS as FRAME_LABELS
from reportgen.outputs.figures.curve_frame import curve_figure, description
from reportgen.outputs.figures.curve_key import key_columns, key_sentences, limits_sentence
from reportgen.outputs.figures.steps import draw_group, label_own_axes
from reportgen.outputs.paging import named_chunks, part_of
from reportgen.text.inline import Text, linked

TITLE = "Cumulative incidence"
LABELS = (*FRAME_LABELS, "events", "incidence", "hazard-ratio", "p-value")


def incidence_figures(view: View, frame: Frame | None = None) -> list[document.Figure]:
    frame, parts = frame or Frame(), named_chunks("incidence", view.groups)
    return [
        document.Figure(
            view.figure_name(name),
            TITLE + part_of(list(parts), name),
            [_note(view, groups, frame)],
            alt=description(view, groups, key_columns(view, groups, frame)),
            draw=partial(_figure, view, groups, frame),
        )
        for name, groups in parts.items()
    ]


def draw_with_legend(axes: Axes, view: View) -> None:
    label_own_axes(axes, view, _draw_curves(axes, view, view.groups, Frame()), TITLE)


def _draw_curves(axes: Axes, view: View, groups: Sequence[str], frame: Frame) -> list[Line2D]:
    curves = {group: view.table(CURVE_TABLE, group=group) for group in groups}
    return [
        draw_group(
            axes,
            view,
            group,
            curve.rename(columns={"incidence": "survival"}),
            curve if frame.limits else None,
            start=0,
        )
        for group, curve in curves.items()
    ]


def _figure(view: View, groups: Sequence[str], frame: Frame) -> Figure:
    figure, axes = curve_figure(view, groups, frame, TITLE, key_columns(view, groups, frame))
    _draw_curves(axes, view, groups, frame)
    return figure


def _note(view: View, groups: Sequence[str], frame: Frame) -> Text:
    sentences = ["The chance of having had the event, allowing for the competing event."]
    if frame.limits:
        method = linked("Aalen–Johansen, log-log", method_anchor(AALEN_JOHANSEN))
        sentences.append(limits_sentence(view, method))
    sentences.append("Ticks: censored times.")
    if frame.at_risk:
        sentences.append("At risk: free of both events, and still followed.")
    if frame.statistics:
        sentences += ["CI: confidence interval.", *key_sentences(view, groups, frame)]
    return Text(" ").join(sentences)
