"""Whether a group's intervals depend on the method: the range of each limit over the methods."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import (
    confidence,
    estimand_format,
    method_link,
    signs_note,
    target_words,
    with_interval,
)
from reportgen.outputs.appendix.output import AppendixOutput, Prose
from reportgen.outputs.document import Cell, Heading, Paragraph, Row, Table
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import group_name
from reportgen.outputs.held_level import (
    HELD_NOTE,
    HELD_REASONS,
    HeldLevel,
    held_level,
    primary_method,
)
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import listed

Side = Literal["lower", "upper"]
_NAMED_TOGETHER = 2  # methods that share an extreme; more are counted
OPEN_ENDED = "This leaves out the limits that some methods reach and others do not."


@dataclass(frozen=True)
class Spread:
    """One group's quantile or rate, by every method that gives an interval for it. No band does."""

    primary: Result
    results: Sequence[Result]
    held: HeldLevel

    def limits(self, side: Side) -> dict[str, float]:
        """By method. A limit that is not reached is infinite, whatever time stands in for it."""
        found = {row.method: _limit(row, side) for row in self.results}
        return {method: value for method, value in found.items() if not math.isnan(value)}


@dataclass(frozen=True)
class Agreement:
    """Over the groups and the rows of the table."""

    methods: int
    # How far any method's limit lies from the primary method's, in words; empty if not known.
    quantile_change: str
    rate_change: str
    open_ended: bool  # some methods reach a limit and others do not
    held: Sequence[bool]  # for each primary interval that was simulated


def _spread(view: View, group: str, estimand: str, at: float) -> Spread:
    rows = view.results(estimand, group=group, at=at, level=view.level, given="")
    primary = next(row for row in rows if row.method == primary_method(view, estimand))
    results = [
        row
        for row in rows
        if row.method in ONE_SAMPLE and not (math.isnan(row.lower) and math.isnan(row.upper))
    ]
    return Spread(primary, results, held_level(view, group, estimand, at))


def _spreads(view: View) -> list[Spread]:
    targets = [("quantile", featured_quantile(view.settings))]
    targets += [("survival", time) for time in view.settings.at or ()]
    return [_spread(view, group, *target) for target in targets for group in view.groups]


def _limit(row: Result, side: Side) -> float:
    return math.inf if f"{side}-not-reached" in row.flags else float(getattr(row, side))


def _sides(view: View) -> tuple[Side, ...]:
    sides = view.settings.sides
    return ("lower", "upper") if sides == "two-sided" else (sides,)


def agreement_of(view: View) -> Agreement:
    spreads = _spreads(view)
    changes: dict[str, list[float]] = {"quantile": [], "survival": []}
    open_ended = False
    for each in (each for each in spreads if len(each.results) > 1):
        for side in _sides(view):
            own, limits = _limit(each.primary, side), each.limits(side).values()
            open_ended |= len({math.isinf(limit) for limit in limits}) > 1
            distances = (abs(limit - own) for limit in limits)
            changes[each.primary.estimand] += filter(math.isfinite, distances)
    times, rates = changes.values()
    return Agreement(
        methods=len({row.method for each in spreads for row in each.results}),
        quantile_change=f"{view.time(max(times))} {view.settings.unit or ''}".strip()
        if times
        else "",
        rate_change=view.style.rate(max(rates)).replace("%", " percentage points") if rates else "",
        open_ended=open_ended,
        held=[each.held.verdict == "held" for each in spreads if each.held.verdict != "no figure"],
    )


def _paragraph(view: View) -> list[Paragraph]:
    found = agreement_of(view)
    sentences = [_primary_sentence(view)]
    if found.methods > 1:
        sentences += map(Text, _departures(view, found))
    if found.held:
        share = share_words(sum(found.held), len(found.held), "interval")
        held = f"the primary method held its level for {share} checked."
        sentences.append(Text(f"In simulated trials like this one, {held}"))
    return [Paragraph(Text(" ").join(sentences))]


def _primary_sentence(view: View) -> Text:
    of_quantile, of_rates = (primary_method(view, each) for each in ("quantile", "survival"))
    names = method_link(ONE_SAMPLE[of_quantile])
    if of_rates != of_quantile and view.settings.at:
        names += "; for rates, " + method_link(ONE_SAMPLE[of_rates])
    return typeset("Conclusions rest on the primary method ({}).", names)


def _departures(view: View, found: Agreement) -> Iterator[str]:
    yield (
        f"Comparing {found.methods} methods shows how much that choice matters; it is no ground "
        "for choosing another."
    )
    quantile = target_words(view, "quantile", featured_quantile(view.settings))
    changes = {quantile: found.quantile_change, "rate": found.rate_change}
    if amounts := [f"{change} for a {name}" for name, change in changes.items() if change]:
        yield f"Another method moves a limit by at most {listed(amounts)}."
    if found.open_ended:
        yield OPEN_ENDED if amounts else "Some methods reach a limit that others do not."


def share_words(part: int, whole: int, noun: str) -> str:
    """Such as `all 8 intervals`, `3 of the 8 intervals`, or `neither of the 2 intervals`."""
    if whole == 1:
        return f"the one {noun}" if part else f"no {noun}"
    if part == whole:
        return f"both {noun}s" if whole == 2 else f"all {whole} {noun}s"
    return f"{part or ('neither' if whole == 2 else 'none')} of the {whole} {noun}s"


def _tables(view: View) -> list[Table]:
    spreads, footnotes = _spreads(view), Footnotes()
    simulated = any(each.held.verdict != "no figure" for each in spreads)
    rows = []
    for each in spreads:
        row, first = each.primary, each.primary.group == view.groups[0]
        target = target_words(view, row.estimand, row.at)
        label = (view.in_unit(target) if row.estimand == "quantile" else target) * first
        cells: list[Cell | str] = [label[:1].upper() + label[1:]]
        cells += [group_name(view, row.group)] * (len(view.groups) > 1)
        cells.append(with_interval(row, estimand_format(view, row.estimand), view.settings.sides))
        cells += [cell for side in _sides(view) for cell in _extremes(view, each, side, footnotes)]
        rows.append(cells)
    if simulated:  # afterwards, so that the methods' footnotes stay together
        for cells, each in zip(rows, spreads, strict=True):
            reason = HELD_REASONS.get(each.held.reason)
            cells.append(Cell(str(each.held), footnotes.mark(reason) if reason else ""))
    return [_table(view, [Row(cells) for cells in rows], footnotes, simulated)]


def _table(view: View, rows: list[Row], footnotes: Footnotes, simulated: bool) -> Table:
    grouped = len(view.groups) > 1
    headings = [Heading("", "left"), *[Heading("Group", "left")] * grouped]
    headings.append(Heading(f"Primary ({confidence(view, view.level)})", "centre"))
    for side in _sides(view):
        headings += [
            Heading(end, "centre", f"{side.capitalize()} limits") for end in ("Lowest", "Highest")
        ]
    headings += [Heading("Primary's level", "centre")] * simulated
    notes = [*footnotes.notes(), signs_note(view, rows)]
    if any(isinstance(cell, Cell) and cell.text == "∞" for row in rows for cell in row.cells):
        notes.append("∞: not reached.")
    note = Text(" ").join(filter(None, [*notes, HELD_NOTE * simulated]))
    return Table(_TITLE, headings, rows, [note] if note else [])


def _extremes(view: View, each: Spread, side: Side, footnotes: Footnotes) -> list[Cell]:
    """The least and the greatest limit, each marked with the methods that give it."""
    limits, number = each.limits(side), estimand_format(view, each.primary.estimand)
    if not limits:
        return [Cell(view.style.not_estimable, span=2)]

    def text(value: float) -> str:
        return "∞" if value == math.inf else number(value)

    ends = min(limits.values()), max(limits.values())
    if text(ends[0]) == text(ends[1]):
        return [Cell(text(end)) for end in ends]
    cells = []
    for end in ends:
        methods = [ONE_SAMPLE[name] for name, value in limits.items() if math.isclose(value, end)]
        names = [typeset(method.name) for method in methods]
        if len(names) > _NAMED_TOGETHER:
            names = [names[0] + f", and {len(names) - 1} other methods"]
        cells.append(
            Cell(text(end), ",".join(sorted(footnotes.mark(name + ".") for name in names)))
        )
    return cells


_TITLE = "Range of the limits over the methods"
INTRODUCTION = Prose(_paragraph)
RANGES = AppendixOutput("agreement", "table", _TITLE, _tables)
