"""A family's construction, as in Table 6 of Slud et al.: shared columns, then each method's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, groupby

from reportgen.analysis.quantiles.reflection import TABLE_6, featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import confidence, method_link, signs_note
from reportgen.outputs.appendix.columns import column_key, column_text, fitted
from reportgen.outputs.appendix.output import AppendixOutput, Prose, asks_for
from reportgen.outputs.appendix.quantiles.table_6 import SIX_INTERVALS
from reportgen.outputs.appendix.survival.workings import Place, Workings, places, workings_of
from reportgen.outputs.document import Cell, Heading, Paragraph, Row, Table, heading_row
from reportgen.outputs.grid import lay_out
from reportgen.outputs.groups import group_name
from reportgen.stats import families
from reportgen.stats.columns import LOWER, OF_THE_CURVE, RESTATED, UPPER
from reportgen.stats.method import Column, Method, QuantileMethod
from reportgen.stats.registry import INTERVAL_METHODS
from reportgen.study.model import Analysis
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, fixed, listed, percent, quantile_name, short


@dataclass(frozen=True)
class _Panel:
    """Methods that stand side by side in one table."""

    members: Sequence[Workings]
    shared: Sequence[Column]

    def own(self, member: Workings) -> list[Column]:
        restated = _restated(member)
        return [c for c in member.columns if c not in self.shared and c not in restated]


def _introduction(view: View) -> list[Paragraph]:
    p, details = featured_quantile(view.settings), view.facts.details
    text = typeset(
        "From these columns each {} can be worked out by hand, with $z$ = {}, $χ^2$ = {} and the "
        "formulas to which each method's name links. A rate's limits are in the row of its "
        "landmark. The interval for the {} holds the times $t$ at which $S(t)$ could be $q$ = {}. "
        "These are shaded. Bold marks the limits: the first such time, and that at which they end.",
        confidence(view, view.level),
        fixed(details["normal_critical"], 4),
        fixed(details["chi_square_critical"], 4),
        quantile_name(p),
        short(1 - p),
    )
    if view.settings.sides != "two-sided":
        text += (
            f" A one-sided {percent(view.level)} limit is one end of the two-sided "
            f"{percent(details['two_sided_level'])} interval whose construction is shown."
        )
    if view.study.report.construction == "brief":
        text += (
            " Of these times a method has its bold rows and the one before each, and its last "
            "row if the upper limit is not reached."
        )
    return [
        Paragraph(text + f" The files in tables/{view.facts.folder} have more rows and digits.")
    ]


def _tables(methods: Sequence[Method], view: View) -> list[Table]:
    in_table_6 = TABLE_6 if view.has("reflected-and-test-based") else ()
    printed = [method for method in methods if method.identifier not in in_table_6]
    workings = [each for method in printed for each in workings_of(view, method)]
    alike: dict[frozenset[bool], list[Workings]] = {}
    for each in workings:
        alike.setdefault(frozenset(place.of_quantile for place in each.rows), []).append(each)
    tables, explained = [], set[Column]()
    for panel in (panel for members in alike.values() for panel in _panels(view, members)):
        table = _table(view, panel)
        note = _note(view, panel, workings, explained) + signs_note(view, table.rows, " ")
        tables.append(replace(table, notes=[note] if note else []))
    if tables and (absent := list(_without_interval(view, printed, workings))):
        tables[-1] = replace(tables[-1], notes=[Text(" ").join([*tables[-1].notes, *absent])])
    return tables


def _without_interval(
    view: View, methods: Sequence[Method], workings: Sequence[Workings]
) -> Iterator[Text]:
    """A sentence in place of the rows that a method for quantiles lacks."""
    for method in methods:
        if isinstance(method, QuantileMethod) and method.identifier in view.facts.choice.computed:
            having = {place.group for w in workings if w.method is method for place in w.rows}
            if lacking := [view.group_phrase(each) for each in view.groups if each not in having]:
                where = f"in {listed(lacking)}" if having else "in these data"
                yield typeset("{}: there is no interval {}.", method_link(method), where)


def _panels(view: View, workings: Sequence[Workings]) -> list[_Panel]:
    """Each method joins the first table that still has room for it on an upright page."""
    panels: list[_Panel] = []
    for each in workings:
        for index, panel in enumerate(panels):
            wider = _panel([*panel.members, each])
            if _might_fit(wider) and not lay_out(_table(view, wider)).landscape:
                panels[index] = wider
                break
        else:
            panels.append(_panel([each]))
    return panels


def _might_fit(panel: _Panel) -> bool:
    """A quick bound, which spares most trials of the layout."""
    return len(panel.shared) + sum(len(panel.own(each)) for each in panel.members) <= 18


def _panel(members: Sequence[Workings]) -> _Panel:
    """A column is shared if several methods have it alike; so is the curve of a method alone."""

    def shared(column: Column) -> bool:
        having = [each for each in members if column in each.columns]
        if not all(a.agrees_with(b, column) for a, b in combinations(having, 2)):
            return False
        if column in OF_THE_CURVE:
            return len(having) > 1 or len(members) == 1
        # What a method ends in stays under its name, even where another's is the same.
        ends = any(column in each.columns[-2:] or column in _restated(each) for each in having)
        overlap = any(a.rows.keys() & b.rows.keys() for a, b in combinations(having, 2))
        return overlap and not ends

    columns = dict.fromkeys(column for each in members for column in each.columns)
    return _Panel(members, list(filter(shared, columns)))


def _restated(member: Workings) -> dict[Column, Column]:
    """Columns that only repeat another in these rows, such as a limit that needs no clipping."""
    by_key = {column.key: column for column in member.columns}
    return {
        by_key[key]: by_key[other]
        for key, other in RESTATED.items()
        if key in by_key and other in by_key
        if all(f"{row[key]:.10g}" == f"{row[other]:.10g}" for row in member.rows.values())
    }


def _table(view: View, panel: _Panel) -> Table:
    headings = [Heading(typeset(each)) for each in ("$t$", *(c.symbol for c in panel.shared))]
    for member in panel.members:
        name = method_link(member.method)
        headings += [Heading(typeset(column.symbol), above=name) for column in panel.own(member)]
    kinds = {place.of_quantile for each in panel.members for place in each.rows}
    caption = "Construction: " + typeset(panel.members[0].method.family)
    if len(kinds) == 1:
        caption += (
            f", {quantile_name(featured_quantile(view.settings)) if True in kinds else 'rates'}"
        )
    return Table(caption, headings, list(_rows(view, panel)))


def _rows(view: View, panel: _Panel) -> Iterator[Row]:
    every = places(view, panel.members)
    parts = [_shared_cells(view, panel, every)]
    parts += [_own_cells(view, each, panel.own(each), every) for each in panel.members]
    mixed = len({place.of_quantile for place in every}) > 1
    order = f": the landmarks, then the {quantile_name(featured_quantile(view.settings))}" * mixed
    for group, own in groupby(every, key=lambda place: place.group):
        if len(view.groups) > 1 or mixed:
            yield heading_row(group_name(view, group) + order)
        previous = None
        for place in own:
            time = view.time(place.time) if place.of_quantile else short(place.time)
            ruled = previous is not None and place.of_quantile and not previous.of_quantile
            cells = [Cell(time), *(cell for part in parts for cell in part[place])]
            yield Row(cells, "total" if ruled else "plain")
            previous = place


def _shared_cells(view: View, panel: _Panel, every: Sequence[Place]) -> dict[Place, list[Cell]]:
    cells: dict[Place, list[Cell]] = {place: [] for place in every}
    for column in panel.shared:
        having = (each for each in panel.members if column in each.columns)
        values = {place: row[column.key] for each in having for place, row in each.rows.items()}
        shown = fitted(column, values.values())
        for place in every:
            cells[place].append(
                Cell(column_text(view, shown, values[place]) if place in values else "")
            )
    return cells


def _own_cells(
    view: View, member: Workings, columns: Sequence[Column], every: Sequence[Place]
) -> dict[Place, list[Cell]]:
    """Blank in the rows that only other methods need."""
    shown = [fitted(c, (row[c.key] for row in member.rows.values())) for c in columns]
    cells = {place: [Cell(span=len(columns))] for place in every}
    for place, row in member.rows.items():
        strong = place.of_quantile and bool(row["limit"])
        shaded = place.of_quantile and row["verdict"] == "accepted"
        texts = (column_text(view, column, row[column.key]) for column in shown)
        cells[place] = [Cell(text, strong=strong, shaded=shaded) for text in texts]
    return cells


def _note(view: View, panel: _Panel, family: Sequence[Workings], explained: set[Column]) -> Text:
    """Explains the symbols that no earlier part of the table has, and adds them to `explained`."""
    used = dict.fromkeys(
        c for each in panel.members for c in each.columns if c not in (LOWER, UPPER)
    )
    fresh = [_unambiguous(column, family) for column in used if column not in explained]
    sentences = [column_key(fresh)] if fresh else []
    if len(fresh) < len(used):
        sentences.append(Text(f"{'Other symbols' if fresh else 'Symbols'} are explained above."))
    explained.update(used)
    same = dict.fromkeys(
        f"{column.symbol} = {other.symbol}"
        for each in panel.members
        for column, other in _restated(each).items()
    )
    if same:
        sentences.append(typeset(f"Where not printed, {', '.join(same)}."))
    random = dict.fromkeys(filter(None, (each.method.replicates for each in panel.members)))
    sentences += [Text(f"{count(getattr(view.settings, each))} {each}.") for each in random]
    return Text(" ").join(sentences)


def _unambiguous(column: Column, family: Sequence[Workings]) -> Column:
    """With the name of its one method, if another method has the same symbol for something else."""
    user, *more = dict.fromkeys(each.method.name for each in family if column in each.columns)
    others = (other for each in family if each.method.name != user for other in each.columns)
    if not more and any(other.symbol == column.symbol for other in others):
        return replace(column, symbol=f"{column.symbol} ({user})")
    return column


def _applies(methods: Sequence[Method], settings: Analysis) -> bool:
    in_table_6 = TABLE_6 if SIX_INTERVALS.applies(settings) else ()
    return asks_for(settings, *(m.identifier for m in methods if m.identifier not in in_table_6))


def _family(
    name: str, family: str, otherwise: str = "No method gives an interval."
) -> AppendixOutput:
    members = [each for each in INTERVAL_METHODS if each.family == family]
    return AppendixOutput(
        f"construction-{name}",
        "table",
        f"Construction: {family}",
        partial(_tables, members),
        partial(_applies, members),
        otherwise,
    )


INTRODUCTION = Prose(_introduction)
GREENWOOD = _family("greenwood", families.GREENWOOD)
NORMAL = _family("normal", families.NORMAL)
LIKELIHOOD = _family("likelihood", families.LIKELIHOOD)
BETA_PRODUCT = _family("beta-product", families.BETA_PRODUCT)
REFLECTED = _family("reflected", families.REFLECTED)
BAND = _family("bands", families.BANDS, "The bands are read at landmarks, and there are none.")
