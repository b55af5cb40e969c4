"""The summary table, from the lines that the registry's entries declare."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from reportgen.analysis.findings import Result
from reportgen.analysis.hypotheses import VERDICTS
from reportgen.analysis.procedure import PARTS, Line, NumberKind, Words, worded
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import (
    NO_LIMIT,
    Format,
    confidence,
    interval_cell,
)
from reportgen.outputs.appendix.comparison_words import counted, mean_format, two_sided, without_p
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.grid import lay_out
from reportgen.outputs.groups import group_name, reference
from reportgen.outputs.paging import chunks, part_of
from reportgen.outputs.summary_notes import comparison_note, method_note
from reportgen.outputs.summary_rows import HEADINGS, SummaryRow, summary_rows
from reportgen.text.notation import typeset
from reportgen.text.numbers import count


def standard_tables(view: View) -> list[Table]:
    """As many groups abreast as fit upright, so that the answer is on the first page."""
    for abreast in (4, 3, 2):
        runs = chunks(view.groups, abreast)
        tables = [
            summary_table(view, groups, list(PARTS), "Summary" + part_of(runs, groups))
            for groups in runs
        ]
        if not any(lay_out(table).landscape for table in tables):
            break
    return tables


def summary_table(
    view: View,
    groups: Sequence[str],
    names: Sequence[str],
    caption: str,
    labels: Mapping[str, str] | None = None,
    head: Callable[[View, str], str] = group_name,
) -> Table:
    """`names` are those of `summary_rows`, and `head` gives the head of a group's column."""
    rows = _Rows(view, groups, labels or {})
    for block, run in groupby(summary_rows(view, names), key=lambda row: row.block):
        rows.add_block(block, list(run))
    headings = [Heading("", "left"), *(Heading(head(view, g), "centre") for g in groups)]
    return Table(
        caption, headings, rows.rows, [method_note(view, rows.rows), *rows.footnotes.notes()]
    )


def number_format(view: View, scale: NumberKind) -> Format:
    if scale == "mean":
        return mean_format(view)
    style = view.style
    formats: dict[NumberKind, Format] = {
        "count": count,
        "time": view.time,
        "rate": style.rate,
        "ratio": style.ratio,
        "statistic": style.statistic,
    }
    return formats[scale]


@dataclass
class _Rows:
    """A table's rows so far, each with a label and a cell for each group."""

    view: View
    groups: Sequence[str]
    labels: Mapping[str, str]
    rows: list[Row] = field(default_factory=list)
    footnotes: Footnotes = field(default_factory=Footnotes)

    def add_block(self, block: str, found: Sequence[SummaryRow]) -> None:
        view = self.view
        if block == "landmarks":
            for time in view.settings.at or ():
                heading = self.labels.get(block, "At {time}")
                heading += " {time}" * ("{time}" not in heading)
                at = [row for row in found if row.results[0].at == time]
                self._add(heading.replace("{time}", view.moment(time)), "", at)
        elif block == "comparison":
            pairs = [replace(row, results=[r for r in row.results if r.reference]) for row in found]
            heading = self.labels.get(block, f"Against {view.group_phrase(reference(view))}")
            self._add(heading, comparison_note(view), pairs)
            self._add_overall(
                [replace(row, results=[r]) for row in found for r in row.results if not r.reference]
            )
        elif block == "times":
            usual = (
                "Time under observation" if view.settings.competing_values else "Time to the event"
            )
            self._add(self.labels.get(block, view.in_unit(usual)), "", found)
        else:
            self._add(self.labels.get(block, "Goals") if block == "goals" else "", "", found)

    def _add(self, heading: str, note: str, found: Sequence[SummaryRow]) -> None:
        found = [row for row in found if {r.group for r in row.results} & {*self.groups}]
        if found and heading:
            self.rows.append(heading_row(heading, self._mark(note)))
        for row in found:
            label, by_group = self._label(row), {r.group: r for r in row.results}
            cells = [self._cell(row.line, by_group.get(group)) for group in self.groups]
            self.rows.append(Row([label, *cells], indent=row.line.indent))

    def _add_overall(self, found: Sequence[SummaryRow]) -> None:
        if found and self.groups != (reference(self.view),):
            heading = self.labels.get("all-groups", f"All {len(self.view.groups)} groups")
            self.rows.append(heading_row(heading))
            for row in found:
                label, cell = self._label(row), self._cell(row.line, row.results[0])
                # Centred across three columns, a bare number would pass for the middle group's.
                across = " for all groups" * (len(self.groups) > 1)
                cell = replace(cell, text=cell.text + across, span=len(self.groups))
                self.rows.append(Row([label, cell], indent=True))

    def _mark(self, note: str) -> str:
        return self.footnotes.mark(note) if note else ""

    def _label(self, row: SummaryRow) -> Cell:
        line, result = row.line, row.results[0]
        label = self._reworded(row)
        if line.ending:
            label += self._words(line.ending, result)
        if line.shape == "test":
            label += typeset(": $χ^2$ ($p$)")
        elif line.shape == "interval" and ("CI" not in label or len(self.view.settings.levels) > 1):
            interval = confidence if line.follows_sides else two_sided
            label += f" ({interval(self.view, result.level)})"
        return Cell(label, self._mark(self._words(line.note, result)))

    def _reworded(self, row: SummaryRow) -> str:
        """A part's label replaces its first row's, and that start of any other's."""
        usual = self._words(row.line.label, row.results[0])
        if row.own_name in self.labels:
            return self.labels[row.own_name]
        if row.line.part not in self.labels or row.line.part in HEADINGS:
            return usual
        first = summary_rows(self.view, [row.line.part])[0]
        stem = self._words(first.line.label, first.results[0])
        own = self.labels[row.line.part]
        return own + usual.removeprefix(stem) if usual.startswith(stem) else usual

    def _words(self, words: Words, row: Result) -> str:
        return worded(words, self.view, row)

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
        if line.shape == "words":  # they give the verdict and the side
            unsaid = [flag for flag in row.flags if flag not in (*VERDICTS, "one-sided")]
            return Cell(self._words(line.words, row), self.footnotes.flags(unsaid))
        if line.shape == "test":
            text = f"{style.statistic(row.estimate)} ({style.p_value(row.p_value)})"
            text = style.not_estimable if math.isnan(row.estimate) else text
            return Cell(text, self.footnotes.flags(row.flags))
        if row.lower == math.inf and not line.follows_sides:  # far from reached: one footnote
            row = replace(row, lower=math.nan, upper=math.nan, flags=("not-reached",))
        sides = view.settings.sides if line.follows_sides else "two-sided"
        return interval_cell(without_p(row), number_format(view, line.scale), self.footnotes, sides)
