"""Small trials that have tripped other software, followed through to the printed page."""

import math
import re

import pandas as pd
import pytest
from matplotlib.colors import to_hex

from reportgen.outputs.figures.kaplan_meier import kaplan_meier
from reportgen.outputs.figures.style import styled
from tests.appendix.pages import page_of, stored_of, write_groups
from tests.support import PLACEBO, SIX_MP

COLUMNS = {"time": "time", "event": "event", "group": "arm"}
BRIEF = {**COLUMNS, "methods": ["greenwood-log-log"], "sections": []}
FLAT = "54 75 77 84 87 92+ 103+ 105+ 112+ 118+"


def test_one_median_in_the_table_the_figure_and_the_text(tmp_path):
    stored = stored_of(write_groups(tmp_path, A="1 2 3 4"), **BRIEF)
    page = page_of(stored)
    assert page.row("Summary", "Median (")[0].startswith("2.5 (")
    assert "median time to the event was 2.5 " in page.text
    with styled():
        drops = kaplan_meier(stored.analyses[0], ["A"]).axes[0].collections[-1].get_segments()
    assert [segment[0, 0] for segment in drops] == [2.5]


@pytest.mark.parametrize(
    ("settings", "median", "late_rate"),
    [
        ({}, "NE (54, NE)", "NE"),
        ({"convention": "r"}, "102.5 (54, NE)", "0.500 (0.184, 0.753)"),
        ({"flat_end": "midpoint"}, "102.5 (54, NE)", "NE"),
    ],
)
def test_a_curve_that_ends_on_one_half(tmp_path, settings, median, late_rate):
    page = page_of(stored_of(write_groups(tmp_path, A=FLAT), **BRIEF, at=[100, 120], **settings))
    assert page.row("Summary", "Median (") == [median]
    assert page.row("Summary", "Lower quartile") == ["77 (54, NE)"]
    rates = [row[1] for row in page.table("Summary") if row[0].startswith("Event-free rate")]
    assert rates == ["0.500 (0.184, 0.753)", late_rate]
    assert "after the last observation" in page.text


def test_degenerate_groups_build_with_every_method(tmp_path):
    groups = {"A": "1+ 2+ 3+", "B": "1 2", "C": "5", "D": "0 0 0"}
    few = {"resamples": 200, "draws": 1000, "coverage_replicates": 100}
    page = page_of(stored_of(write_groups(tmp_path, **groups), **COLUMNS, **few, at=[0, 2]))
    medians = page.row("Summary", "Median (")
    assert [cell.split()[0] for cell in medians] == ["NE", "1.5", "5", "0"]
    assert not re.search(r"\b(nan|inf)\b", page.text)


def test_labels_colours_and_numbers_at_risk_stay_together(tmp_path):
    path = write_groups(tmp_path, Zeta="1 2 3 4 5", Alpha="7 8", Mu="2 4 6")
    stored = stored_of(path, **BRIEF, groups=["Mu", "Zeta", "Alpha"])
    page = page_of(stored)
    assert page.table("Summary")[0][1:] == ["Mu", "Zeta", "Alpha"]
    assert page.row("Summary", "Subjects") == ["3", "5", "2"]

    with styled():
        figure = kaplan_meier(stored.analyses[0], ["Mu", "Zeta", "Alpha"])
    (curves,) = figure.axes
    last_times = {to_hex(line.get_color()): line.get_xdata()[-1] for line in curves.lines[::2]}
    lines = {}
    for text in figure.texts:
        lines.setdefault(text.get_position()[1], []).append(text)
    rows = [texts for texts in lines.values() if texts[0].get_text() in ("Mu", "Zeta", "Alpha")]
    key, below = rows[:3], rows[3:]
    samples = [to_hex(line.get_color()) for line in figure.artists[-3:]]
    colours = {texts[0].get_text(): colour for texts, colour in zip(key, samples, strict=True)}
    assert {name: last_times[colour] for name, colour in colours.items()} == {
        "Mu": 6,
        "Zeta": 5,
        "Alpha": 8,
    }
    assert {name.get_text(): to_hex(name.get_color()) for name, *_ in below} == colours
    at_zero = {name.get_text(): first.get_text() for name, first, *_ in below}
    assert at_zero == {"Mu": "3", "Zeta": "5", "Alpha": "2"}


def test_a_one_sided_limit_is_one_end_of_the_interval_at_twice_the_error(tmp_path):
    path = write_groups(tmp_path, A=PLACEBO)
    settings = {**COLUMNS, "methods": ["beta-product"], "at": [8], "sections": ["construction"]}
    page = page_of(stored_of(path, **settings, sides="lower"))
    # Clopper and Pearson's one-sided 95% limit for 8 of 21, from R's qbeta(0.05, 8, 14).
    assert page.row("Summary", "Event-free rate (one-sided 95% CI)") == ["0.381 (0.206, —)"]
    assert "(one-sided 95% lower limit 4)" in page.text


def test_a_long_construction_table_is_cut_unless_the_study_wants_it_whole(tmp_path):
    path = write_groups(tmp_path, A=" ".join(map(str, range(1, 201))))
    six = (
        "simple-reflected emerson transformed-reflected brookmeyer-crowley simon-lee reid-smoothed"
    )
    settings = {**COLUMNS, "methods": six.split(), "sections": ["construction"]}
    stored = stored_of(path, **settings)
    brief = page_of(stored)
    assert len(brief.table("six intervals")) < 30
    assert "reflected-and-test-based.csv has more rows" in brief.text
    assert len(stored.analyses[0].table("reflected-and-test-based")) == 200
    whole = page_of(stored_of(path, **settings, construction="full"))
    assert len(whole.table("six intervals")) == 200 + 4


def test_random_numbers_depend_on_neither_row_order_nor_other_methods(tmp_path):
    path = write_groups(tmp_path, A=SIX_MP, B=PLACEBO)
    random = ["bootstrap", "constrained-bootstrap", "beta-product-mc"]
    settings = {**COLUMNS, "sections": [], "resamples": 200, "draws": 1000, "at": [10]}

    def numbers(**changes):
        table = stored_of(path, **{**settings, "methods": random, **changes}).results
        wanted = table["method"].isin(random) & table["at"].isin([0.5, 10])
        return table[wanted].reset_index(drop=True)

    before = numbers()
    assert not numbers(seed=2).equals(before)
    pd.read_csv(path).sample(frac=1, random_state=1).to_csv(path, index=False)
    pd.testing.assert_frame_equal(numbers(methods=["peto", *random], at=[3, 10]), before)


def test_reids_limits_are_marked_on_the_event_that_ends_their_stretch(tmp_path):
    times = " ".join(f"{time} {time}.5+ {time}.9+" for time in range(1, 41)) + " 41 42 43"
    stored = stored_of(write_groups(tmp_path, A=times), **COLUMNS, sections=["construction"])
    view = stored.analyses[0]
    result = view.result("quantile", at=0.5, method="reid-smoothed")
    table = view.table("reflected-and-test-based")
    printed = [row[0] for row in page_of(stored).table("six intervals")]
    for side, limit in (("lower", result.lower), ("upper", result.upper)):
        assert table["time"][table[f"reid-smoothed_{side}"]].item() == math.ceil(limit)
        assert f"{math.floor(limit)}.0" in printed


def test_a_small_greenwood_sum_keeps_three_digits(tmp_path):
    path = write_groups(tmp_path, A="1 " + "9+ " * 999)
    settings = {"methods": ["greenwood-log-log"], "sections": ["construction"], "at": [2]}
    page = page_of(stored_of(path, **COLUMNS, **settings))
    assert page.row("Construction: Greenwood variance", "2")[1] == "0.00000100"  # 1/(1000·999)
