"""The overview: a row for each analysis, with its main result."""

from collections.abc import Mapping, Sequence

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import NO_LIMIT, with_interval
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import compared, group_name, reference
from reportgen.outputs.headline import Headline, comparison_words, headline
from reportgen.text.numbers import percent, quantile_name

TITLE = "Overview of the analyses"
LABELS = ("analysis", "group", "events", "median", "hazard-ratio", "p-value")


def overview_table(
    views: Sequence[View],
    labels: Mapping[str, str] | None = None,
    median_limits: bool = True,
    stacked: bool = False,
) -> Table:
    """Of three or more groups, each that is compared with the reference has a row.

    If `stacked`, the reference has a row too, in place of its columns.
    """
    overview = _Overview(views, labels or {}, median_limits, stacked)
    rows: list[Row] = []
    for population in dict.fromkeys(view.settings.population_title for view in views):
        rows += [heading_row(population)] if population else []
        for view in views:
            if view.settings.population_title == population:
                rows += overview.rows(view)
    style = views[0].style
    texts = (cell.text for row in rows for cell in row.cells[1:] if isinstance(cell, Cell))
    missing = f" {style.not_estimable_note}" * any(style.not_estimable in text for text in texts)
    signs = "CI: confidence interval." * (median_limits or overview.compares) + missing
    notes = list(filter(None, [signs.strip(), *overview.footnotes.notes()]))
    return Table("", overview.headings(), rows, notes)


class _Overview:
    def __init__(
        self, views: Sequence[View], labels: Mapping[str, str], limits: bool, stacked: bool
    ) -> None:
        self.views, self.labels, self.limits = views, labels, limits
        self.footnotes = Footnotes()
        self.compares = any(compared(view) for view in views)
        self.abreast = self.compares and not stacked
        self.groups = {group_name(view, group) for view in views for group in self._leading(view)}
        self.references = {reference(view) for view in views if compared(view)}
        self.first = views[0]

    def headings(self) -> list[Heading]:
        first, label = self.first, self.labels.get
        sides = [
            _only(self.groups, "Group"),
            *[_only(self.references, "Reference")] * self.abreast,
        ]
        level = f"{percent(first.level)} CI"
        median = quantile_name(featured_quantile(first.settings)).capitalize()
        median += f", {first.settings.unit}" * bool(first.settings.unit)
        competing = [bool(view.settings.competing_values) for view in self.views]
        if any(competing):
            median = "Cumulative incidence" if all(competing) else f"{median}, or incidence"
        median += f" ({level})" * self.limits
        headings = [Heading(label("analysis", "Analysis"), "left")]
        headings += [Heading(label("group", "Group"), "left")] * (len(self.groups) > 1)
        for above in (label("events", "Events / subjects"), label("median", median)):
            headings += [
                Heading(side, "centre", above) if self.abreast else Heading(above, "centre")
                for side in sides
            ]
        if self.compares:
            headings.append(Heading(label("hazard-ratio", f"Hazard ratio ({level})"), "centre"))
            headings.append(Heading(label("p-value", "p-value"), "centre"))
        return headings

    def rows(self, view: View) -> list[Row]:
        rows, settings = [], view.settings
        for position, group in enumerate(self._leading(view)):
            own = headline(view, group)
            other = [headline(view, reference(view)) if compared(view) else None] * self.abreast
            name = Cell(settings.title or str(settings.name), self._differences(view))
            cells: list[Cell | str] = ["" if position else name]
            cells += [group_name(view, group)] * (len(self.groups) > 1)
            cells += [each.events_of_subjects if each else NO_LIMIT for each in (own, *other)]
            cells += [self._median(view, each) for each in (own, *other)]
            if compared(view) and group == reference(view):
                cells += ["Reference", ""]
            elif self.compares:
                cells += self._comparison(view, own)
            rows.append(Row(cells, indent=bool(settings.population_title)))
        return rows

    def _leading(self, view: View) -> list[str]:
        """The groups that have a row."""
        return (self.abreast and compared(view)) or list(view.groups)

    def _differences(self, view: View) -> str:
        """A footnote on whatever the column heads, which are the first analysis's, get wrong."""
        settings, first, said = view.settings, self.first.settings, []
        if compared(view) and len(self.references) > 1:
            said.append(f"The reference is {view.group_phrase(reference(view))}.")
        if settings.unit != first.unit:
            said.append(f"Times are in {settings.unit or 'the unit of the data'}.")
        if featured_quantile(settings) != featured_quantile(first):
            said.append(f"The time given is the {quantile_name(featured_quantile(settings))}.")
        if view.level != self.first.level:
            said.append(f"The confidence level is {percent(view.level)}.")
        if settings.sides != "two-sided" and self.limits:
            said.append("Each group's own limit is one-sided.")
        return self.footnotes.mark(" ".join(said)) if said else ""

    def _median(self, view: View, found: Headline | None) -> Cell:
        if not found:
            return Cell(NO_LIMIT)
        if not found.median:
            return self._incidence(view, found.incidence)
        if not self.limits:
            return Cell(view.time(found.median.estimate))
        return Cell(with_interval(found.median, view.time, view.settings.sides))

    def _incidence(self, view: View, row: Result | None) -> Cell:
        note = "Another event competes, so there is no median."
        if not row:
            return Cell(NO_LIMIT, self.footnotes.mark(note))
        note += f" In its place is the cumulative incidence at {view.moment(row.at)}."
        rate = view.style.rate
        text = with_interval(row, rate, view.settings.sides) if self.limits else rate(row.estimate)
        return Cell(text, self.footnotes.mark(note))

    def _comparison(self, view: View, found: Headline) -> list[Cell]:
        if not (found.hazard_ratio and found.test):
            return [Cell(NO_LIMIT)] * 2
        how = self.footnotes.mark(comparison_words(view))

        def marks(row: Result) -> str:
            return ",".join(filter(None, [how, self.footnotes.flags(row.flags)]))

        return [
            Cell(with_interval(found.hazard_ratio, view.style.ratio), marks(found.hazard_ratio)),
            Cell(view.style.p_value(found.test.p_value), marks(found.test)),
        ]


def _only(names: set[str], otherwise: str) -> str:
    return next(iter(names)) if len(names) == 1 else otherwise
