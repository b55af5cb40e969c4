"""The comparisons' share of the summary: its sentences and its rows of the standard table."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.load.subjects import ALL
from reportgen.outputs.appendix.cells import (
    NO_LIMIT,
    Format,
    interval_cell,
    probability,
    quantiles_word,
    ratio_text,
)
from reportgen.outputs.appendix.comparison_words import (
    columns_words,
    counted,
    left_out,
    mean_format,
    p_text,
    test_cell,
    two_sided,
)
from reportgen.outputs.document import Cell, Row, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import compared, reference
from reportgen.text.notation import typeset


def lead_sentences(view: View) -> list[str]:
    """For the summary's opening paragraph, after the sentences on the medians."""
    if len(view.groups) == 1:
        return []
    suffix, kind = ("-stratified", "stratified ") if view.settings.strata else ("", "")
    if len(view.groups) > 2:
        test = view.result("equality", group=ALL, reference="", method=f"log-rank{suffix}")
        if math.isnan(test.p_value):
            return []
        sentence = "The {}log-rank test of all the groups gave $p$ {}."
        return [typeset(sentence, kind, p_text(test.p_value))]
    test = view.result("equality", method=f"log-rank{suffix}")
    ratio = view.result("hazard-ratio", method=f"cox{suffix}", given="", level=view.level)
    value = "not estimable"
    if math.isfinite(ratio.estimate):
        limits = f"{ratio_text(ratio.lower)} to {ratio_text(ratio.upper)}"
        value = f"{ratio_text(ratio.estimate)} ({two_sided(view, view.level)} {limits})"
    groups = [view.group_phrase(each) for each in (ratio.group, ratio.reference)]
    sentence = typeset("The {}hazard ratio of {} against {} was {}", kind, *groups, value)
    if math.isfinite(test.p_value):
        sentence += typeset("; {}log-rank $p$ {}", kind, p_text(test.p_value))
    return [sentence + "."]


def time_rows(view: View, groups: Sequence[str], footnotes: Footnotes) -> list[Row]:
    """For the standard table, after the range: median follow-up and the restricted mean.

    Each row has a label and then one cell for each of `groups`.
    """
    table = _Rows(view, groups, footnotes)
    note = "The area under the curve up to this horizon, with a normal interval."
    if view.settings.horizon is None:
        note += " The horizon is not prespecified: it is the last time that every curve reaches."
    horizon = view.facts.details["horizon"]
    label = f"Restricted mean to {view.time(horizon)}"
    means = table.intervals(label, mean_format(view), "rmst", note)
    note = "By the reverse Kaplan–Meier curve, in which being censored is the event."
    return [*means, *table.intervals("Median follow-up", view.time, "follow-up", note)]


def landmark_rows(view: View, groups: Sequence[str], at: float, footnotes: Footnotes) -> list[Row]:
    """For the standard table, after a landmark's number at risk and rate."""
    if not set(groups) & set(compared(view)):
        return []
    table = _Rows(view, groups, footnotes)
    return [
        row
        for method, name in (("wald", "Wald"), ("melded", "melded"))
        for row in table.intervals(
            f"Difference, {name}", probability, "survival-difference", at=at, method=method
        )
    ]


def comparison_rows(view: View, groups: Sequence[str], footnotes: Footnotes) -> list[Row]:
    """For the standard table, ahead of the landmarks: tests, hazard ratios and differences."""
    if not set(groups) & set(compared(view)):
        return []
    note = (
        "Each group against the reference, on those two groups alone: group minus reference, or "
        f"group over reference. Hazard ratios are Cox's, with {str(view.settings.ties).title()}'s "
        "rule for ties and Wald's interval. Tests are two-sided."
    )
    if len(view.groups) > 2:
        note += " Nothing is adjusted for the number of comparisons."
    rows = [heading_row(f"Against {view.group_phrase(reference(view))}", footnotes.mark(note))]
    table, overall = _Rows(view, groups, footnotes), []
    for suffix, kind, note in _stratifications(view):
        test = f"log-rank{suffix}"
        rows += table.intervals(
            f"Hazard ratio{kind}", ratio_text, "hazard-ratio", note, method=f"cox{suffix}"
        )
        label = Cell(typeset("Log-rank{}: $χ^2$ ($p$)", kind), table.mark(note))
        rows.append(table.row(label, lambda r: test_cell(r, footnotes), "equality", method=test))
        if len(view.groups) > 2:
            result = _printed(view.result("equality", group=ALL, reference="", method=test))
            overall.append(Row([label, test_cell(result, footnotes, len(groups))], indent=True))
    if "su-wei" in view.facts.details["comparisons"]:
        label_text, p = f"Difference in {quantiles_word(view)}", featured_quantile(view.settings)
        note = "By Su and Wei's minimum dispersion."
        rows += table.intervals(
            label_text, view.time, "quantile-difference", note, method="su-wei", at=p
        )
    rows += table.intervals("Restricted mean difference", mean_format(view), "rmst-difference")
    return [*rows, heading_row(f"All {len(view.groups)} groups"), *overall] if overall else rows


def stratified_note(view: View) -> str:
    missing = left_out(view, view.facts.details["missing_stratum"], "stratum")
    return f"Stratified by {columns_words(view, view.settings.strata)}. {missing}".rstrip()


def _stratifications(view: View) -> list[tuple[str, str, str]]:
    """The end of the methods' identifiers, the end of their labels, and their note."""
    if not view.settings.strata:
        return [("", "", "")]
    return [("", "", ""), ("-stratified", ", stratified", stratified_note(view))]


def _printed(result: Result) -> Result:
    if result.lower == math.inf:  # a median follow-up far from reached needs one footnote only
        return replace(result, lower=math.nan, upper=math.nan, flags=("not-reached",))
    return counted(result)


class _Rows:
    """Rows with a cell for each group; the reference's is a dash in a comparison."""

    def __init__(self, view: View, groups: Sequence[str], footnotes: Footnotes) -> None:
        self.view, self.groups, self.footnotes = view, groups, footnotes

    def mark(self, note: str) -> str:
        return self.footnotes.mark(note) if note else ""

    def row(
        self, label: Cell, cell: Callable[[Result], Cell], estimand: str, **match: object
    ) -> Row:
        found = {each.group: each for each in self.view.results(estimand, given="", **match)}
        cells = [cell(_printed(found[g])) if g in found else NO_LIMIT for g in self.groups]
        return Row([label, *cells], indent=True)

    def intervals(
        self, label: str, number: Format, estimand: str, note: str = "", **match: object
    ) -> list[Row]:
        """One for each level."""
        return [
            self.row(
                Cell(f"{label} ({two_sided(self.view, level)})", self.mark(note)),
                lambda result: interval_cell(result, number, self.footnotes),
                estimand,
                level=level,
                **match,
            )
            for level in self.view.settings.levels
        ]
