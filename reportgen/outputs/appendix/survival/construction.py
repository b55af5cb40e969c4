"""Construction: for each method, the columns from which a reviewer can redo its intervals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.construction import quantile_columns, table_name
from reportgen.analysis.quantiles.reflection import TABLE_6, featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import (
    column_key,
    column_text,
    confidence,
    with_digits,
    with_interval,
)
from reportgen.outputs.appendix.output import Output, Prose, asks_for
from reportgen.outputs.document import (
    Cell,
    Heading,
    Paragraph,
    Row,
    Table,
    heading_row,
)
from reportgen.outputs.groups import group_name
from reportgen.stats import families
from reportgen.stats.columns import (
    AT_RISK,
    CUMULATIVE_HAZARD,
    EVENTS,
    GREENWOOD_SUM,
    LOWER,
    SURVIVAL,
    UNCLIPPED,
    UPPER,
)
from reportgen.stats.method import Column, Method, PointwiseMethod, QuantileMethod
from reportgen.stats.registry import BANDS, ONE_SAMPLE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, fixed, percent, quantile_name, short

_ESTIMATE = Column("estimate", "Estimate", "estimate of $S(t)$", 4)
# Explained once, ahead of all the tables.
_COMMON = (AT_RISK, EVENTS, SURVIVAL, CUMULATIVE_HAZARD, GREENWOOD_SUM, *UNCLIPPED, LOWER, UPPER)
_SMALL = ("greenwood_sum", "anchor_sum", "variance", "density")


def _introduction(view: View) -> list[Paragraph]:
    p = featured_quantile(view.settings)
    name = quantile_name(p)
    two_sided = view.facts.details["two_sided_level"]
    rule = typeset(
        "Each table gives the columns from which a method's limits can be worked out by hand, with "
        "$z$ = {} and $χ^2$ = {}. For the {}, a time is accepted, and its row shaded, if the "
        "method does not reject $S(t)$ = {} there. The interval runs from the first accepted time "
        "to the time at which acceptance ends for good; the rows that give its limits are in bold.",
        fixed(view.facts.details["normal_critical"], 4),
        fixed(view.facts.details["chi_square_critical"], 4),
        name,
        short(1 - p),
    )
    if view.settings.sides != "two-sided":
        rule += (
            f" A one-sided {percent(view.level)} limit is one end of the two-sided "
            f"{percent(two_sided)} interval whose construction is shown."
        )
    extent = "Every stored row is printed."
    if view.study.report.construction == "brief":
        extent = (
            f"For the {name}, only the row that gives each limit and the row before it are "
            "printed, or the last row where a limit is not reached."
        )
    where = (
        f" The folder tables/{view.facts.folder} holds each table at full precision, for every "
        "quantile and level: all its rows, or for a method that searches and for a table of over "
        "10,000 rows, those around the limits."
    )
    key = column_key([Column("time", "$t$", view.in_unit("time")), *_COMMON])
    return [Paragraph(rule), Paragraph(extent + where), Paragraph("In every table, " + key)]


def _tables(view: View, method: Method) -> list[Table]:
    """One table, or two if the method reaches a quantile by a test with columns of its own."""
    in_table_6 = method.identifier in TABLE_6 and view.has("reflected-and-test-based")
    if in_table_6 or not view.has(table_name(method.identifier)):
        return []
    p = featured_quantile(view.settings)
    name = quantile_name(p)
    ends: tuple[Column, ...] = () if isinstance(method, QuantileMethod) else (LOWER, UPPER)
    inverts = method.identifier in ONE_SAMPLE
    if isinstance(method, PointwiseMethod) and method.estimate_only:
        ends, inverts = (_ESTIMATE,), False
    rates = not isinstance(method, QuantileMethod) and bool(view.settings.at)
    if not (inverts and isinstance(method, PointwiseMethod) and method.test):
        return [_table(view, method, "", [*method.columns, *ends], rates, inverts)]
    tables = [_table(view, method, f", {name}", list(quantile_columns(method)), False, True)]
    if rates:
        tables.insert(0, _table(view, method, ", rates", [*method.columns, *ends], True, False))
    return tables


def _table(
    view: View, method: Method, what: str, columns: list[Column], rates: bool, quantile: bool
) -> Table:
    stored = view.table(table_name(method.identifier))
    stored = stored[(stored["level"] == view.level) | stored["level"].isna()]
    p = featured_quantile(view.settings)
    typical = stored[stored["estimand"] == ("survival" if rates else "quantile")]
    shown = [with_digits(c, typical[c.key]) if c.key in _SMALL else c for c in columns]
    rows = []
    for group in view.groups:
        own = stored[stored["group"] == group]
        rows.append(heading_row(_group_heading(view, method, group, quantile)))
        if rates:
            landmarks = own[own["estimand"] == "survival"].to_dict("records")
            rows += [
                Row(["Rate", short(r["time"]), *_cells(view, shown, r)], indent=True)
                for r in landmarks
            ]
        if quantile:
            tested = own[(own["estimand"] == "quantile") & (own["at"] == p)]
            rows += _quantile_rows(view, shown, tested)
    headings = [Heading("For", "left"), Heading(typeset("$t$"))]
    headings += [Heading(typeset(column.symbol)) for column in columns]
    level = "" if _ESTIMATE in columns else f" ({confidence(view, view.level)})"
    caption = typeset("Construction: {}{}{}", typeset(method.name), what, level)
    return Table(caption, headings, rows, _notes(view, method, columns))


def _group_heading(view: View, method: Method, group: str, quantile: bool) -> str:
    label = group_name(view, group)
    if not quantile:
        return label
    p = featured_quantile(view.settings)
    result = view.result("quantile", group=group, at=p, method=method.identifier, level=view.level)
    interval = with_interval(result, view.time, view.settings.sides)
    return f"{label}: {quantile_name(p)} {interval}"


def _cells(view: View, columns: Sequence[Column], row: Any) -> list[str]:
    return [column_text(view, column, float(row[column.key])) for column in columns]


def _quantile_rows(view: View, columns: list[Column], tested: pd.DataFrame) -> list[Row]:
    if tested.empty:
        return []
    limits = tested["limit"].to_numpy()
    if view.study.report.construction == "brief":
        giving = np.flatnonzero(limits != "")
        last = [] if any("upper" in each for each in limits[giving]) else [len(limits) - 1]
        tested = tested.iloc[np.unique(np.r_[np.maximum(giving - 1, 0), giving, last]).astype(int)]
    name = quantile_name(featured_quantile(view.settings)).capitalize()
    rows = []
    for row in tested.to_dict("records"):
        gives = row["limit"].replace("lower;upper", "both")
        texts = [f"{name}, {gives}" if gives else name, view.time(row["time"])]
        cells = [Cell(text, strong=bool(gives)) for text in (*texts, *_cells(view, columns, row))]
        rows.append(Row(cells, "shaded" if row["verdict"] == "accepted" else "plain", indent=True))
    return rows


def _notes(view: View, method: Method, columns: list[Column]) -> list[str]:
    own = [column for column in columns if column not in _COMMON]
    note = column_key(own) if own else Text()
    if method.replicates:
        note += f" {count(getattr(view.settings, method.replicates))} {method.replicates}."
    return [note] if note else []


def _family(name: str, family: str) -> Output:
    members = [each for each in (*ONE_SAMPLE.values(), *BANDS.values()) if each.family == family]
    return Output(
        f"construction-{name}",
        "table",
        f"Construction: {family}",
        lambda view: [table for method in members for table in _tables(view, method)],
        lambda settings: asks_for(settings, *(each.identifier for each in members)),
    )


INTRODUCTION = Prose(_introduction)
GREENWOOD = _family("greenwood", families.GREENWOOD)
NORMAL = _family("normal", families.NORMAL)
LIKELIHOOD = _family("likelihood", families.LIKELIHOOD)
BETA_PRODUCT = _family("beta-product", families.BETA_PRODUCT)
REFLECTED = _family("reflected", families.REFLECTED)
BAND = _family("bands", families.BANDS)
