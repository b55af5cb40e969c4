"""The first page of an analysis: its answer in words, the standard table and the curves."""

import math

from reportgen.analysis.hypotheses import verdict, verdict_words
from reportgen.analysis.main_comparison import main_ratio, main_test
from reportgen.analysis.procedure import has_competing
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.analysis.verdicts import verdicts
from reportgen.load.subjects import ALL
from reportgen.outputs.appendix.cells import limits_phrase
from reportgen.outputs.appendix.comparison_words import two_sided
from reportgen.outputs.appendix.incidence.lead import incidence_sentences
from reportgen.outputs.appendix.output import AppendixOutput, Prose
from reportgen.outputs.document import Paragraph
from reportgen.outputs.figures.kaplan_meier import TITLE, kaplan_meier_figures
from reportgen.outputs.summary_table import standard_tables
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, listed, quantile_name


def _lead_sentences(view: View) -> list[str]:
    subjects, events = view.total("subjects"), view.total("events")
    total = f"Of {count(subjects)} subject{'s' * int(subjects != 1)}, {count(events)} had the event"
    competes = has_competing(view.settings)
    total += f" and {count(view.total('competing-events'))} a competing event." if competes else "."
    if len(view.groups) > 6:
        return [total, "The table gives each group's estimates."]
    if competes:
        return [total, *incidence_sentences(view)]
    name = quantile_name(featured_quantile(view.settings))
    medians = listed([_median_phrase(view, group) for group in view.groups])
    return [total, f"The {name} time to the event was {medians}."]


def _median_phrase(view: View, group: str) -> str:
    p = featured_quantile(view.settings)
    row = view.result("quantile", group=group, at=p, method=view.settings.primary, level=view.level)
    text = "not reached"
    if math.isfinite(row.estimate):
        text = f"{view.time(row.estimate)} {view.settings.unit or ''}".rstrip()
    text += limits_phrase(view, row, view.time)
    return f"{text} in {view.group_phrase(group)}" if len(view.groups) > 1 else text


def _comparison_sentences(view: View) -> list[str]:
    """For the summary's opening paragraph, after the sentences on the medians."""
    if len(view.groups) == 1:
        return []
    settings = view.settings
    quoted_ratio, quoted_test = main_ratio(settings), main_test(settings)
    kind = "stratified " * bool(settings.strata)
    if len(view.groups) > 2:
        test = view.result("equality", group=ALL, reference="", method=quoted_test.method)
        if math.isnan(test.p_value):
            return []
        sentence = "The {}{} of all the groups gave $p$ {}."
        return [typeset(sentence, kind, quoted_test.words, view.style.p_relation(test.p_value))]
    test = view.result("equality", method=quoted_test.method)
    ratio = view.result("hazard-ratio", method=quoted_ratio.method, given="", level=view.level)
    value = "not estimable"
    if math.isfinite(ratio.estimate):
        limits = f"{view.style.ratio(ratio.lower)} to {view.style.ratio(ratio.upper)}"
        value = f"{view.style.ratio(ratio.estimate)} ({two_sided(view, view.level)} {limits})"
    model = f"{quoted_ratio.words} " * has_competing(settings)
    groups = [view.group_phrase(each) for each in (ratio.group, ratio.reference)]
    sentence = typeset("The {}hazard ratio of {} against {} was {}", kind + model, *groups, value)
    if math.isfinite(test.p_value):
        side = "one-sided " * (view.settings.alternative != "two-sided")
        sentence += typeset(
            "; {} $p$ {}",
            side + kind + quoted_test.words.removesuffix(" test"),
            view.style.p_relation(test.p_value),
        )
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
SUMMARY = AppendixOutput("summary", "table", "Summary", standard_tables)
KAPLAN_MEIER = AppendixOutput("kaplan-meier", "figure", TITLE, kaplan_meier_figures)
