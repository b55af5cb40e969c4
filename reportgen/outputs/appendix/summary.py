"""The first page of an analysis: its answer in words, the standard table and the curves."""

import math

from reportgen.analysis.hazards.log_rank import LOG_RANK, LOG_RANK_STRATIFIED
from reportgen.analysis.hypotheses import verdict, verdict_words, verdicts
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.load.subjects import ALL
from reportgen.outputs.appendix.cells import limit_texts
from reportgen.outputs.appendix.comparison_words import two_sided
from reportgen.outputs.appendix.output import Output, Prose
from reportgen.outputs.document import Paragraph
from reportgen.outputs.figures.kaplan_meier import TITLE, kaplan_meier_figures
from reportgen.outputs.summary_table import standard_tables
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, listed, percent, quantile_name


def _lead_sentences(view: View) -> list[str]:
    subjects, events = view.total("subjects"), view.total("events")
    total = (
        f"Of {count(subjects)} subject{'s' * int(subjects != 1)}, {count(events)} had the event."
    )
    if len(view.groups) > 6:
        return [total, "The table gives each group's estimates."]
    name = quantile_name(featured_quantile(view.settings))
    medians = listed([_median_phrase(view, group) for group in view.groups])
    return [total, f"The {name} time to the event was {medians}."]


def _median_phrase(view: View, group: str) -> str:
    p = featured_quantile(view.settings)
    row = view.result("quantile", group=group, at=p, method=view.settings.primary, level=view.level)
    text = "not reached"
    if math.isfinite(row.estimate):
        text = f"{view.time(row.estimate)} {view.settings.unit or ''}".rstrip()
    lower, upper = limit_texts(row, view.time, view.settings.sides)
    if view.settings.sides != "two-sided":
        limit = lower if view.settings.sides == "lower" else upper
        text += f" (one-sided {percent(view.level)} {view.settings.sides} limit {limit})"
    elif math.isfinite(row.lower) or math.isfinite(row.upper):
        text += f" ({percent(view.level)} CI {lower} to {upper})"
    return f"{text} in {view.group_phrase(group)}" if len(view.groups) > 1 else text


def _comparison_sentences(view: View) -> list[str]:
    """For the summary's opening paragraph, after the sentences on the medians."""
    if len(view.groups) == 1:
        return []
    log_rank, kind = LOG_RANK, ""
    if view.settings.strata:
        log_rank, kind = LOG_RANK_STRATIFIED, "stratified "
    if len(view.groups) > 2:
        test = view.result("equality", group=ALL, reference="", method=log_rank.identifier)
        if math.isnan(test.p_value):
            return []
        sentence = "The {}log-rank test of all the groups gave $p$ {}."
        return [typeset(sentence, kind, view.style.p_relation(test.p_value))]
    test = view.result("equality", method=log_rank.identifier)
    ratio = view.result(
        "hazard-ratio", method=view.settings.main_hazard_method, given="", level=view.level
    )
    value = "not estimable"
    if math.isfinite(ratio.estimate):
        limits = f"{view.style.ratio(ratio.lower)} to {view.style.ratio(ratio.upper)}"
        value = f"{view.style.ratio(ratio.estimate)} ({two_sided(view, view.level)} {limits})"
    groups = [view.group_phrase(each) for each in (ratio.group, ratio.reference)]
    sentence = typeset("The {}hazard ratio of {} against {} was {}", kind, *groups, value)
    if math.isfinite(test.p_value):
        side = "one-sided " * (view.settings.alternative != "two-sided")
        sentence += typeset("; {}log-rank $p$ {}", side + kind, view.style.p_relation(test.p_value))
    return [sentence + "."]


def _verdict_sentences(view: View) -> list[str]:
    """One for the margin and one for each goal; of many groups, the table alone tells."""
    outcomes: dict[str, list[str]] = {}
    for each in verdicts(view) if len(view.groups) <= 3 else ():
        whose = f" in {view.group_phrase(each.group)}" * (
            len(view.groups) > 1 + bool(each.main.reference)
        )
        outcomes.setdefault(each.statement, []).append(verdict_words(verdict(each.main)) + whose)
    return [f"{statement}: {listed(words)}." for statement, words in outcomes.items()]


def _lead(view: View) -> list[Paragraph]:
    text = Text(" ").join(
        [*_lead_sentences(view), *_comparison_sentences(view), *_verdict_sentences(view)]
    )
    return [Paragraph(text, "lead")]


LEAD = Prose(_lead)
SUMMARY = Output("summary", "table", "Summary", standard_tables)
KAPLAN_MEIER = Output("kaplan-meier", "figure", TITLE, kaplan_meier_figures)
