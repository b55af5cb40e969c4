"""Published coverage and error rates, checked through the simulator."""

from collections.abc import Iterator, Sequence
from math import isnan
from typing import Any, NamedTuple

from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.simulation import open_simulation
from reportgen.simulate.blocks import simulate
from reportgen.simulate.published import compare
from reportgen.stats.arrays import TOLERANCE
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.numbers import percent, short
from reportgen.validate.checks import Check, failure


class Run(NamedTuple):
    """One scenario of a shipped design, with fewer trials than `make reproduce` takes."""

    source: str
    design: str
    scenario: str
    replicates: int
    methods: Sequence[str] = ()
    left_out: Sequence[str] = ()  # measures


RUNS = (
    Run("slud-coverage", "slud-1984", "Weib(1, 1.5) / unif(0, 4.5)", 2000),
    Run(
        "fay-simulation",
        "fay-2013",
        "size",
        10_000,
        (
            "greenwood-log",
            "greenwood-log-modified",
            "borkowf-log",
            "borkowf-log-shrink",
            "strawderman-wells",
            "thomas-grunkemeier",
            "constrained-beta",
            "binomial",
            "beta-product",
        ),
    ),
    Run(
        "chen-chang-simulation",
        "chen-chang-2007",
        "I, one covariate",
        1000,
        ("chen-chang-unstratified", "chen-chang-stratified"),
        left_out=("mean_length",),
    ),
)


def simulated_checks() -> list[Check]:
    checks: list[Check] = []
    for run in RUNS:
        try:
            checks += _checks(run)
        except Exception as raised:  # whatever stops a simulation belongs in the report
            checks.append(_stopped(run, raised))
    return checks


def _stopped(run: Run, raised: Exception) -> Check:
    return Check(
        source=run.source,
        subject=run.design,
        method=None,
        item=run.scenario,
        quantity="",
        reference="",
        tolerance=0,
        error=failure(raised),
    )


def _checks(run: Run) -> Iterator[Check]:
    simulation = open_simulation(run.design, run.replicates, None, run.methods)
    assert simulation.design is not None
    rows = simulate([each for each in simulation.experiments if each.scenario == run.scenario])
    for cell in compare(run.design, simulation.design, rows).to_dict("records"):
        if cell["measure"] in run.left_out:
            continue
        printed, corrected = (cell[key].removesuffix("%") for key in ("printed", "corrected"))
        exact = cell["scenario"] != run.scenario
        trials = "" if exact else f", {run.replicates:,} trials"
        yield Check(
            source=run.source,
            subject=f"Table {cell['table']}{trials}",
            method=ONE_SAMPLE.get(cell["method"]) or PROCEDURES[cell["method"]],
            item=_item(cell, exact),
            quantity=cell["measure"],
            reference=printed,
            corrected=corrected,
            computed=float(corrected or printed) + cell["gap"],
            tolerance=cell["allowed"] + TOLERANCE,
        )


def _item(cell: dict[Any, Any], exact: bool) -> str:
    n, at, level, measure = (cell[key] for key in ("n", "at", "level", "measure"))
    if isnan(n):
        return f"{measure}, {percent(level)}"
    if measure.startswith("error"):
        return f"at {short(at)}"
    size = f"{cell['given'] or f'{short(n)} subjects'}, {percent(level)}"
    return size if exact else f"{size}, {measure.replace('_', ' ')}"
