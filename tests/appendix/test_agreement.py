"""What the appendix says of whether a conclusion depends on the method."""

import pytest

from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.document import Paragraph, Table
from tests.appendix.pages import stored_of, write_groups
from tests.support import PLACEBO, SIX_MP

COLUMNS = {"time": "time", "event": "event", "group": "arm", "sections": []}
# Slud et al. (1984), §7. 6-MP: (10, 35+), (13, 35+), (13, 35+). Placebo: (3, 12), (4, 12), (4, 11).
SLUD = ["simple-reflected", "emerson", "brookmeyer-crowley"]


def answer(folder, groups, **settings):
    (view,) = stored_of(write_groups(folder, **groups), **COLUMNS, **settings).analyses
    blocks = chapter(view).blocks[1].blocks
    text = " ".join(block.text for block in blocks if isinstance(block, Paragraph))
    (table,) = (block for block in blocks if isinstance(block, Table))
    return text, table


def texts(row):
    return [getattr(cell, "text", cell) for cell in row.cells]


def test_the_range_of_each_limit_and_the_methods_at_its_ends(tmp_path):
    groups = {"Drug": SIX_MP, "Placebo": PLACEBO}
    text, table = answer(tmp_path, groups, methods=SLUD, primary="emerson", at=[])
    assert texts(table.rows[0]) == ["Median", "Drug", "23 (13, 35+)", "10", "13", "∞", "∞"]
    assert texts(table.rows[1]) == ["", "Placebo", "8 (4, 12)", "3", "4", "11", "12"]
    lowest, shortest = table.rows[1].cells[3], table.rows[1].cells[5]
    assert f"{lowest.marks}\u00a0Simple reflected" in table.notes[0]
    assert f"{shortest.marks[-1]}\u00a0Brookmeyer–Crowley" in table.notes[0]
    assert "at most 3 for a median" in text


def test_rates_have_their_own_primary_method_named(tmp_path):
    text, _ = answer(tmp_path, {"A": SIX_MP}, methods=SLUD, primary="emerson", at=[10])
    assert "the primary method (Emerson (I2); for rates, Greenwood, log-log)." in text


def test_bands_stay_out_of_the_ranges(tmp_path):
    methods = ["greenwood-log-log", "hall-wellner"]
    _, table = answer(tmp_path, {"A": SIX_MP}, methods=methods, at=[10])
    # The log-log limits of R's survfit.
    assert texts(table.rows[1])[1:] == ["0.753 (0.503, 0.889)", "0.503", "0.503", "0.889", "0.889"]


def test_a_one_sided_analysis_has_the_range_of_its_one_limit(tmp_path):
    _, table = answer(tmp_path, {"A": SIX_MP}, methods=SLUD, sides="lower", at=[])
    assert [each.above for each in table.headings] == ["", "", "Lower limits", "Lower limits"]


def test_the_methods_that_reach_another_verdict_are_named(tmp_path):
    goals = [{"quantile": 0.5, "above": 12}]
    text, _ = answer(tmp_path, {"A": SIX_MP}, methods=SLUD, primary="emerson", goals=goals)
    # The log-log interval, which gives the rates, starts at 13 too.
    assert "Primary method: met. 3 of the 4 methods give this result." in text
    assert "Not met by: Simple reflected (I1)." in text


@pytest.mark.parametrize("reference", ["Drug", "Placebo"])
def test_the_direction_does_not_depend_on_the_reference(tmp_path, reference):
    groups = {"Drug": SIX_MP, "Placebo": PLACEBO}
    text, _ = answer(tmp_path, groups, methods=["peto"], at=[], reference=reference)
    assert "Both estimates (hazard ratio, restricted mean) show" in text
    assert "show fewer or later events in Drug." in text
    assert "At 95%, both intervals exclude “no difference”." in text
    assert "At 5%, the one test rejects “no difference”." in text


def test_crossing_curves_are_said_to_disagree(tmp_path):
    groups = {"Early": "1 " * 12 + "20+ " * 18, "Late": "5 " * 29 + "20+"}
    text, _ = answer(tmp_path, groups, methods=["peto"], at=[2, 10], reference="Late")
    assert "Of the 6 estimates (hazard ratio, restricted mean, rate), 4 show fewer or" in text
    assert "events in Early; 2 in Late: the rate at time 2." in text
    # Early has the lower rate at time 2 and the higher at time 10, by either method.
    assert "Methods for the same quantity agree" in text


def test_methods_that_disagree_on_one_quantity_are_told_from_different_quantities(tmp_path):
    # At time 2, 10 of 10 against 6 of 10. Wald's interval is 0.4 ± 1.96 √0.024, which excludes 0.
    # The melded one matches Fisher's exact test, whose one-sided p is 0.043.
    groups = {"A": "3 " * 5 + "9+ " * 5, "B": "1 " * 4 + "3 " + "9+ " * 5}
    text, _ = answer(tmp_path, groups, methods=["peto"], at=[2], reference="B")
    assert "Whether a difference is found depends on the method for the rate at time 2." in text


def test_a_one_sided_test_is_judged_at_half_the_size(tmp_path):
    # Three early events against three late: χ² = 5.05, so the one-sided p is 0.012.
    groups = {"A": "4 5 6", "B": "1 2 3"}
    settings = {"methods": ["peto"], "at": [], "reference": "B", "alternative": "better"}
    assert "At 2.5% one-sided, the one test rejects" in answer(tmp_path, groups, **settings)[0]
    text, _ = answer(tmp_path, groups, **settings, levels=[0.98])
    assert "At 1% one-sided, the one test does not reject" in text
