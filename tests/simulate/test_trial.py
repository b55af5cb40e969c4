"""Coverage in trials like this one: the stored table, and what the appendix says of it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reportgen.analysis.coverage import coverage, plan_group
from reportgen.analysis.prepared import prepare
from reportgen.analysis.stored import RESULTS, Stored, store
from reportgen.load import load_frame
from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.appendix.coverage import COVERAGE_PLOT
from reportgen.outputs.document import Paragraph, Table
from reportgen.simulate.table import with_marks
from reportgen.study.model import Analysis, Study
from tests.support import PLACEBO, SIX_MP, parse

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
    cell = tables[1].rows[1].cells[1]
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
        ({"A": SIX_MP}, {"at": range(0, 21, 2)}, "only 0, 4, 10, 16 and 20 were", 1),
        ({"A": SIX_MP, "B": PLACEBO, "C": "1 2"}, {"sides": "lower"}, "rounded up", 2),
    ],
)
def test_awkward_trials(groups, keys, said, figures):
    view, text, _ = section_of(frame_of(**groups), coverage_replicates=100, **keys)
    assert said in text
    assert len(COVERAGE_PLOT.blocks(view)) == figures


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
