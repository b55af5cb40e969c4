"""Table 6 of Slud, Byar and Green (1984), and the scores behind the sign test."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.quantiles.reflection import TABLE_6, featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import confidence, limit_texts, method_link, signs_note
from reportgen.outputs.appendix.columns import column_key, column_text, with_digits
from reportgen.outputs.appendix.output import AppendixOutput, asks_for
from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.grid import lay_out
from reportgen.outputs.groups import group_name
from reportgen.stats.method import Column
from reportgen.stats.registry import QUANTILE
from reportgen.text.inline import Text, script
from reportgen.text.notation import typeset
from reportgen.text.numbers import quantile_name

_NAME = "reflected-and-test-based"
_PRINTED_WHOLE_UP_TO = 32
_VARIANCES = (
    Column("greenwood_sum", "$G$", "Greenwood sum"),
    Column("simon-lee_variance", "$φ_P$", "Simon and Lee's variance"),
    Column("brookmeyer-crowley_variance", "$φ_G$", "Greenwood's variance"),
)
_DECISIONS = ("$Z_1^2$", "$P_2$", "$Z_3^2$", "$Z_4^2$", "$Z_5^2$", "$P′_6$")


def _sign_test(view: View) -> Table:
    columns = [
        Column("tested", "$t$", view.in_unit("time tested"), None),
        Column("events_up_to", "Events", "events up to $t$, each scoring 0", 0),
        Column("censored_up_to", "Censored", "subjects censored at a time $c ≤ t$", 0),
        Column("censored_scores", "Their scores", "the sum of their $Ŝ(t)/Ŝ(c)$", 4),
        Column("later", "Later", "subjects followed beyond $t$, each scoring 1", 0),
        Column("mean_score", "Mean score", "over all subjects", 4),
        Column("survival", "$Ŝ$", "Kaplan–Meier estimate, which the mean score equals", 4),
    ]
    rows = [
        Row([group_name(view, row["group"]), *(column_text(view, c, row[c.key]) for c in columns)])
        for row in view.table("sign-test").to_dict("records")
    ]
    headings = [Heading("Group", "left"), *(Heading(typeset(each.symbol)) for each in columns)]
    caption = "Sign-test scores at the Brookmeyer–Crowley limits"
    return Table(caption, headings, rows, [column_key(columns)])


def _curve_columns(view: View) -> list[Column]:
    """The paper's three decimals, and four in a larger trial."""
    decimals = 3 if view.total("subjects") < 100 else 4
    return [
        Column("time", "$t$", view.in_unit("time"), None),
        Column("at_risk", "$r$", "at risk", 0),
        Column("events", "$d$", "events", 0),
        Column("survival", "$Ŝ$", "Kaplan–Meier estimate", decimals),
        Column("cumulative_hazard", "$Λ$", "cumulative hazard", decimals),
    ]


def _tables(view: View) -> list[Table]:
    """A large trial's variances are scaled if their zeros would turn the table on its side."""
    if not view.has(_NAME):
        return []
    table = _table(view, scaled=False)
    return [_table(view, scaled=True) if lay_out(table).landscape else table]


def _table(view: View, scaled: bool) -> Table:
    stored = view.table(_NAME)
    shown = pd.concat(_printed(view, view.table(_NAME, group=group)) for group in view.groups)
    variances = list(_VARIANCES)
    if scaled:
        shown = shown.assign(**{each.key: 1000 * shown[each.key] for each in variances})
        variances = [
            Column(each.key, f"10$^3${each.symbol}", f"{each.meaning} times 1,000", 0)
            for each in variances
        ]
    life = [*_curve_columns(view), *(with_digits(each, shown[each.key]) for each in variances)]
    rows = []
    for group, own in shown.groupby("group", sort=False):
        rows += [heading_row(group_name(view, str(group)))] * (len(view.groups) > 1)
        rows += [*_body(view, life, own), *_limits(view, str(group), len(life))]
    symbols = [*(column.symbol for column in life), *_DECISIONS]
    headings = [Heading(typeset(each), above=f"({i})") for i, each in enumerate(symbols, 1)]
    name = quantile_name(featured_quantile(view.settings))
    note = _note(view, life, whole=len(shown) == len(stored)) + signs_note(view, rows, " ")
    return Table(f"Construction of six intervals for the {name}", headings, rows, [note])


def _printed(view: View, stored: pd.DataFrame) -> pd.DataFrame:
    if view.study.report.construction == "full" or len(stored) <= _PRINTED_WHOLE_UP_TO:
        return stored
    marks = [f"{method}_{side}" for method in TABLE_6 for side in ("lower", "upper")]
    giving = np.flatnonzero(stored[marks].any(axis=1))
    rows = [*giving, *np.maximum(giving - 1, 0), *np.flatnonzero(stored["anchor"])]
    if not all(stored[f"{method}_upper"].any() for method in TABLE_6):
        rows.append(len(stored) - 1)
    # Reid's limits lie between two events, which censored rows may part.
    events = np.flatnonzero(stored["events"])
    for row in np.flatnonzero(stored["reid-smoothed_lower"] | stored["reid-smoothed_upper"]):
        rows += list(events[events < row][-1:])
    return stored.iloc[np.unique(rows)]


def _body(view: View, life: list[Column], shown: pd.DataFrame) -> Iterator[Row]:
    for row in shown.to_dict("records"):
        cells = [Cell(column_text(view, column, row[column.key])) for column in life]
        if row["anchor"]:
            cells[0] = Cell(cells[0].text, "m")
        yield Row([*cells, *(_decision(view, row, method) for method in TABLE_6)])


def _decision(view: View, row: Any, method: str) -> Cell:
    value = row[method]
    decimals = 3 if TABLE_6[method] == "p_value" else 2 if value < 10 else 1 if value < 1000 else 0
    marks = "L" * row[f"{method}_lower"] + "U" * row[f"{method}_upper"]
    text = (
        "∞"
        if np.isinf(value)
        else ">9999"
        if value >= 10_000
        else view.style.fixed(value, decimals)
    )
    return Cell(text, marks, strong=bool(marks), shaded=row[f"{method}_accepted"])


def _limits(view: View, group: str, span: int) -> list[Row]:
    target = {"group": group, "at": featured_quantile(view.settings), "level": view.level}
    results = [view.result("quantile", method=method, **target) for method in TABLE_6]
    lower, upper = zip(
        *(limit_texts(r, view.time, view.settings.sides) for r in results), strict=True
    )
    # The group is named, since its heading may be on the page before.
    level = confidence(view, view.level) + f": {group_name(view, group)}" * (len(view.groups) > 1)
    return [
        Row([Cell(f"Lower limit, {level}", span=span), *lower], "total"),
        Row([Cell(f"Upper limit, {level}", span=span), *upper]),
    ]


def _note(view: View, life: list[Column], whole: bool) -> Text:
    tests = Text("; ").join(
        typeset(symbol + ", {}", method_link(QUANTILE[method]))
        for symbol, method in zip(_DECISIONS, TABLE_6, strict=True)
    )
    tests = typeset(
        "The tests of $S(t) = q$, which accept if $Z^2 ≤ χ^2$ or $P ≥ α$, are {}.", tests
    )
    marks = Text(
        "{}, {}: the rows that give the limits; Reid's are interpolated from the event time "
        "before. {}: the time at which the reflected intervals take their variance."
    ).format(*map(script, "LUm"))
    source = "After Table 6 of Slud et al. (1984)"
    source += "." if whole else f"; {view.path(_NAME)} has more rows."
    return Text(" ").join([column_key(life), tests, marks, source])


SIX_INTERVALS = AppendixOutput(
    "construction-six-intervals",
    "table",
    "Construction of six intervals for the median",
    _tables,
    lambda settings: all(asks_for(settings, each) for each in TABLE_6),
)
SIGN_TEST = AppendixOutput(
    "sign-test",
    "table",
    "Sign-test scores at the Brookmeyer–Crowley limits",
    lambda view: [_sign_test(view)] if view.has("sign-test") else [],
    lambda settings: asks_for(settings, "brookmeyer-crowley"),
    "The interval has no limit at an observed time.",
)
