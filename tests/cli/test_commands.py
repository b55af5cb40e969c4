import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from reportgen.cli.app import make_app
from reportgen.errors import InputError
from reportgen.shipped import DATA
from tests.support import run_command

LEUKEMIA = DATA / "leukemia" / "leukemia.csv"
COLUMNS = ["--time", "weeks", "--event", "relapse", "--group", "treatment"]


def analyze(*arguments):
    done = run_command("analyze", *arguments, "--format", "csv")
    assert done.returncode == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout))


def medians(table, method):
    rows = table.query("estimand == 'quantile' and at == 0.5 and method == @method")
    return {row.group: (row.estimate, row.lower, row.upper) for row in rows.itertuples()}


def test_analyze_prints_what_build_stores(leukemia_build):
    done = run_command("analyze", DATA / "leukemia" / "study.toml", "--format", "csv")
    assert done.stdout == (leukemia_build / "results.csv").read_text(encoding="utf-8")
    assert done.stderr == ""


def test_a_method_that_does_not_apply_is_mentioned_if_named():
    named = ["--method", "greenwood-log-log", "--method", "binomial", "--method", "wald-adjusted"]
    told = run_command("analyze", DATA / "leukemia" / "study.toml", *named).stderr
    assert "binomial not computed" in told and "wald-adjusted not computed" in told


def test_options_stand_in_for_a_study_file():
    options = ["--where", "treatment=6-MP", "--level", "0.9", "--at", "21", "--convention", "r"]
    table = analyze(LEUKEMIA, *COLUMNS[:4], *options, "--method", "beta-product")
    assert set(table["group"]) == {"all"}
    assert medians(table, "beta-product") == {"all": (23, 13, float("inf"))}  # R's bpcp


def test_json_is_strict_and_the_table_is_readable():
    arguments = ["analyze", LEUKEMIA, *COLUMNS, "--method", "greenwood-log", "--quantile", "0.75"]
    rows = json.loads(
        run_command(*arguments, "--format", "json").stdout, parse_constant=pytest.fail
    )
    row = next(row for row in rows if row["estimand"] == "quantile")
    assert (row["group"], row["estimate"], row["lower"], row["upper"]) == ("6-MP", None, 23, "inf")
    words = run_command(*arguments).stdout.split()
    assert "NE" in words and "inf" not in words and "nan" not in words


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--method", "emmerson"], "Did you mean 'emerson'"),
        (["--level", "95"], "level"),
        (["--where", "treatment"], "needs a column and a value"),
        (["--primary", "log-rank"], "cannot be `primary`"),
        (["--primary", "binomial"], "potential follow-up"),
        (["--reference", "Plaecbo"], "Placebo"),
    ],
)
def test_a_mistake_gets_one_message_and_status_2(options, said):
    done = run_command("analyze", LEUKEMIA, *COLUMNS, *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr
    assert "Traceback" not in done.stderr


def test_a_filter_that_is_not_an_equality_is_refused():
    with pytest.raises(InputError, match="only COL=V"):
        make_app("analyze")(["analyze", "a.csv", "--where", "AGE>=65"], standalone_mode=False)


def test_help_imports_neither_pandas_nor_scipy():
    command = [sys.executable, "-X", "importtime", "-m", "reportgen", "build", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--event-value" in done.stdout
    assert not {"pandas", "scipy", "numpy"} & set(done.stderr.split())


def test_the_cdisc_pilot_needs_no_options(external):
    table = analyze(external / "cdisc-pilot" / "adtte.xpt")
    found = medians(table, "greenwood-log-log")
    assert found["Xanomeline High Dose"] == (36, 23, 46)
    assert found["Xanomeline Low Dose"] == (33, 27, 48)
    assert pd.isna(found["Placebo"][0])


def test_the_four_arm_trial(external):
    table = analyze(external / "psi-adtte.csv", "--method", "greenwood-log-log")
    assert table.query("estimand == 'subjects'")["estimate"].sum() == 2199
    assert table.query("estimand == 'events'")["estimate"].sum() == 755
    assert medians(table, "greenwood-log-log")["tablemab x 52 weeks"] == (1007, 807, 1159)
