"""The two plots by which to judge proportional hazards, with the test."""

from collections.abc import Sequence
from functools import partial

from reportgen.analysis.hazards.proportional import (
    ESTIMAND,
    GRAMBSCH_THERNEAU,
    GRAMBSCH_THERNEAU_STRATIFIED,
    LOG_HAZARDS,
    RESIDUALS,
)
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import method_link
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.proportional_hazards import proportional_hazards
from reportgen.outputs.groups import against, compared, group_label, reference
from reportgen.outputs.paging import chunks, part_of
from reportgen.stats.flags import FLAGS
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, percent

_TITLE = "Check of proportional hazards"
_PAIRS_ON_A_PAGE = 3


def _figures(view: View) -> list[Figure]:
    if view.table(LOG_HAZARDS).empty:
        return []
    runs = chunks(compared(view), _PAIRS_ON_A_PAGE)
    return [
        Figure(
            view.figure_name("proportional-hazards" + f"-{number}" * (number > 1)),
            _TITLE + part_of(runs, groups),
            [_tests(view, groups), _key(view, groups)],
            alt=(
                "On the left, the cumulative hazards of a group and the reference on logarithmic "
                "axes. On the right, the scaled Schoenfeld residuals over time, with a smooth "
                "curve and the constant log hazard ratio."
            ),
            draw=partial(proportional_hazards, view, groups),
        )
        for number, groups in enumerate(runs, 1)
    ]


def _tests(view: View, groups: Sequence[str]) -> Text:
    test = GRAMBSCH_THERNEAU_STRATIFIED if view.settings.strata else GRAMBSCH_THERNEAU
    sentences = []
    for group in groups:
        row = view.result(ESTIMAND, group=group, method=test.identifier)
        reasons = [FLAGS[flag] for flag in row.flags if flag != "subjects-left-out"]
        outcome = Text(" ").join(["not estimable.", *map(typeset, reasons)])
        if not reasons:
            numbers = view.style.statistic(row.estimate), view.style.p_relation(row.p_value)
            outcome = typeset("$χ^2$ = {}, $p$ {}.", *numbers)
        sentences.append(f"{against(view, group)}, " + outcome if len(view.groups) > 2 else outcome)
    return method_link(test) + ": " + Text(" ").join(sentences)


def _key(view: View, groups: Sequence[str]) -> str:
    upper = group_label(view, groups[0]) if len(groups) == 1 else "the other group"
    note = (
        "Under proportional hazards the Nelson–Aalen curves on the left are parallel, and the "
        "smooth curve through the scaled Schoenfeld residuals on the right, with its pointwise "
        f"{percent(view.level)} limits, is level at the "
        f"dashed log hazard ratio{' of the stratified model' * bool(view.settings.strata)}. Time "
        "on the right is spaced by the pooled Kaplan–Meier curve; the lower points are the events "
        f"in {group_label(view, reference(view))}, and the upper ones those in {upper}."
    )
    for group in groups if view.has(RESIDUALS) else ():
        every = view.table(RESIDUALS, group=group)["every"].max()
        if every > 1:
            whose = f" for {group_label(view, group)}" * (len(view.groups) > 2)
            note += f" One residual in {count(every)} is drawn{whose}."
    return note


PROPORTIONAL_HAZARDS = AppendixOutput(
    "proportional-hazards",
    "figure",
    _TITLE,
    _figures,
    otherwise="There is no event after time 0, and so nothing to plot.",
)
