"""What each kind of output prints. The veterans' values are R's, with Breslow's ties."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

from reportgen.analysis.counts import life_table_rows
from reportgen.analysis.curves import counts_at
from reportgen.outputs.figures.canvas import Frame
from reportgen.outputs.figures.forest import forest_pages, forest_plot
from reportgen.outputs.figures.kaplan_meier import kaplan_meier
from reportgen.outputs.figures.style import styled
from reportgen.shipped import DATA
from reportgen.stats.life_table import life_table
from tests.appendix.pages import stored_of
from tests.report.studies import (
    analysis,
    lines_of,
    made,
    output,
    rows_of,
    text_of,
    write_study,
)

VETERANS = pd.read_csv(DATA / "veterans" / "veterans.csv")
BRIEF = {"methods": ["greenwood-log-log"], "sections": []}


def view_of(folder, data=None, report="", **settings):
    study = write_study(folder, analysis(), report=report, data=data)
    return stored_of(study, **settings).analyses[0]


def test_a_summary_has_the_chosen_rows_in_order_with_their_labels(tmp_path):
    keys = """
        rows = ["hazard-ratio", "median", "events", "rates"]
        labels = { events = "Deaths", hazard-ratio = "HR", landmarks = "By {time}", times = "Days" }
    """
    style = "bound = []\nrates = 'percent'\ndecimals = { hazard_ratio = 2, percent = 0 }"
    study = write_study(
        tmp_path, analysis(more="strata = 'cell_type'"), output("summary", keys), report=style
    )
    assert rows_of(made(study)["t-1.html"]) == [
        ["", "Standard (N = 69)", "Test (N = 68)"],
        ["Against the Standard group"],
        ["HR (95% CI)", "—", "1.02 (0.71, 1.45)"],
        ["HR, stratified (95% CI)", "—", "1.18 (0.80, 1.74)"],
        ["Days"],
        ["Median (95% CI)", "103 (54, 126)", "52.5 (43, 90)"],
        ["Deaths", "64 (93%)", "64 (94%)"],
        ["By 90 days"],
        ["Event-free rate (95% CI)", "54.7% (42.2%, 65.6%)", "38.0% (26.6%, 49.4%)"],
    ]


def test_a_test_of_all_groups_does_not_pass_for_the_middle_group_s(tmp_path):
    keys = analysis().replace('"treatment"', '"cell_type"').replace('"Standard"', '"large"')
    page = made(write_study(tmp_path, keys, output("summary", "rows = 'log-rank'")))["t-1.html"]
    assert rows_of(page)[-1][1] == "25.404 (<0.0001) for all groups"


def test_the_overview_has_a_row_for_each_analysis_and_says_where_one_differs(tmp_path):
    other = analysis("b", "levels = 0.9\nstrata = 'cell_type'").replace(
        "Overall survival", "Second"
    )
    page = made(write_study(tmp_path, analysis(), other, output("overview")))["t-1.html"]
    first, second = rows_of(page)[-2:]
    assert first == [
        *("Overall survival", "64 / 68", "64 / 69", "52.5 (43, 90)", "103 (54, 126)"),
        *("1.016 (0.713, 1.448)", "0.9277"),
    ]
    assert second[-2:] == ["1.180 (0.852, 1.634)", "0.4022"]
    assert "The confidence level is 90%." in text_of(page)
    assert "not estimable" not in text_of(page)


def test_a_listing_has_every_subject_with_the_outcome_and_its_reason(tmp_path):
    data = (
        "USUBJID,TRTP,PARAMCD,AVAL,CNSR,EVNTDESC,CNSDTDSC\n"
        "007,A,T,5,0,Relapse,\n<b>,B,T,7,1,,Last visit\n9,A,T,2,2,Death,\n10,B,T,3,1,Withdrew,\n"
    )
    tables = "[[analysis]]\ncompeting_values = 2\nunit = 'days'\n", output("listing")
    page = made(write_study(tmp_path, *tables, data=data))["l-1.html"]
    assert [row for row in rows_of(page) if row[0] != "Subject"] == [
        ["007", "5", "Event", "Relapse"],
        ["9", "2", "Competing event", "Death"],
        ["<b>", "7", "Censored", "Last visit"],
        ["10", "3", "Censored", "Withdrew"],
    ]
    assert "B (N = 2)" in text_of(page)


def test_a_table_of_the_appendix_by_its_identifier(tmp_path):
    tables = analysis(sections="['side-by-side']"), output("os/quantile-by-method")
    page = made(write_study(tmp_path, *tables, report="bound = []\ncutoff = '1980-01-31'"))[
        "t-1.html"
    ]
    assert "126" in text_of(page)
    assert b"<title>Table 1. Overall survival. Median time (days)" in page
    assert "Source: trial.csv; Data cut-off: 1980-01-31; Study file: study.toml" in text_of(page)


def test_the_kaplan_meier_figure_follows_the_plan(tmp_path):
    view = view_of(tmp_path, report="colours = { Test = 'navy' }", strata="cell_type")
    frame = Frame(ticks=(100,), range=(0, 300), failure=True, cumulative_events=True, limits=False)
    with styled():
        figure = kaplan_meier(view, view.groups, frame)
    lines, (axes,) = lines_of(figure), figure.axes
    assert ["Standard", "64 / 69", "103 (54, 126)", "Reference"] in lines
    assert ["Test", "64 / 68", "52.5 (43, 90)", "1.180 (0.800, 1.739)", "0.4022"] in lines
    ticks = [0, 100, 200, 300]
    for arm, own in VETERANS.groupby("treatment"):
        assert [arm, *(str(sum(own.days >= tick)) for tick in ticks)] in lines
        assert [arm, *(str(own.died[own.days <= tick].sum()) for tick in ticks)] in lines
    assert (list(axes.get_xticks()), axes.get_xlim()) == (ticks, (0, 300))
    curve = axes.lines[2]
    assert to_hex(curve.get_color()) == "#000080"
    assert (curve.get_ydata()[0], curve.get_ydata()[-1]) == (0, 1)
    assert len(axes.collections) == 2  # the medians' guides, and no shading


@given(
    st.lists(st.tuples(st.integers(0, 12), st.booleans()), min_size=1, max_size=15),
    st.lists(st.integers(0, 14), min_size=1, max_size=5),
)
def test_counts_under_the_axis_are_those_of_the_subjects(subjects, ticks):
    tenths, event = map(np.array, zip(*subjects, strict=True))
    table = life_table_rows("all", life_table(tenths * 0.1, event))  # 3 * 0.1 is above 3 / 10
    at_risk, events = counts_at(table, [tick / 10 for tick in ticks])
    assert at_risk.tolist() == [sum(tenths >= tick) for tick in ticks]
    assert events.tolist() == [sum(event & (tenths <= tick)) for tick in ticks]


def test_the_forest_plot_prints_each_arm_and_which_side_favours_it(tmp_path):
    view = view_of(tmp_path, subgroups="prior_therapy")
    (rows,) = forest_pages(view)
    with styled():
        lines = lines_of(forest_plot(view, rows))
        turned = lines_of(forest_plot(view, rows, Frame(lower_is_better=False)))
    assert lines[0] == ["Test", "Standard"]
    assert ["All subjects", "64 / 68", "52.5", "64 / 69", "103", "1.016 (0.713, 1.448)"] in lines
    assert ["Yes", "17 / 19", "84", "20 / 21", "82", "0.676 (0.344, 1.330)"] in lines
    assert ["prior_therapy", "Interaction p = 0.0884"] in lines
    assert lines[-1] == ["← Favours Test", "Favours Standard →"]
    assert turned[-1] == ["← Favours Standard", "Favours Test →"]


def test_with_strata_the_forest_plot_has_the_main_ratio_too_and_says_which_is_which(tmp_path):
    keys = analysis(more="strata = 'cell_type'\nsubgroups = 'prior_therapy'")
    forest = output("forest", "orientation = 'landscape'")
    page = text_of(made(write_study(tmp_path, keys, forest))["f-1.html"])
    assert "All subjects, unstratified 64 / 68 52.5 64 / 69 103 1.016 (0.713, 1.448)" in page
    assert "All subjects, stratified 1.180 (0.800, 1.739)" in page
    assert "Stratified: by cell_type." in page


def test_a_long_forest_plot_goes_on_over_pages_and_loses_no_row(tmp_path):
    data = VETERANS.assign(site=[f"Site {n % 45:02}" for n in range(len(VETERANS))])
    view = view_of(tmp_path, data.to_csv(index=False), subgroups=["cell_type", "site"])
    frame = Frame(9, 4)
    pages = forest_pages(view, frame)
    values = [row["value"] for rows in pages for row in rows]
    assert values == ["", *sorted(set(data.cell_type)), *sorted(set(data.site))]
    with styled():
        figures = [forest_plot(view, rows, frame) for rows in pages[-2:]]
    assert all(figure.get_figheight() <= 4 for figure in figures)
    assert all(lines_of(figure)[0] == ["Test", "Standard"] for figure in figures)
    assert len({figure.axes[0].get_xlim() for figure in figures}) == 1


@pytest.mark.parametrize("width", [6.4, 9.4])
def test_long_names_neither_overlap_nor_leave_the_figure(tmp_path, width):
    arms = {
        "Standard": "Investigator's choice of standard chemotherapy",
        "Test": "WONDERMAB 1200 mg every three weeks with carboplatin and paclitaxel",
    }
    data = VETERANS.replace(arms | {"Yes": "One or more earlier lines of systemic therapy"})
    view = view_of(
        tmp_path, data.to_csv(index=False), reference=arms["Standard"], subgroups="prior_therapy"
    )
    with styled():
        for figure in (
            kaplan_meier(view, view.groups, Frame(width, 5, ticks=(20,), cumulative_events=True)),
            forest_plot(view, forest_pages(view)[0], Frame(width, 5)),
        ):
            figure.set_dpi(300)  # so that hinting does not widen the text
            FigureCanvasAgg(figure).draw()
            drawn = [*figure.texts, *figure.axes[0].get_xticklabels(), figure.axes[0].yaxis.label]
            boxes = [(t, t.get_window_extent().padded(-2)) for t in drawn if t.get_text()]
            for position, (text, box) in enumerate(boxes):
                assert all(figure.bbox.contains(*corner) for corner in box.corners()), text
                assert [t for t, other in boxes[:position] if box.overlaps(other)] == [], text


@pytest.mark.parametrize(
    "rows",
    [
        "A,1,0,x A,2,0,y B,3,0,x B,4,0,y",  # no events
        "A,5,1,x",  # one subject
        "A,0,1,x A,0,1,y B,0,1,x",  # no time passes, and a subgroup lacks an arm
        " ".join(f"Arm {n},{n + 1},1,x".replace(" ", "_") for n in range(9)),
    ],
    ids=["no-events", "one-subject", "all-zero", "nine-arms"],
)
def test_degenerate_data_give_every_output(tmp_path, rows):
    data = "arm,time,event,site\n" + rows.replace(" ", "\n")
    keys = "[[analysis]]\ngroup = 'arm'\ntime = 'time'\nevent = 'event'\nevent_values = 1\n"
    kinds = ("summary", "kaplan-meier", "forest", "overview", "listing")
    study = write_study(tmp_path, keys + "subgroups = 'site'\n", *map(output, kinds), data=data)
    pages = [text_of(page) for name, page in made(study).items() if name.endswith(".html")]
    assert len(pages) == len(kinds)
    assert not any(re.search(r"\b(nan|inf|None)\b", page) for page in pages)
