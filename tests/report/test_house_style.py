"""Numbers as the house style prints them."""

import re
from math import inf, nan

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.errors import InputError
from reportgen.outputs.appendix.numbering import content, outputs_in
from reportgen.outputs.appendix.summary import LEAD
from reportgen.outputs.document import Figure, Table
from reportgen.outputs.figures.style import styled, svg
from reportgen.shipped import DATA
from reportgen.study.read import checked
from reportgen.study.report import Report
from tests.appendix.pages import stored_of
from tests.report.studies import analysis, texts_of, write_study


def style(levels=(0.95,), **keys):
    return checked(Report, keys, "study.toml").house_style(levels)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.049995, "0.049995"),
        (0.04996, "0.04996"),
        (0.05004, "0.05004"),
        (0.05, "0.0500"),
        (0.0499, "0.0499"),
        (0.024987, "0.02499"),
        (0.00099997, "0.00099997"),
        (0.05 - 1e-11, "<0.05"),
        (0.05 + 1e-11, ">0.05"),
        (0.00009, "<0.0001"),
        (0.0001, "0.0001"),
        (0.09999, "0.1000"),
        (0.04995, "0.04995"),
        (1, "1.0000"),
        (nan, "NE"),
    ],
)
def test_a_p_value_shows_its_side_of_a_threshold(value, text):
    assert style().p_value(value) == text


def test_the_levels_give_thresholds_too():
    assert style([0.9]).p_value(0.09999) == "0.09999"
    assert style([0.975], decimals={"p_value": 2}).p_value(0.0149) == "0.015"  # 0.0125


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.sampled_from([0.001, 0.01, 0.025, 0.05, 0.036, 0.018]),
    st.floats(1e-7, 1e-3),
    st.sampled_from([-1, 1]),
    st.integers(3, 6),
)
def test_no_p_value_reads_as_on_the_other_side(threshold, distance, side, decimals):
    text = style([0.964], decimals={"p_value": decimals}).p_value(threshold + side * distance)
    if text.startswith("<"):
        assert side < 0 or float(text[1:]) > threshold
    else:
        assert (float(text) - threshold) * side > 0


def test_rates_ratios_and_what_is_not_estimable():
    own = style(rates="percent", not_estimable="NR", decimals={"hazard_ratio": 2, "percent": 0})
    assert [own.rate(x) for x in (0.7525, -0.05, nan)] == ["75.3%", "−5.0%", "NR"]
    assert [own.ratio(x) for x in (0.585, 0.004, inf)] == ["0.59", "<0.01", "NR"]
    assert own.share(9, 42.857) == "9 (43%)"
    assert style().rate(0.7525) == "0.753"
    assert [own.p_relation(x) for x in (0.03, 1e-9)] == ["= 0.0300", "< 0.0001"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"colours": {"Placebo": "gren"}}, "not a colour.*Did you mean 'green'"),
        ({"decimals": {"hazard": 2}}, "Did you mean 'hazard_ratio'"),
        ({"rates": "percentage"}, "Did you mean 'percent'"),
        ({"not_estimable": "0"}, "blank or a number"),
    ],
)
def test_a_wrong_style_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        style(**keys)


def test_nothing_in_the_appendix_bypasses_the_style(tmp_path):
    """With six or more decimals for each kind of number, any in the usual style stands out."""
    data = pd.read_csv(DATA / "veterans" / "veterans.csv")[::4]
    data.loc[(data.treatment == "Test") & (data.days > 60), "died"] = 0
    keys = """
        subgroups = "prior_therapy"
        covariates = "karnofsky"
        adjust = "karnofsky"
        margin = 1.5
        coverage_replicates = 200
    """
    sections = "['side-by-side', 'comparison', 'coverage']"
    settings = analysis(more=keys, sections=sections).replace("at = [90]", "at = [90, 900]")
    report = """
        not_estimable = "n.e."
        rates = "percent"
        decimals = { hazard_ratio = 6, p_value = 7, statistic = 8 }
        colours = { Test = "#abcdef" }
    """
    settings = settings.replace('"greenwood-log-log"', '"greenwood-log-log", "peto", "wald"')
    stored = stored_of(
        write_study(tmp_path, settings, report=report, data=data.to_csv(index=False))
    )
    view, texts = stored.analyses[0], []
    for numbered in outputs_in(view):
        for block in content(view, numbered):
            if isinstance(block, Figure):
                with styled():
                    drawing = svg(block.draw())
                texts += [block.alt, *block.notes, *(t for t in texts_of(drawing) if "(" in t)]
                assert b"#abcdef" in drawing or numbered.output.name != "kaplan-meier"
            elif isinstance(block, Table) and "oefficient" not in block.caption + str(block.notes):
                cells = (cell for row in block.rows for cell in row.cells)
                texts += [*block.notes, *(getattr(cell, "text", cell) for cell in cells)]
                texts += [heading.text for heading in block.headings]
    text = "\n".join([*texts, *(each.text for each in LEAD.blocks(view))])
    assert "n.e.: not estimable" in text
    assert re.search(r"\d\.\d% \(", text)
    assert re.findall(r".*(?:\bNE\b|\b[01]\.\d{3,4}\b).*", text) == []
