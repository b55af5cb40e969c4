"""The rule that judges a value, and how a line of the report shows it."""

from math import inf, nan

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.analysis.registry import PROCEDURES
from reportgen.stats.registry import POINTWISE
from reportgen.validate.checks import Check, last_digit, relative
from reportgen.validate.evidence import evidence
from reportgen.validate.listing import listing


def check(reference="1", computed=1.0, **fields):
    usual = {"source": "sas", "subject": "Trial", "method": None, "item": "x", "quantity": "lower"}
    usual["tolerance"] = last_digit(fields.get("corrected", reference))
    return Check(reference=reference, computed=computed, **usual | fields)


@pytest.mark.parametrize(
    ("reference", "computed", "verdict"),
    [
        (".857", 0.85749, "passed"),
        (".857", 0.85751, "failed"),
        ("12", 12.0, "passed"),
        ("12", 12.4, "failed"),
        ("12", nan, "failed"),
        ("12", inf, "failed"),
        ("NE", nan, "passed"),
        ("NE", inf, "passed"),
        ("NE", -inf, "failed"),
        ("NE", 0.0, "failed"),
        ("inf", inf, "passed"),
        ("inf", nan, "failed"),
        ("inf", 35.0, "failed"),
    ],
)
def test_verdict(reference, computed, verdict):
    assert check(reference, computed).verdict == verdict


def test_a_misprint_is_judged_against_the_right_value():
    assert check("3.87", 3.818, corrected="3.818").verdict == "passed"
    assert check("3.87", 3.87, corrected="3.818").verdict == "failed"


def test_nothing_computed_is_never_a_pass():
    assert check("NE", nan, error="ValueError").verdict == "failed"
    assert check("NE", nan, not_run="needs a.csv").verdict == "not run"


@given(st.floats(1e-30, 1e6), st.sampled_from([-1, 1]))
def test_the_relative_tolerance_holds_for_tiny_p_values_too(value, sign):
    text = f"{value:.11g}"
    assert check(text, value, tolerance=relative(text)).verdict == "passed"
    assert check(text, value * (1 + sign * 1e-7), tolerance=relative(text)).verdict == "failed"


def test_a_line_shows_the_value_that_fails():
    line = [check("0.50", 0.501, quantity="estimate"), check("0.20", 0.26)]
    _, row = listing([*line, check("NE", inf, quantity="upper")]).rows
    assert row.kind == "alert"
    shown = ["x", "0.50 (0.20, NE)", "0.5010 (0.2600, NE)", "0.06", "0.005", "failed"]
    assert [cell.text for cell in row.cells] == shown


@pytest.mark.parametrize(
    ("fields", "counts"),
    [
        ({}, True),
        ({"source": "second-program"}, False),
        ({"quantity": "estimate"}, False),
        ({"not_run": "needs a.csv"}, False),
        ({"method": PROCEDURES["bootstrap"]}, False),
    ],
)
def test_what_counts_as_an_outside_check(fields, counts):
    method = POINTWISE["bootstrap"]
    (found,) = evidence([check(**{"method": method} | fields)], [method])
    assert found.has_outside_check == counts
