"""Coverage in trials like this one: the stored table, and what the appendix says of it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

from reportgen.analysis.coverage import coverage, plan_group
from reportgen.analysis.prepared import prepare
from reportgen.analysis.stored import RESULTS, Stored, store
from reportgen.cli.app import make_app
from reportgen.load import load_frame
from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.appendix.coverage.misses import MISSES
from reportgen.outputs.document import Paragraph, Table
from reportgen.outputs.held_level import held_level
from reportgen.simulate.blocks import simulate
from reportgen.simulate.fitted import fit_group
from reportgen.simulate.table import with_marks
from reportgen.study.model import Analysis, Study
from tests.support import PLACEBO, SIX_MP, parse, table_of

FEW = ("greenwood-log", "beta-product", "brookmeyer-crowley")


def frame_of(**groups):
    parts = [
        pd.DataFrame(dict(zip(("time", "event"), parse(times), strict=True)) | {"arm": name})
        for name, times in groups.items()
    ]
    return pd.concat(parts, ignore_index=True)


def trial_of(frame, **keys):
    keys = {"methods": FEW, "sections": "coverage", "unit": "weeks", **keys}
    analysis = Analysis(time="time", event="event", group="arm", **keys)
    return prepare(load_frame(frame, analysis)[0], seed=1)


def files_of(frame, **keys):
    return store(Study(data={"file": "-"}), {}, [trial_of(frame, **keys)])


def section_of(frame, **keys):
    view = Stored(files_of(frame, **keys).__getitem__).analyses[0]
    blocks = chapter(view).blocks[-1].blocks
    text = " ".join(each.text for each in blocks if isinstance(each, Paragraph))
    return view, text, [each for each in blocks if isinstance(each, Table)]


def continuous(n):
    life, follow = np.random.default_rng(1).exponential(size=(2, n))
    return pd.DataFrame({"time": np.minimum(life, follow), "event": life <= follow, "arm": "A"})


LEUKEMIA = frame_of(MP=SIX_MP, Placebo=PLACEBO)


def test_an_uncensored_group_has_the_exact_binomial_errors():
    table = coverage(trial_of(frame_of(Placebo=PLACEBO), at=10)).tables["coverage"]
    (row,) = table.query("estimand == 'survival' and method == 'beta-product'").itertuples()
    k = np.arange(22)
    limits = [stats.binomtest(int(each), 21).proportion_ci() for each in k]
    holds = [low <= row.truth <= high for low, high in limits]
    exact = stats.binom.pmf(k, 21, row.truth) @ holds
    assert row.coverage == pytest.approx(exact, abs=4 * row.coverage_se)


def test_rounding_alone_does_not_spoil_the_coverage_of_a_large_trial():
    frame = continuous(1000).assign(time=lambda each: np.ceil(each["time"] * 4))
    trial = trial_of(frame, at=[1, 2.5])
    table = coverage(trial).tables["coverage"]
    assert (table["coverage"] > 0.93).all()
    assert table.query("estimand == 'quantile'")["truth"].unique().tolist() == [
        trial.quantile("A", 0.5)
    ]


def test_it_marks_what_the_literature_finds_wrong():
    methods = ("emerson", "beta-product", "greenwood-log-log")
    table = coverage(trial_of(continuous(600), methods=methods, at=())).tables["coverage"]
    assert table[table["coverage_marked"]]["method"].tolist() == ["emerson"]


def test_marks_follow_the_binomial_test():
    table = coverage(trial_of(LEUKEMIA, at=10)).tables["coverage"].iloc[[0, 0]]
    most = stats.binom.isf(0.001, 2000, 0.025)
    table = table.assign(error_low=[most / 2000, (most + 1) / 2000]).reset_index(drop=True)
    assert with_marks(table)["error_low_marked"].tolist() == [False, True]
    assert not with_marks(table, one_sided=["MP"])["error_low_marked"].any()


def test_it_changes_no_result_and_ignores_the_order_of_rows():
    files = files_of(LEUKEMIA)
    assert files[RESULTS] == files_of(LEUKEMIA, sections=())[RESULTS]
    shuffled = files_of(LEUKEMIA.sample(frac=1, random_state=1), groups=["MP", "Placebo"])
    assert shuffled["tables/main/coverage.csv"] == files["tables/main/coverage.csv"]


def test_the_tables_print_the_stored_rates_and_shade_those_marked():
    view, text, tables = section_of(LEUKEMIA, at=[10, 30], methods=(*FEW, "bootstrap"))
    assert "trials: 2,000" in text
    assert "step: 1 week" in text
    assert "Left out for cost: " in text
    assert "Bootstrap" in text
    assert "Follow-up of Placebo ends before 30 weeks" in text
    (stored,) = view.table("coverage", scenario="MP", at=10, method="greenwood-log").itertuples()
    cell = tables[1].rows[2].cells[1]
    assert float(cell.text) == pytest.approx(100 * stored.coverage, abs=0.0501)
    assert cell.shaded
    assert stored.coverage < 0.92


def test_a_median_beyond_follow_up_is_stated_and_open_intervals_hold_it():
    view, text, _ = section_of(frame_of(A="1 2 3 " + "9+ 10+ " * 20))
    assert "The median of A lies beyond follow-up" in text
    medians = view.table("coverage", estimand="quantile")
    assert (medians[["coverage", "unbounded"]] > 0.99).all(axis=None)


@pytest.mark.parametrize(
    ("groups", "keys", "said", "figures"),
    [
        ({"A": "1+ 2+ 3+"}, {}, "No coverage was simulated for A: it has no event", 0),
        ({"A": "1+ 2+ 3+", "B": "5", "C": "0 0 0", "D": "2 2 2+"}, {}, "all its times are 0", 1),
        ({"A": SIX_MP}, {"at": range(0, 21, 2)}, "only 0, 4, 10, 16 and 20 were considered", 1),
        ({"A": SIX_MP, "B": PLACEBO, "C": "1 2"}, {"sides": "lower"}, "rounded up", 1),
    ],
)
def test_awkward_trials(groups, keys, said, figures):
    view, text, _ = section_of(frame_of(**groups), coverage_replicates=100, **keys)
    assert said in text
    assert len([each.draw() for each in MISSES.blocks(view)]) == figures


def rising_hazard():
    """Weibull lifetimes whose true S(2.5) is 0.984. The log-log interval covers 0.296."""
    times = stats.weibull_min.ppf((np.arange(30) + 0.5) / 30, 3, scale=10).round(2)
    return pd.DataFrame({"time": times, "event": 1, "arm": "A"})


def test_a_landmark_with_too_few_events_before_it_gets_no_figure():
    view, text, _ = section_of(rising_hazard(), at=[2.5, 5, 5.46], methods=["greenwood-log-log"])
    assert view.table("coverage", estimand="survival")["at"].tolist() == [5.46]
    assert "to support a figure for A at 2.5 weeks and 5 weeks" in text
    assert held_level(view, "A", "survival", 2.5).reason == "too few events"
    assert held_level(view, "A", "quantile", 0.5).verdict == "held"


def test_the_command_says_so_too(tmp_path):
    rising_hazard().to_csv(tmp_path / "data.csv", index=False)
    keys = 'time = "time"\nevent = "event"\nat = [2.5]\nmethods = ["greenwood-log-log"]'
    (tmp_path / "study.toml").write_text(f'[data]\nfile = "data.csv"\n[[analysis]]\n{keys}')
    done = CliRunner().invoke(make_app(), ["simulate", str(tmp_path / "study.toml")])
    assert done.exit_code == 0
    assert "survival" not in done.stdout
    assert "no coverage is given at 2.5: with fewer than 5 events" in done.stderr


@pytest.mark.parametrize("convention", ["sas", "r"])
def test_a_late_landmark_is_judged_among_the_trials_that_reach_it(convention):
    view, _, tables = section_of(frame_of(MP=SIX_MP), at=35, convention=convention)
    rows = view.table("coverage", estimand="survival").set_index("method")
    beta, greenwood = rows.loc["beta-product"], rows.loc["greenwood-log"]
    # Each of 21 subjects is at risk at week 35 if it outlives week 34 and is followed that long.
    model = fit_group(table_of(SIX_MP))
    at_risk = model.survival(34) * (1 - model.censored_by[-2])
    assert beta.reached == pytest.approx(1 - (1 - at_risk) ** 21, abs=4 * beta.reached_se)
    assert (beta.judged, greenwood.judged) == (2000, round(2000 * beta.reached))
    assert beta.coverage > 0.95
    assert greenwood.undefined < 0.02
    assert float(tables[1].rows[1].cells[1].text) == pytest.approx(100 * beta.reached, abs=0.0501)


def test_the_verdict_on_the_primary_method():
    view, *_ = section_of(LEUKEMIA, at=[10, 30], primary="greenwood-log")
    assert held_level(view, "MP", "survival", 10).verdict == "fell short"
    assert held_level(view, "Placebo", "survival", 30).reason == "beyond follow-up"
    view = Stored(files_of(LEUKEMIA, sections=()).__getitem__).analyses[0]
    assert held_level(view, "MP", "quantile", 0.5).reason == "not simulated"


@pytest.mark.parametrize(("n", "replicates"), [(25, 2000), (26, 1000), (1000, 1000), (5000, 400)])
def test_the_rule_depends_on_size_alone_and_always_keeps_the_primary_method(n, replicates):
    plan = plan_group(trial_of(continuous(n), methods=None, primary="rothman"), "A", None, False)
    (experiment,) = plan.experiments
    assert experiment.replicates == replicates
    assert "rothman" in experiment.model.methods
    assert ("peto" in plan.facts.costly) == (n > 300)


def test_a_costly_primary_method_gets_fewer_trials():
    _, _, tables = section_of(frame_of(A=SIX_MP), primary="bootstrap", resamples=200, at=())
    assert "200 trials only" in tables[0].notes[-1]


def test_a_large_group_is_left_out_unless_replicates_are_set():
    trial = trial_of(continuous(5001))
    assert "more than 5,000 subjects" in coverage(trial).facts["coverage"]["A"]["left_out"]
    assert plan_group(trial, "A", 100, any_size=True).experiments


@pytest.mark.parametrize("name", ["thomas-grunkemeier", "constrained-beta", "beta-product-mid-p"])
def test_the_shortcuts_change_no_verdict(name):
    (experiment,) = plan_group(trial_of(continuous(50), primary=name), "A", 200, False).experiments
    models = (replace(experiment.model, methods=(name,), shortcuts=each) for each in (True, False))
    quick, full = (simulate([replace(experiment, model=each)]) for each in models)
    assert [row.coverage for row in quick] == [row.coverage for row in full]
    assert quick[0].mean_length == pytest.approx(full[0].mean_length, rel=0.01)
