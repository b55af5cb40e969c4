"""The summary table, from the lines that the registry's entries declare."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from reportgen.analysis.findings import Result
from reportgen.analysis.procedure import PARTS, Calculation, Line, Scale, Words
from reportgen.analysis.registry import CALCULATIONS
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import (
    NO_LIMIT,
    Format,
    confidence,
    interval_cell,
    method_link,
)
from reportgen.outputs.appendix.comparison_words import counted, mean_format, two_sided
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.grid import lay_out
from reportgen.outputs.groups import group_name, reference
from reportgen.outputs.paging import chunks, part_of
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count

_FIRST_PAGE_LINES = 44


def standard_tables(view: View) -> list[Table]:
    """As many groups abreast as fit upright, so that the answer is on the first page."""
    for abreast in (4, 3, 2):
        runs = chunks(view.groups, abreast)
        tables = [each for groups in runs for each in _tables(view, groups, part_of(runs, groups))]
        if not any(lay_out(table).landscape for table in tables):
            break
    return tables


def summary_table(view: View, groups: Sequence[str], parts: Sequence[str], caption: str) -> Table:
    rows = _Rows(view, groups)
    for block in dict.fromkeys(PARTS[part] for part in parts):
        rows.add_block(block, [part for part in parts if PARTS[part] == block])
    headings = [Heading("", "left"), *(Heading(group_name(view, g), "centre") for g in groups)]
    return Table(caption, headings, rows.rows, [_method_note(view), *rows.footnotes.notes()])


def number_format(view: View, scale: Scale) -> Format:
    if scale == "mean":
        return mean_format(view)
    style = view.style
    formats: dict[Scale, Format] = {
        "count": count,
        "time": view.time,
        "rate": style.rate,
        "ratio": style.ratio,
        "statistic": style.statistic,
    }
    return formats[scale]


def _tables(view: View, groups: Sequence[str], ending: str) -> list[Table]:
    """One table, or the landmarks apart if it would not fit under the opening paragraph."""
    whole = summary_table(view, groups, list(PARTS), f"Summary{ending}")
    if lay_out(whole).lines + len(groups) <= _FIRST_PAGE_LINES or not view.settings.at:
        return [whole]
    rates = [part for part, block in PARTS.items() if block == "landmarks"]
    return [
        summary_table(view, groups, [p for p in PARTS if p not in rates], f"Summary{ending}"),
        summary_table(view, groups, rates, f"Event-free rates{ending}"),
    ]


@dataclass
class _Rows:
    """A table's rows so far, each with a label and a cell for each group."""

    view: View
    groups: Sequence[str]
    rows: list[Row] = field(default_factory=list)
    footnotes: Footnotes = field(default_factory=Footnotes)

    def add_block(self, block: str, parts: Sequence[str]) -> None:
        view, found = self.view, list(_lines(self.view, parts))
        if block == "landmarks":
            for time in view.settings.at or ():
                at = [(line, results) for line, results in found if results[0].at == time]
                self._add(f"At {view.moment(time)}", "", at)
        elif block == "comparison":
            pairs = [(line, [r for r in results if r.reference]) for line, results in found]
            heading = f"Against {view.group_phrase(reference(view))}"
            self._add(heading, _comparison_note(view), pairs)
            self._add_overall([(line, r) for line, rows in found for r in rows if not r.reference])
        else:
            self._add(view.in_unit("Time to the event") if block == "times" else "", "", found)

    def _add(self, heading: str, note: str, found: list[tuple[Line, list[Result]]]) -> None:
        found = [(line, rows) for line, rows in found if {r.group for r in rows} & {*self.groups}]
        if found and heading:
            self.rows.append(heading_row(heading, self._mark(note)))
        for line, results in found:
            label, by_group = self._label(line, results[0]), {r.group: r for r in results}
            cells = [self._cell(line, by_group.get(group)) for group in self.groups]
            self.rows.append(Row([label, *cells], indent=line.indent))

    def _add_overall(self, found: list[tuple[Line, Result]]) -> None:
        if found and self.groups != (reference(self.view),):
            self.rows.append(heading_row(f"All {len(self.view.groups)} groups"))
            for line, row in found:
                label, cell = self._label(line, row), self._cell(line, row)
                self.rows.append(Row([label, replace(cell, span=len(self.groups))], indent=True))

    def _mark(self, note: str) -> str:
        return self.footnotes.mark(note) if note else ""

    def _label(self, line: Line, row: Result) -> Cell:
        label = self._words(line.label, row)
        if line.shape == "test":
            label += typeset(": $χ^2$ ($p$)")
        elif line.shape == "interval":
            label += f" ({(confidence if line.follows_sides else two_sided)(self.view, row.level)})"
        return Cell(label, self._mark(self._words(line.note, row)))

    def _words(self, words: Words, row: Result) -> str:
        return typeset(words) if isinstance(words, str) else words(self.view, row)

    def _cell(self, line: Line, row: Result | None) -> Cell:
        view, style = self.view, self.view.style
        if row is None:
            return Cell(NO_LIMIT)
        if line.shape == "count" and line.percent:
            share = view.result(line.percent, group=row.group, given=row.given)
            return Cell(style.share(row.estimate, share.estimate))
        if line.shape == "count":
            return Cell(count(row.estimate))
        if line.shape == "range":
            ends = {"minimum-censored": row.lower, "maximum-censored": row.upper}
            return Cell(" to ".join(view.time(x) + "+" * (f in row.flags) for f, x in ends.items()))
        row = counted(row)
        if line.shape == "test":
            text = f"{style.statistic(row.estimate)} ({style.p_value(row.p_value)})"
            text = style.not_estimable if math.isnan(row.estimate) else text
            return Cell(text, self.footnotes.flags(row.flags))
        if row.lower == math.inf and not line.follows_sides:  # far from reached: one footnote
            row = replace(row, lower=math.nan, upper=math.nan, flags=("not-reached",))
        sides = view.settings.sides if line.follows_sides else "two-sided"
        return interval_cell(row, number_format(view, line.scale), self.footnotes, sides)


def _lines(view: View, parts: Sequence[str]) -> Iterator[tuple[Line, list[Result]]]:
    """Each row of the table that these parts give, with its results."""
    declared = [(entry, line) for entry in CALCULATIONS for line in entry.lines]
    for part in parts:
        for entry, line in declared:
            if line.part == part:
                yield from ((line, results) for results in _results(view, entry, line))


def _results(view: View, entry: Calculation, line: Line) -> list[list[Result]]:
    rows: dict[tuple[str, ...], list[Result]] = {}
    for row in view.results(line.estimand):
        if entry.owns(row) and line.shown(view, row):
            rows.setdefault((str(row.at), row.given, row.method, str(row.level)), []).append(row)
    return sorted(rows.values(), key=lambda same: 0 if math.isnan(same[0].at) else same[0].at)


def _comparison_note(view: View) -> str:
    note = (
        "Each group against the reference, on those two groups alone: group minus reference, or "
        f"group over reference. Hazard ratios are Cox's, with {str(view.settings.ties).title()}'s "
        "rule for ties and Wald's interval. Tests are two-sided."
    )
    if len(view.groups) > 2:
        note += " Nothing is adjusted for the number of comparisons."
    return note


def _method_note(view: View) -> Text:
    choice = view.facts.choice
    methods = method_link(ONE_SAMPLE[choice.primary])
    if choice.survival_primary != choice.primary:
        rates = method_link(ONE_SAMPLE[choice.survival_primary])
        methods = typeset("{} for quantiles and {} for rates", methods, rates)
    return typeset(
        "Kaplan–Meier estimates. CI: confidence interval, by the primary method ({}). {} "
        "+: a censored time, or a limit beyond that time.",
        methods,
        view.style.not_estimable_note,
    )
