"""The families' tables lose no method and no column, and print the stored numbers."""

import math

import pytest

from reportgen.analysis.construction import quantile_columns, table_name
from reportgen.analysis.quantiles.reflection import TABLE_6
from reportgen.outputs.appendix.numbering import content, find_output, outputs_in
from reportgen.outputs.appendix.quantiles.table_6 import SIGN_TEST, SIX_INTERVALS
from reportgen.outputs.document import Cell, Table
from reportgen.outputs.grid import lay_out
from reportgen.shipped import DATA
from reportgen.stats.columns import RESTATED
from reportgen.stats.registry import INTERVAL_METHODS
from reportgen.text.notation import typeset
from tests.appendix.pages import stored_of, write_groups
from tests.support import SIX_MP


@pytest.fixture(scope="module")
def view():
    few = {"resamples": 200, "draws": 1000, "sections": ["side-by-side", "construction"]}
    return stored_of(DATA / "leukemia" / "study.toml", **few).analyses[0]


@pytest.fixture(scope="module")
def tables(view):
    outputs = [each for each in outputs_in(view) if each.topics[0].folded]
    families = [each for each in outputs if each.output not in (SIX_INTERVALS, SIGN_TEST)]
    return [block for each in families for block in content(view, each) if isinstance(block, Table)]


def printed_rows(table, name):
    """Each row in which the method has numbers: its group, its kind, and its cells by symbol."""
    group, of_quantile = None, False
    for row in table.rows:
        if row.kind == "heading":
            group = row.cells[0].text.partition(":")[0]
            of_quantile = table.caption.endswith("median")
            continue
        of_quantile |= row.kind == "total"
        own = (Cell(cell) if isinstance(cell, str) else cell for cell in row.cells)
        cells = [each for cell in own for each in [cell, *[Cell()] * (cell.span - 1)]]
        pairs = list(zip(table.headings, cells, strict=True))
        if any(cell.text for head, cell in pairs if head.above == name):
            yield group, of_quantile, {h.text: c for h, c in pairs if h.above in ("", name)}


def reads_as(text, value):
    if not math.isfinite(value):
        return text == {math.inf: "∞", -math.inf: "−∞"}.get(value, "NE")
    decimals = len(text.partition(".")[2])
    return abs(float(text.replace("−", "-")) - value) <= 0.5001 * 10**-decimals


PRINTED = [each for each in INTERVAL_METHODS if each.identifier not in {*TABLE_6, "binomial"}]


@pytest.mark.parametrize("method", PRINTED, ids=lambda method: method.identifier)
def test_every_column_of_every_method_is_printed_as_stored(view, tables, method):
    stored, seen = view.table(table_name(method.identifier)), set()
    for table in tables:
        for group, of_quantile, cells in printed_rows(table, typeset(method.name)):
            kind = "quantile" if of_quantile else "survival"
            rows = stored[(stored.group == group) & (stored.estimand == kind)]
            rows = rows[rows["at"] == 0.5] if of_quantile else rows
            (row,) = rows[rows.time == float(cells["t"].text)].to_dict("records")
            seen.add((group, kind, row["time"]))
            for column in quantile_columns(method) if of_quantile else method.columns:
                symbol = typeset(column.symbol)
                if symbol in cells:
                    assert reads_as(cells[symbol].text, row[column.key])
                else:  # the note says which column it equals
                    assert f"{symbol} = " in table.notes[0]
                    assert row[column.key] == pytest.approx(row[RESTATED[column.key]], nan_ok=True)
    needed = stored[stored.estimand == "survival"].to_dict("records")
    if "limit" in stored:
        needed += stored[(stored["at"] == 0.5) & (stored.limit != "")].to_dict("records")
    assert seen
    assert {(row["group"], row["estimand"], row["time"]) for row in needed} <= seen


def test_no_table_is_turned_on_its_side(tables):
    assert not any(lay_out(table).landscape for table in tables)


def test_a_method_of_table_6_has_its_own_columns_when_that_table_is_not_printed(tmp_path):
    settings = {"methods": ["emerson"], "sections": ["construction"]}
    path = write_groups(tmp_path, A=SIX_MP)
    (view,) = stored_of(path, time="time", event="event", **settings).analyses
    (table,) = content(view, find_output(outputs_in(view), "construction-reflected"))
    assert [each.text for each in table.headings] == ["t", "r", "d", "Ŝ", "nŜ", "P"]
    # Emerson's interval gives no rates, so the usual one does, unasked.
    (rates,) = content(view, find_output(outputs_in(view), "construction-greenwood"))
    assert rates.headings[-1].above == "Greenwood, log-log"


def test_a_method_without_an_interval_is_a_sentence(tmp_path):
    path = write_groups(tmp_path, A=SIX_MP, B="1 2+ 3+ 4+")
    settings = {"methods": ["peto", "density"], "sections": ["construction"], "group": "arm"}
    (view,) = stored_of(path, time="time", event="event", **settings).analyses
    *_, table = content(view, find_output(outputs_in(view), "construction-normal"))
    assert table.notes[0].endswith("Normal, by the density: there is no interval in group B.")


def test_every_method_stands_side_by_side_with_its_bar(view):
    tables = [
        table
        for name in ("quantile-by-method", "rates-by-method")
        for table in content(view, find_output(outputs_in(view), name))
    ]
    names = {row.cells[0].text.removesuffix(" (primary)") for t in tables for row in t.rows[1:]}
    computed = [each for each in INTERVAL_METHODS if each.identifier in view.facts.choice.computed]
    assert names == {typeset(each.name) for each in computed}
    # Read each bar of the placebo median back through the axis above it.
    (first, start), *_, (last, end) = tables[0].headings[-1].scale.ticks
    for row in (row for row in tables[0].rows if len(row.cells) == 7):
        lower, upper, bar = row.cells[-3:]
        for cell, position in ((lower, bar.plot.start), (upper, bar.plot.end)):
            value = float(start) + (position - first) / (last - first) * (float(end) - float(start))
            assert cell.text[-1] in "E+" or value == pytest.approx(float(cell.text), abs=0.05)
