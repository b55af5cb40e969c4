"""What opens a chapter with competing events: the incidence in words, and what is left out."""

import math

from reportgen.analysis.compute import WHY_NO_KAPLAN_MEIER
from reportgen.analysis.findings import Result
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import limits_phrase
from reportgen.outputs.appendix.output import AppendixOutput, Prose
from reportgen.outputs.document import Paragraph
from reportgen.outputs.figures.incidence import TITLE, incidence_figures
from reportgen.outputs.headline import headline, main_landmark
from reportgen.text.numbers import listed


def incidence_sentences(view: View) -> list[str]:
    if (time := main_landmark(view)) is None:
        return []
    rows = filter(None, (headline(view, group).incidence for group in view.groups))
    phrases = listed([_phrase(view, row) for row in rows])
    return [f"The cumulative incidence at {view.moment(time)} was {phrases}."]


def _phrase(view: View, row: Result) -> str:
    text = "not estimable"
    if not math.isnan(row.estimate):
        text = view.style.rate(row.estimate) + limits_phrase(view, row, view.style.rate)
    return f"{text} in {view.group_phrase(row.group)}" if len(view.groups) > 1 else text


def _what_is_left_out(view: View) -> list[Paragraph]:
    text = WHY_NO_KAPLAN_MEIER
    if len(view.groups) > 1:
        text += (
            " Two kinds of comparison remain, and they answer different questions. Gray's test and "
            "the Fine–Gray ratio compare the cumulative incidence: how many subjects have the "
            "event. The log-rank test and Cox's ratio are cause-specific: they compare the rate of "
            "the event among those who have had neither."
        )
    return [Paragraph(text)]


WHAT_IS_LEFT_OUT = Prose(_what_is_left_out)
FIGURE = AppendixOutput("incidence", "figure", TITLE, incidence_figures)
