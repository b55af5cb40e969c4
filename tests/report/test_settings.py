"""What `[[output]]` asks for, and the mistakes that stop a run before it writes."""

import json

import pytest

from reportgen.analysis.prepared import prepare
from reportgen.errors import InputError
from reportgen.load import load_study
from reportgen.outputs.report.kinds import KINDS
from reportgen.pipeline import stages
from reportgen.pipeline.inputs import inputs_of
from reportgen.pipeline.outputs import planned_outputs
from reportgen.shipped import DATA
from reportgen.study.read import open_source
from tests.report.studies import analysis, made, output, text_of, write_study
from tests.support import run_command

POPULATIONS = """
[[population]]
name = "all"
title = "All subjects"
[[population]]
name = "prior"
title = "Prior therapy"
where = { prior_therapy = "Yes" }
"""


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([output("summary", "number = '1.1'"), output("listing", "number = 1.1")], "number 1.1,"),
        ([output("summary", "file = 'T-os'"), output("listing", "file = 't-OS'")], "file 't-OS'"),
        ([output("summary", "file = 'All-Outputs'")], "binds all the outputs"),
        ([output("summary", "file = '../t'")], "leaves the folder"),
        ([output("summary", r"file = 'a\..\..\t'")], "leaves the folder"),
        ([output("summary", "file = '/t'")], "leaves the folder"),
        ([output("summary", "file = 'C:t'")], "leaves the folder"),
        ([output("summary", "file = 'tables/Aux.1'")], "Windows reserves"),
        ([output("summary", "file = 't?'")], "may not"),
        ([output("summary", "file = 't.'")], "ends with a space, a point"),
        ([output("summary", "file = 't.rtf'")], "leave the ending off"),
        ([output("kaplan-meyer")], "Did you mean 'kaplan-meier'"),
        ([output("os/rates-by-methods")], "Did you mean 'rates-by-method'"),
        ([output("os/rates-by-method")], "'os' has no rates-by-method output"),
        ([output("pfs/summary")], "no analysis 'pfs'"),
        ([output("summary", "analysis = 'oss'")], "Did you mean 'os'"),
        ([output("summary", "rows = ['medians']")], "no row 'medians'. Did you mean 'median'"),
        ([output("summary", "labels = { event = 'x' }")], "Did you mean 'events'"),
        ([output("summary", "ticks = 6")], "'summary' takes no ticks"),
        ([output("summary", formats="['png']")], "png is a format for figures"),
        ([output("summary", formats="['rft']")], "Did you mean 'rtf'"),
        ([output("forest")], "Name its `subgroups`"),
        ([output("incidence")], "competing_values"),
        ([output("kaplan-meier", "range = [9, 3]")], "the lower one first"),
        ([output("kaplan-meier", "ticks = 0.5")], "Take a longer step"),
        (
            [analysis("b", "subgroups = 'cell_type'"), output("forest", "range = [2, 3]")],
            "take in 1",
        ),
        ([analysis("b"), output("summary", "number = '2a'")], "cannot be counted on"),
        (["footnotes = ['x']"], r"wrong place. Put it under \[\[output\]\]"),
        ([output("summary", "alpha = 0.05")], r"levels = \[0.95\]"),
        ([output("summary", "title = 'x'")], "Write titles"),
        ([output("summary", "analysis = ''")], "no analysis ''"),
        ([output("kaplan-meier", "range = [0, 9]\nticks = [90, 180]")], "none of the ticks"),
        (["population = 'itt'"], "Write populations"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(tmp_path, tables, message):
    study = write_study(tmp_path, analysis(), *tables)
    with pytest.raises(InputError, match=message):
        made(study)
    assert [path.name for path in (tmp_path / "build").glob("*")] in ([], [".reportgen"])


@pytest.mark.parametrize("stage", [stages.compute, stages.build])
def test_the_other_stages_stop_too_and_tell_every_mistake(tmp_path, stage):
    study = write_study(
        tmp_path, analysis(), output("nothing"), output("summary", "limits = false")
    )
    with pytest.raises(InputError, match=r"(?s)2 problems.*number 1: .*number 2: "):
        stage(open_source(study), tmp_path / "build")
    assert not (tmp_path / "build").exists()


def test_one_output_for_each_analysis_is_numbered_on(tmp_path):
    each = "number = '14.2.09'\nfile = 'tables/t'\ntitles = 'Efficacy {x}'\nrows = 'events'"
    endpoint = "analysis = 'os'\nnumber = 'Listing 16.1'\nfootnotes = 'Of {population}.'"
    files = made(
        write_study(
            tmp_path, POPULATIONS, analysis(), output("summary", each), output("listing", endpoint)
        )
    )
    index = json.loads(files["index.json"])["outputs"]
    assert [(each["label"], each["files"]) for each in index] == [
        ("Table 14.2.09", ["tables/t-os-all.html"]),
        ("Table 14.2.10", ["tables/t-os-prior.html"]),
        ("Listing 16.1", ["l-16-1.html"]),
        ("Listing 16.2", ["l-16-2.html"]),
    ]
    assert index[1]["titles"] == ["Efficacy {x}", "Overall survival", "Prior therapy"]
    assert "Of Prior therapy." in text_of(files["l-16-2.html"])


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (["{title}"], ("Overall survival", "Prior therapy")),
        (["Deaths", "{population}"], ("Deaths", "Prior therapy")),
        (["Overall Survival"], ("Overall Survival", "Prior therapy")),
        (["Table of {analysis}"], ("Table of os-prior",)),
    ],
)
def test_titles_tell_the_populations_apart_and_say_nothing_twice(tmp_path, typed, printed):
    study = write_study(tmp_path, POPULATIONS, analysis(), output("summary", f"titles = {typed}"))
    source = open_source(study)
    trials = [prepare(subjects, 1) for subjects in load_study(source)]
    assert planned_outputs(inputs_of(source), trials)[1].titles == printed


def test_a_row_that_no_analysis_computes_is_pointed_out(tmp_path, capsys):
    rows = "rows = ['median', 'wilcoxon', 'cox-stratified', 'cox-adjusted']"
    made(
        write_study(tmp_path, analysis(), analysis("b", "adjust = 'age'"), output("summary", rows))
    )
    wilcoxon, stratified = (line for line in capsys.readouterr().err.split("\n") if "check" in line)
    assert "'wilcoxon' is not computed" in wilcoxon and "analysis's tests" in wilcoxon
    assert "'cox-stratified'" in stratified and "analysis's strata" in stratified


def test_three_decimals_of_a_percentage_are_pointed_out(tmp_path, capsys):
    made(write_study(tmp_path, analysis(), report="rates = 'percent'\ndecimals = { rate = 3 }"))
    assert "as in 75.294%. For 75.3%, write rate = 1." in capsys.readouterr().err


def test_the_command_lists_identifiers_and_writes_nothing(tmp_path):
    study = write_study(tmp_path, analysis(sections="['side-by-side']"))
    lines = run_command("outputs", study, "--format", "csv").stdout.splitlines()
    assert "os/summary,table,Table 1.1,Summary" in lines
    names = [line.partition(",")[0] for line in lines]
    assert {"overview", "os/listing", "os/rates-by-method"} <= set(names)
    assert "os/forest" not in names
    assert sorted(path.name for path in tmp_path.iterdir()) == ["study.toml", "trial.csv"]


def test_a_colour_for_no_group_is_pointed_out(tmp_path, capsys):
    made(write_study(tmp_path, analysis(), report="colours = { Standart = 'navy' }"))
    assert "no group is called 'Standart'. Did you mean 'Standard'?" in capsys.readouterr().err


def test_the_colon_example_has_every_kind():
    source = open_source(DATA / "colon" / "study.toml")
    trials = [prepare(subjects, 1) for subjects in load_study(source)]
    planned = planned_outputs(inputs_of(source), trials)
    assert {each.kind for each in planned} == {*KINDS, "quantile-by-method"}
    incidence = [each.analyses for each in planned if each.kind == "incidence"]
    assert incidence == [("ttr-fas",), ("ttr-nodes",)]
