import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from reportgen.analysis.axis import round_times, time_format
from reportgen.analysis.curves import RESOLUTION, visible_steps
from reportgen.outputs.appendix.survival.interval_bars import Axis
from reportgen.outputs.document import Heading, Row, Table
from reportgen.outputs.fonts import text_width
from reportgen.outputs.grid import lay_out
from reportgen.text.notation import plain, typeset
from reportgen.text.numbers import fixed


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (6.25, 1, "6.3"),
        (-6.25, 1, "−6.3"),
        (2.675, 2, "2.68"),
        (0.5, 0, "1"),
        (1 - 0.7125, 3, "0.288"),
        (-0.0004, 3, "0.000"),
        (math.nan, 1, "NE"),
        (math.inf, 1, "NE"),
    ],
)
def test_halves_round_away_from_zero(value, decimals, text):
    assert fixed(value, decimals) == text


@given(st.integers(-(10**9), 10**9))
def test_rounding_agrees_with_integer_arithmetic(thousandths):
    hundredths = (abs(thousandths) + 5) // 10
    sign = "−" if thousandths < 0 and hundredths else ""
    assert fixed(thousandths / 1000, 2) == f"{sign}{hundredths // 100}.{hundredths % 100:02}"


def test_times_print_with_the_decimals_of_the_data():
    whole = time_format(np.array([6.0, 35.0]), None)
    assert [whole(time) for time in (23, 12.5, 13.298)] == ["23", "12.5", "13.30"]
    assert time_format(np.array([100, 400]) / 30.4375, None)(3.28542) == "3.29"
    assert time_format(np.array([6.0]), 1)(23) == "23.0"


@given(st.floats(1e-3, 1e6), st.integers(2, 8), st.sampled_from([None, "months"]))
@example(1.4999999998835847, 2, None)
def test_round_times_lie_within_follow_up(end, at_most, unit):
    times = round_times(end, at_most, unit)
    assert 1 <= len(times) <= at_most
    assert times[-1] <= end * (1 + 1e-8)


def test_a_thinned_curve_stays_within_a_hair_of_the_whole_one():
    time = np.sort(np.random.default_rng(1).exponential(size=100_000))
    survival = np.linspace(1, 0, len(time))
    kept = visible_steps(time, survival)
    drawn = survival[kept][np.searchsorted(time[kept], time, side="right") - 1]
    assert len(kept) <= 2 * RESOLUTION + 2
    assert np.abs(drawn - survival).max() <= 1 / RESOLUTION


def test_notation_leaves_inserted_text_alone():
    assert (
        typeset("$Z_1^2$ < {}", "$x$ <b>").__html__()
        == "<i>Z</i><sub>1</sub><sup>2</sup> &lt; $x$ &lt;b&gt;"
    )
    assert plain("$χ^2$ of $I_{12}$") == "χ² of I12"


def test_numbers_line_up_on_the_decimal_point():
    texts = ["13", "13.30", "135+", "0.5"]
    grid = lay_out(Table("", [Heading("x")], [Row([text]) for text in texts]))
    tails = ["", ".30", "+", ".5"]
    points = [
        row.cells[0].pad + text_width(tail) for row, tail in zip(grid.rows, tails, strict=True)
    ]
    assert points == pytest.approx([points[0]] * 4, abs=0.011)


def test_only_a_table_too_wide_for_the_page_is_turned():
    def table(columns):
        return Table("", [Heading("x")] * columns, [Row(["1234.567"] * columns)])

    assert [lay_out(table(columns)).landscape for columns in (8, 14)] == [False, True]


def test_a_long_table_breaks_between_blocks_or_well_inside_a_long_one():
    def block(size):
        return [Row(["Title"]), *[Row(["1"], indent=True)] * (size - 1)]

    kept = lay_out(Table("", [Heading("x")], block(14) + block(30) + block(5))).kept
    breaks_after = [number for number, joined in enumerate(kept, 1) if not joined]
    assert breaks_after == [14, *range(17, 42), 44, 49]


def test_two_ticks_of_a_narrow_plot_stand_apart():
    (first, _), (last, _) = Axis(60.16, 114.5, guide=89, most_ticks=2).scale(percent=False).ticks
    assert last - first > 0.5


def test_a_column_has_room_for_a_heading_above_it_alone():
    wide = [Heading("x", above=f"({number})") for number in range(1, 12)]
    grid = lay_out(Table("", [Heading("d", above="(100)"), *wide], [Row(["1", *["1.23456"] * 11])]))
    assert grid.widths[0] > text_width("(100)") + 0.4
