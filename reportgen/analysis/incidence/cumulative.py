"""The cumulative incidence at each landmark, and its difference between groups."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import isnan

import numpy as np

from reportgen.analysis.beyond import beyond_follow_up
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.incidence.curves import incidence_curves
from reportgen.analysis.intervals import one_sided
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Line, Procedure, has_competing
from reportgen.analysis.rows import with_interval
from reportgen.stats.arrays import Bools
from reportgen.stats.contrast import Interval
from reportgen.stats.families import COMPETING_RISKS
from reportgen.stats.incidence.aalen_johansen import (
    Incidence,
    aalen_johansen,
    incidence_difference,
    incidence_limits,
)
from reportgen.stats.points import Points, points_at
from reportgen.stats.sources import Citation

INCIDENCE, COMPETING, DIFFERENCE = "incidence", "competing-incidence", "incidence-difference"


def _at_landmarks(trial: Prepared, group: str) -> tuple[Incidence, Points]:
    causes = trial.causes[group]
    return aalen_johansen(causes), points_at(causes.table, trial.landmarks)


def _beyond(curve: Incidence, points: Points) -> Bools:
    """After a last time that is censored. If nobody is left free of events, the curve stays."""
    return (points.at_risk <= 0) & (points.take(curve.event_free, 1) > 0)


def _rows(trial: Prepared, blank: Result, interval: Interval, beyond: Bools) -> Iterator[Result]:
    for index, time in enumerate(trial.landmarks):
        row = with_interval(replace(blank, at=time), interval, index)
        if not row.reference and not isnan(row.lower):
            row = one_sided(row, trial.settings.sides, top=1)
        yield beyond_follow_up(row, trial.settings) if beyond[0, index] else row


def _incidences(trial: Prepared) -> Findings:
    found, levels = Findings(), trial.settings.levels
    if not trial.landmarks:
        return found
    curves = {group: _at_landmarks(trial, group) for group in trial.tables}
    blank = Result(group="", estimand="", method=AALEN_JOHANSEN.identifier)
    for (group, (curve, points)), level in product(curves.items(), levels):
        swapped = replace(curve, events=curve.competing, competing=curve.events)
        for estimand, cause in ((INCIDENCE, curve), (COMPETING, swapped)):
            limits = incidence_limits(cause, points, trial.two_sided(level))
            interval = Interval(limits.estimate, limits.lower, limits.upper, limits.flags)
            row = replace(blank, group=group, estimand=estimand, level=level)
            rows = _rows(trial, row, interval, _beyond(curve, points))
            for each, error in zip(rows, limits.columns["standard_error"][0], strict=True):
                found.add(each, {"standard_error": error})
    for group, level in product(trial.compared, levels):
        both = curves[group], curves[trial.reference]
        row = replace(blank, group=group, reference=trial.reference, estimand=DIFFERENCE)
        beyond = np.logical_or(*(_beyond(*each) for each in both))
        interval = incidence_difference(*both, level)
        found.results += _rows(trial, replace(row, level=level), interval, beyond)
    return found


AALEN_JOHANSEN = Procedure(
    identifier="aalen-johansen",
    name="Cumulative incidence, Aalen–Johansen",
    family=COMPETING_RISKS,
    sources=("aalen-johansen-1978", "aalen-1978"),
    citations={
        "aalen-johansen-1978": Citation(
            "Aalen and Johansen (1978)",
            "Aalen OO, Johansen S (1978). An empirical transition matrix for non-homogeneous "
            "Markov chains based on censored observations. Scandinavian Journal of Statistics 5, "
            "141–150.",
        ),
        "aalen-1978": Citation(
            "Aalen (1978)",
            "Aalen O (1978). Nonparametric estimation of partial transition probabilities in "
            "multiple decrement models. Annals of Statistics 6, 534–545.",
        ),
    },
    definition=(
        "At each time, $F$ rises by the chance of being free of both events until then, times the "
        "share of those at risk who have the event. The variance is Aalen's, in which $e_j$ is 0 "
        "once $Ŝ$ is 0. The limits are symmetric on the log-log scale of $F$. The difference "
        "between two groups has a normal interval, in which their variances add."
    ),
    guidance="It needs enough events by the landmark. Before the first, its interval has no width.",
    formulas=(
        r"\hat F(t) = \sum_{t_j \le t} \hat S(t_{j-1}) \frac{d_j}{r_j}, \quad "
        r"\hat F^{\exp(\pm z \, \mathrm{se} / (\hat F \ln \hat F))}",
        r"\mathrm{se}^2 = \sum_{t_j \le t} \frac{\hat S(t_{j-1})^2}{r_j^2} "
        r"\left[ v(d_j) (1 - e_j)^2 + v(c_j) \, e_j^2 \right]",
        r"e_j = \frac{\hat F(t) - \hat F(t_j)}{\hat S(t_j)}, \quad "
        r"v(k) = k \, \frac{r_j - k}{r_j - 1}, \quad v(1) = 1",
    ),
    estimands=(INCIDENCE, COMPETING, DIFFERENCE),
    applies=has_competing,
    asked_by="competing_values",
    compute=_incidences,
    tables=incidence_curves,
    lines=(
        Line(
            part="rates",
            estimand=INCIDENCE,
            label="Cumulative incidence",
            scale="rate",
            follows_sides=True,
        ),
        Line(part="rate-difference", estimand=DIFFERENCE, label="Difference", scale="rate"),
        Line(
            part="competing-rates",
            estimand=COMPETING,
            label="Incidence of the competing event",
            scale="rate",
            follows_sides=True,
        ),
    ),
)
