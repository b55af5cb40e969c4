"""`[defaults]` and `[[population]]`, on a synthetic file."""

import pytest

import reportgen
from reportgen import InputError
from reportgen.load import load_study
from reportgen.study.read import open_source

DATA = "USUBJID,PARAMCD,AVAL,CNSR,DIED,TRTP,PPFL,ANLFL\n" + "".join(
    f"{n},{code},{10 * n + shift},{n % 2},{1 - n % 2},{'AB'[n > 4]},"
    f"{'NY'[n % 4 > 0]},{'NY'[n > 1]}\n"
    for code, shift in (("OS", 5), ("PFS", 0))
    for n in range(1, 9)
)
POPULATIONS = """
[[population]]
name = "itt"
title = "Intent-to-treat population"
[[population]]
name = "pp"
where = { PPFL = "Y" }
"""


@pytest.fixture
def load(tmp_path):
    def load(text, **options):
        (tmp_path / "data.csv").write_text(DATA)
        (tmp_path / "study.toml").write_text('[data]\nfile = "data.csv"\n' + text)
        loaded = load_study(open_source(tmp_path / "study.toml", options))
        return {each.analysis.name: each for each in loaded}

    return load


def test_each_analysis_runs_in_each_of_its_populations(load, tmp_path):
    found = load(
        POPULATIONS
        + '[[analysis]]\nname = "os"\ntitle = "Death"\nwhere = { PARAMCD = "OS" }\n'
        + '[[analysis]]\nname = "pfs"\nwhere = { PARAMCD = "PFS" }\npopulations = "pp"\n'
    )
    assert {name: len(each.time) for name, each in found.items()} == {
        "os-itt": 8,
        "os-pp": 6,
        "pfs-pp": 6,
    }
    assert found["os-itt"].analysis.heading == "Death (Intent-to-treat population)"
    table = reportgen.analyze(tmp_path / "study.toml", methods="greenwood-log").table
    assert list(table["analysis"].unique()) == list(found)


def test_parameters_that_the_file_supplies_do_too(load):
    assert list(load(POPULATIONS)) == ["OS-itt", "OS-pp", "PFS-itt", "PFS-pp"]


def test_an_analysis_wins_over_the_defaults_and_an_option_over_both(load):
    text = """
[defaults]
reference = "B"
at = [20]
censor = "CNSR"
where = { ANLFL = "Y" }
[[analysis]]
where = { PARAMCD = "OS" }
[[analysis]]
where = { PARAMCD = "PFS" }
at = [30]
event = "DIED"
group = ""
"""
    first, second = (each.analysis for each in load(text).values())
    assert (first.reference, first.at, first.censor) == ("B", (20,), "CNSR")
    assert (second.reference, second.at, second.censor) == (None, (30,), None)
    assert [len(each.time) for each in load(text).values()] == [7, 7]
    assert [each.analysis.at for each in load(text, at=[5]).values()] == [(5,), (5,)]


def test_filters_on_one_column_must_both_hold(load):
    found = load(POPULATIONS + '[[analysis]]\nwhere = { PARAMCD = "OS", ppfl = ["Y", "N"] }')
    assert [len(each.time) for each in found.values()] == [8, 6]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[defaults]\nlevls = 0.9\n[[analysis]]\n[[analysis]]", r"in \[defaults\].*'levels'"),
        ("[defaults]\nlevels = 95", r"levels in \[defaults\].*write 0.95"),
        (POPULATIONS + '[[analysis]]\npopulations = "it"', "Did you mean 'itt'"),
        (POPULATIONS + '[[population]]\nname = "ITT"', "more than one"),
        (POPULATIONS + '[[analysis]]\nwhere = { PPFL = "N" }', "no value of PPFL in common"),
        ('[[population]]\nname = "x"\nwhere = { SAFFL = "Y" }', "SAFFL"),
    ],
)
def test_slips_are_explained(load, text, said):
    with pytest.raises(InputError, match=said):
        load(text)
