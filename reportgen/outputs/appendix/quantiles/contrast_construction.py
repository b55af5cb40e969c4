"""The columns from which a reviewer can redo each comparison."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd

from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.quantiles.theory import CURVE_COLUMNS, DISPERSION_COLUMNS, WALD_COLUMNS
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import quantiles_word, with_interval
from reportgen.outputs.appendix.columns import column_key, column_text, fitted, with_digits
from reportgen.outputs.appendix.output import AppendixOutput, Prose
from reportgen.outputs.appendix.quantiles.profiles import main_method, profile_words, profiles
from reportgen.outputs.document import (
    Cell,
    Heading,
    Paragraph,
    Row,
    Table,
    heading_row,
)
from reportgen.outputs.groups import group_label, reference
from reportgen.stats.method import Column
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import fixed, percent, short

# These may be next to nothing, and take the decimals of the column that they are read beside.
_BESIDE = {"covariance": "group_variance", "coefficient_variance": "baseline_variance"}
_STRETCH = (
    Column("tau_from", "From", "", None),
    Column("tau_to", "To", "", None),
)


def _full(view: View) -> bool:
    return view.study.report.construction == "full"


def _rule(view: View) -> Paragraph:
    text = typeset(
        "The dispersion $W$ measures how far the two curves, each at its own time, lie from {}, "
        "given their variances. A difference $τ$ is accepted if $G(τ)$, the least $W$ over pairs "
        "of times $τ$ apart, is below {}, the critical value at {}. The interval spans the "
        "accepted values.",
        short(1 - featured_quantile(view.settings)),
        fixed(view.table("dispersion")["critical"].iloc[0], 4),
        percent(view.level),
    )
    if not _full(view):
        text += " The tables print the rows at each limit of the difference"
        text += ", for the first profile." if len(profiles(view)) > 1 else "."
    where = f" The folder tables/{view.facts.folder} holds more rows, and those of the ratio."
    return Paragraph(text + where)


def _printed(view: View, table: pd.DataFrame) -> pd.DataFrame:
    return table if _full(view) else table[table["given"].isin(["", *profiles(view)][:2])]


def _differences(view: View, name: str) -> pd.DataFrame:
    p = featured_quantile(view.settings)
    return view.table(name, estimand="quantile-difference", at=p, level=view.level)


def _case_words(view: View, group: str, method: str, given: str) -> Text:
    words = typeset(PROCEDURES[method].name)
    if given:
        words += f", at {profile_words(view, profiles(view)[given])}"
    return f"{group_label(view, group)}: " + words if len(view.groups) > 2 else words


def _cells(view: View, columns: Sequence[Column], row: Any, strong: bool = False) -> list[Cell]:
    return [Cell(column_text(view, each, float(row[each.key])), strong=strong) for each in columns]


def _fitted(columns: Sequence[Column], table: pd.DataFrame) -> list[Column]:
    def fit(column: Column) -> Column:
        if column.key in _BESIDE:
            return with_digits(column, table[_BESIDE[column.key]])
        return fitted(column, table[column.key])

    return list(map(fit, columns))


def _headings(columns: Iterable[Column]) -> list[Heading]:
    return [Heading(typeset(column.symbol)) for column in columns]


def _limit_rows(view: View) -> pd.DataFrame:
    """In brief, the stretch that gives each limit and the rejected one beyond it."""
    table = _printed(view, _differences(view, "dispersion-limits"))
    if _full(view):
        return table
    gives = table.groupby(["group", "method", "given", "limit"], sort=False)["gives_limit"]
    before, after = (gives.shift(by, fill_value=False) for by in (-1, 1))
    return table[table["gives_limit"] | before.where(table["limit"] == "lower", after)]


def _limits_table(view: View) -> Table:
    table = _limit_rows(view)
    columns, rows = _fitted([*_STRETCH, *DISPERSION_COLUMNS], table), []
    for key, own in table.groupby(["group", "method", "given"], sort=False):
        group, method, given = map(str, key)
        match = {"group": group, "method": method, "given": given, "level": view.level}
        result = view.results("quantile-difference", at=own["at"].iloc[0], **match)[0]
        interval = with_interval(result, view.time)
        rows.append(heading_row(_case_words(view, group, method, given) + f": {interval}"))
        for row in own.to_dict("records"):
            cells = _cells(view, columns, row, row["gives_limit"])
            label = Cell(row["limit"].capitalize(), strong=row["gives_limit"])
            rows.append(Row([label, *cells], "shaded" if row["accepted"] else "plain", indent=True))
    headings = [Heading("Limit", "left")]
    headings += [Heading(each.symbol, above=typeset("$τ$")) for each in _STRETCH]
    note = "Each row is a range of differences that share one closest pair of steps of the curves. "
    note += "Shaded: accepted. Bold: gives the limit. " + column_key(list(DISPERSION_COLUMNS))
    if table["dispersion"].isna().any() or table["group_time"].isna().any():
        note += f" {view.style.not_estimable}: no pair of steps comes near."
    caption = typeset("Construction: $G(τ)$ for the difference in {}", quantiles_word(view))
    return Table(caption, headings + _headings(DISPERSION_COLUMNS), rows, [note])


def _curves_table(view: View) -> Table:
    table, rows = _curve_rows(view), []
    columns = _fitted(CURVE_COLUMNS, table)
    for key, own in table.groupby(["group", "method", "given"], sort=False):
        rows.append(heading_row(_case_words(view, *map(str, key))))
        for row in own.to_dict("records"):
            label = group_label(view, row["curve"])
            rows.append(Row([label, *_cells(view, columns, row)], indent=True))
    note = "" if _full(view) else "The main interval's steps that appear in the table above. "
    headings = [Heading("Curve", "left"), *_headings(CURVE_COLUMNS)]
    caption = "Construction: each group's curve given the covariates"
    return Table(caption, headings, rows, [note + column_key(CURVE_COLUMNS)])


def _curve_rows(view: View) -> pd.DataFrame:
    """In brief, the steps that give the main interval's limits."""
    table = _printed(view, view.table("conditional-curves"))
    if _full(view):
        return table
    limits = _limit_rows(view).to_dict("records") if view.has("dispersion-limits") else []
    steps = {
        (row["group"], row["method"], curve, row[f"{side}_time"])
        for row in limits
        if row["method"] == main_method(view, row["group"])
        for side, curve in (("group", row["group"]), ("reference", reference(view)))
    }
    keys = table[["group", "method", "curve", "time"]].itertuples(index=False, name=None)
    return table.loc[[key in steps for key in keys]]


def _wald_table(view: View) -> Table:
    table, rows = _printed(view, _differences(view, "comparison-wald")), []
    columns = _fitted(WALD_COLUMNS, table)
    for row in table.to_dict("records"):
        rows.append(heading_row(_case_words(view, row["group"], row["method"], row["given"])))
        rows.append(Row(_cells(view, columns, row)))
    caption = f"Construction: the Wald intervals for the difference in {quantiles_word(view)}"
    return Table(caption, _headings(WALD_COLUMNS), rows, [column_key(list(WALD_COLUMNS))])


def _if_stored(name: str, table: Callable[[View], Table]) -> Callable[[View], list[Table]]:
    return lambda view: [table(view)] if view.has(name) else []


RULE = Prose(lambda view: [_rule(view)] if view.has("dispersion") else [])
DISPERSION_LIMITS = AppendixOutput(
    "construction-dispersion",
    "table",
    "Construction: the dispersion for the difference in quantiles",
    _if_stored("dispersion-limits", _limits_table),
    otherwise="No difference in quantiles has a limit.",
)
CONDITIONAL_CURVES = AppendixOutput(
    "construction-conditional-curves",
    "table",
    "Construction: each group's curve given the covariates",
    _if_stored("conditional-curves", _curves_table),
    lambda settings: bool(settings.covariates),
)
WALD = AppendixOutput(
    "construction-wald",
    "table",
    "Construction: the Wald intervals for the difference in quantiles",
    _if_stored("comparison-wald", _wald_table),
    lambda settings: bool(settings.covariates),
)
