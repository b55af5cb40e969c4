"""Page one and the chapters stay upright and readable, whatever the groups."""

import pytest

from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.appendix.comparison_agreement import shared_findings
from reportgen.outputs.appendix.front import front_blocks
from reportgen.outputs.document import Paragraph, Table
from reportgen.outputs.figures.canvas import Frame
from reportgen.outputs.figures.forest_layout import ForestLayout
from reportgen.outputs.grid import lay_out
from reportgen.outputs.outline import section_items
from reportgen.shipped import DATA
from tests.appendix.pages import stored_of, write_groups
from tests.appendix.test_agreement import COLUMNS, SLUD, texts
from tests.support import PLACEBO, SIX_MP

ARMS = {"adsl": str(DATA / "colon" / "adsl.csv"), "group": "TRT01P"}


def blocks_of(view, kind):
    items = section_items(chapter(view), 1, None)
    return [item.block for item in items if isinstance(item.block, kind)]


def test_how_far_the_conclusion_depends_on_the_method(tmp_path):
    path = write_groups(tmp_path, Drug=SIX_MP, Placebo=PLACEBO)
    settings = {"methods": SLUD, "primary": "emerson", "at": [], "unit": "weeks"}
    stored = stored_of(path, **COLUMNS, **settings, goals=[{"quantile": 0.5, "above": 12}])
    _, table = front_blocks(stored)
    # The simple reflected interval of 6-MP starts at 10, not 13, and so alone misses the goal.
    assert [each.text for each in table.headings] == [
        "Analysis",
        "Median",
        "Verdicts on which all methods agree",
    ]
    assert texts(table.rows[0])[1:] == ["3 weeks", "1 of 2"]


def test_with_one_method_there_is_only_the_overview(tmp_path):
    stored = stored_of(
        write_groups(tmp_path, A=SIX_MP), **COLUMNS, methods=["peto"], primary="peto"
    )
    (overview,) = front_blocks(stored)
    assert overview.notes == []  # it has neither an interval nor an NE


def test_long_names_do_not_turn_the_overview(tmp_path):
    names = [f"{each} investigational product with chemotherapy" for each in ("First", "Second")]
    path = write_groups(tmp_path, **dict(zip(names, (SIX_MP, PLACEBO), strict=True)))
    title = "Time to the first of several events"
    overview, *_ = front_blocks(stored_of(path, **COLUMNS, methods=["peto"], title=title))
    assert not lay_out(overview).landscape


@pytest.fixture(scope="module")
def colon():
    """Three arms, and times with two decimals."""
    settings = {"where": {"PARAMCD": "OS"}, **ARMS, "unit": "months", "at": [60]}
    methods = [*SLUD, "transformed-reflected", "simon-lee", "reid-smoothed"]
    sections = ["side-by-side", "construction"]
    return stored_of(DATA / "colon" / "adtte.csv", **settings, methods=methods, sections=sections)


def test_three_arms_have_a_row_each(colon):
    overview, _ = front_blocks(colon)
    counts = {texts(row)[1]: texts(row)[2] for row in overview.rows}
    assert counts == {
        "Observation": "168 / 315",
        "Levamisole": "161 / 310",
        "Levamisole + 5-FU": "123 / 304",
    }


def test_and_none_of_their_tables_is_turned(colon):
    tables = [*front_blocks(colon), *blocks_of(colon.analyses[0], Table)]
    assert [each.caption for each in tables if lay_out(each).landscape] == []


@pytest.fixture(scope="module")
def view():
    """Of recurrence, with which death competes."""
    settings = {"where": {"PARAMCD": "TTR"}, **ARMS, "competing_values": [2]}
    settings |= {"strata": ["SEX"], "subgroups": ["SEX"], "sections": ["comparison"]}
    return stored_of(DATA / "colon" / "adtte.csv", **settings).analyses[0]


def test_a_forest_plot_without_medians_breaks_no_word_of_an_arm(view):
    layout = ForestLayout(view, "Levamisole", Frame())
    assert layout.arm_names == ["Levamisole", layout.arms[1]]


def test_with_competing_events_each_comparison_is_told_once(view):
    assert sum("no difference" in each.text for each in blocks_of(view, Paragraph)) == 2
    assert set(shared_findings(view, "Levamisole")) == {
        "hazard ratios",
        "subdistribution hazard ratios",
        "tests of equal hazards",
        "tests of equal cumulative incidence",
    }
