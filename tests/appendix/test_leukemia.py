"""The leukemia appendix against Slud, Byar and Green (1984), §7."""

import re
from decimal import Decimal

import pytest

from reportgen.analysis.stored import Stored
from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.document import Figure
from reportgen.outputs.outline import section_items
from reportgen.stats.registry import BANDS, ONE_SAMPLE
from tests.appendix.pages import Page


@pytest.fixture(scope="module")
def page(leukemia_build):
    return Page((leukemia_build / "appendix.html").read_text(encoding="utf-8"))


def test_the_build_folder_is_complete(leukemia_build):
    names = {path.name for path in leukemia_build.iterdir() if not path.name.startswith(".")}
    assert names == {
        "appendix.html",
        "appendix.pdf",
        "results.csv",
        "manifest.json",
        "tables",
        "figures",
    }


def test_the_summary_gives_the_medians(page):
    assert page.row("Summary", "Median (95% CI)") == ["23 (13, NE)", "8 (4, 11)"]
    assert page.row("Summary", "Range") == ["6 to 35+", "1 to 23"]
    assert "23 weeks (95% CI 13 to NE) in the 6-MP group" in page.text


@pytest.mark.parametrize(
    ("method", "limits"),
    [
        ("Simple reflected", ["10", "35+", "3", "12"]),
        ("Emerson", ["13", "35+", "4", "12"]),
        ("Brookmeyer", ["13", "35+", "4", "11"]),
        ("Reid, smoothed", ["13.30", "35+", "3.82", "11.76"]),
    ],
)
def test_the_intervals_side_by_side(page, method, limits):
    assert list(filter(None, page.row("Median time (weeks)", method))) == limits


def test_table_6_is_printed_as_in_the_paper(page):
    rows = page.table("six intervals for the median")
    assert rows[0] == [f"({number})" for number in range(1, 15)]
    rows = rows[rows.index(["6-MP"]) + 1 : rows.index(["Placebo"])]
    assert " ".join(row[0] for row in rows[:-2]) == "6 7 9 10 11 13 16 17 19 20 22 23 25 32 34 35"
    # A censored row, since the paper misprints columns 7 and 13 of the event rows.
    printed = "11 13 0 0.753 0.268 0.016 0.014 0.009 2.84 0.036 2.60 6.89 4.42 0.007"
    ours, theirs = rows[4], printed.split()
    assert [*ours[:5], *ours[8:]] == [*theirs[:5], *theirs[8:]]
    for more_digits, variance in zip(ours[5:8], theirs[5:8], strict=True):
        assert abs(Decimal(more_digits) - Decimal(variance)) <= Decimal("0.0005")
    assert rows[-2][1:] == ["10", "13", "7", "13", "13", "13.30"]


def test_the_mean_sign_test_score_is_the_kaplan_meier_estimate(page):
    # At 13 weeks: 0.6902 (1 / 0.8571 + 1 / 0.8067 + 2 / 0.7529) = 3.494, from Table 6.
    assert page.table("Sign-test")[1] == [
        "6-MP",
        "13",
        "6",
        "4",
        "3.4941",
        "11",
        "0.6902",
        "0.6902",
    ]


def test_every_method_is_defined_or_said_not_to_apply(page):
    defined = set(re.findall(r"Identifier: ([a-z0-9-]+)", page.text))
    assert {*ONE_SAMPLE, *BANDS} - defined == {"binomial"}
    assert "Not computed: Binomial, full follow-up. It needs each subject's potential" in page.text


def test_nothing_prints_as_nan_or_inf(page):
    # "None" heads a column of the coverage tables, whose notes explain it.
    heads = sum(each.text == "None" for each in page.tree.iter("th"))
    assert len(re.findall(r"\bNone\b(?!: )", page.text)) == heads
    assert not re.search(r"\b(nan|inf)\b|\$|\{\}", page.text)


def test_every_link_has_one_target(page):
    ids = page.tree.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in page.tree.xpath("//a/@href")} <= set(ids)


def test_the_overview_has_the_main_result(page):
    (row,) = page.table("Overview")[2:]
    assert row[:5] == ["Duration of remission", "9 / 21", "21 / 21", "23", "8"]


def test_each_statistic_of_table_6_can_be_redone_from_its_row(page):
    rows = [row for row in page.table("six intervals")[2:] if len(row) == 14 and float(row[3])]
    assert len(rows) > 25
    for row in rows:
        survival, variance, statistic = float(row[3]), float(row[7]), float(row[11])
        assert (survival - 0.5) ** 2 / variance == pytest.approx(statistic, rel=0.02, abs=0.02)


def test_every_figure_has_a_text_alternative(leukemia_build):
    (view,) = Stored(lambda name: (leukemia_build / name).read_bytes()).analyses
    blocks = [item.block for item in section_items(chapter(view), 1, None)]
    figures = [block for block in blocks if isinstance(block, Figure)]
    assert len(figures) > 5
    assert all(len(figure.alt) > 30 for figure in figures)
