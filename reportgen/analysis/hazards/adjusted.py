"""The hazard ratio adjusted for covariates, with every coefficient of its model."""

from dataclasses import dataclass, replace
from math import inf, isnan, nan
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from reportgen.analysis.covariates import Covariate, covariate
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.hazards.arms import Arms
from reportgen.analysis.hazards.cox import PROFILE_WORDS, by_profile, cox_procedures, empty_side
from reportgen.analysis.hazards.ratio_rows import ratio_rows
from reportgen.analysis.hypotheses import MARGIN
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.rows import flagged, with_interval
from reportgen.stats.arrays import Bools, Floats
from reportgen.stats.contrast import normal_interval
from reportgen.stats.hazards.cox import CoxFit, CoxModel
from reportgen.stats.hazards.model_fit import ModelFit, model_fit
from reportgen.stats.hazards.ratio import Profile, Wald
from reportgen.stats.hazards.risk_sets import cohort

if TYPE_CHECKING:
    from reportgen.analysis.stored import View

COVARIATE_RATIO = "covariate-hazard-ratio"
TABLE = "adjusted-coefficients"
FIT_TABLE = "adjusted-fit"
GLOBAL_TESTS = ("likelihood_ratio", "score", "wald")


@dataclass(frozen=True)
class _Term:
    """A covariate, or one of its categories against the `baseline`."""

    column: str
    values: Floats  # of every subject
    category: str = ""
    baseline: str = ""
    left_out: str = ""  # the flag that says why it is not in the model

    @property
    def name(self) -> str:
        return f"{self.column}={self.category}" if self.category else self.column


@dataclass(frozen=True)
class _Adjusted:
    arms: Arms  # those in the model
    terms: list[_Term]
    flags: tuple[str, ...]
    model: CoxModel | None = None  # of the group and then the terms that are not left out
    failure: str = ""


def _complete(trial: Prepared) -> Bools:
    columns = trial.subjects.columns
    return np.asarray(np.all([columns[name].notna() for name in trial.settings.adjust], axis=0))


def _adjusted(arms: Arms) -> _Adjusted:
    subjects, names = arms.trial.subjects, dict.fromkeys(arms.trial.settings.adjust)
    kept = arms.kept & arms.trial.once(_complete)
    flags = ("subjects-left-out",) * int((kept != arms.kept).any())
    arms = replace(arms, kept=kept)
    failure, failing = empty_side(arms), kept & subjects.event
    if failure == "no-subjects" or not failing.any():
        return _Adjusted(arms, [], flags, failure=failure)

    terms, at_risk = [], kept.copy()
    for name in names:
        own, inert = _terms(covariate(name, subjects.columns[name], kept, "adjust"), kept, failing)
        terms += own
        at_risk &= ~inert
    flags += ("value-without-events",) * int((at_risk != kept).any())
    arms = replace(arms, kept=at_risk)
    model = _model(arms, terms)
    if model.fit.flags["collinear"][0] or model.fit.flags["too-few-subjects"][0]:
        return _without_aliases(_Adjusted(arms, terms, flags, failure=failure))
    return _Adjusted(arms, terms, flags, model, failure)


def _terms(each: Covariate, kept: Bools, failing: Bools) -> tuple[list[_Term], Bools]:
    """A covariate's terms, and the subjects whose relative risk it sends to 0.

    Those are in a category without events, or off the one extreme value that has them all. The
    likelihood's bound is that of the model without them.
    """
    values = each.values
    if not each.categories:
        first = values[failing.argmax()]
        if not (failing & (values != first)).any():
            ends = values[kept].min(), values[kept].max()
            if first in ends and ends[0] < ends[1]:
                return [_Term(each.name, values, left_out="value-without-events")], values != first
        return [_Term(each.name, values)], np.zeros_like(kept)
    eventful = np.unique(values[failing]).astype(np.intp)
    baseline = each.categories[eventful[0]]
    terms = [
        _Term(each.name, values == k, name, baseline, "value-without-events" * (k not in eventful))
        for k, name in enumerate(each.categories)
        if name != baseline
    ]
    return terms or [_Term(each.name, values)], ~np.isin(values, eventful)


def _model(arms: Arms, terms: list[_Term], group_last: bool = False) -> CoxModel:
    columns = [each.values for each in terms if not each.left_out]
    matrix = np.array([*columns, arms.arm] if group_last else [arms.arm, *columns], np.float64)
    time, event = arms.trial.subjects.time, arms.trial.subjects.event
    parts = [slice(None)] if arms.stratum is None and arms.kept.all() else arms.rows
    strata = [cohort(time[part], event[part], matrix[:, part].T) for part in parts]
    return CoxModel(strata, arms.trial.settings.ties or "breslow", keep_settled=True)


def _without_aliases(whole: _Adjusted) -> _Adjusted:
    """Leave out each term that the strata and earlier terms determine, but never the group."""
    inside = [each for each in whole.terms if not each.left_out]
    identified = _model(whole.arms, inside, group_last=True).identified()
    if len(inside) not in identified:
        return replace(whole, failure=whole.failure or "collinear")
    aliased = {each.name for k, each in enumerate(inside) if k not in identified}
    terms = [replace(t, left_out="collinear") if t.name in aliased else t for t in whole.terms]
    flags = (*whole.flags, "term-left-out") if aliased else whole.flags
    return replace(whole, terms=terms, flags=flags, model=_model(whole.arms, terms))


def _wald(adjusted: _Adjusted) -> Wald | str:
    if adjusted.failure or adjusted.model is None:
        return adjusted.failure
    fit = adjusted.model.fit
    if fit.failed[0]:
        return next(flag for flag, mask in fit.flags.items() if mask[0])
    return Wald(float(fit.coefficients[0, 0]), float(fit.standard_errors[0, 0]))


def _labelled(arms: Arms) -> Arms:
    return arms.labelled(flags=(*arms.blank.flags, *arms.once(_adjusted).flags))


def _of_cox_model(arms: Arms) -> Arms:
    model = arms.once(_adjusted).model
    return with_unbounded(_labelled(arms), model.fit) if model else _labelled(arms)


def with_unbounded(arms: Arms, fit: CoxFit) -> Arms:
    unbounded = ("term-unbounded",) * bool(fit.partly_unbounded[0])
    return arms.labelled(flags=(*arms.blank.flags, *unbounded))


class AdjustedDesign(NamedTuple):
    """For another model of the same terms."""

    arms: Arms  # the subjects who have every covariate
    matrix: Floats  # (subjects, terms), with the group first
    exposed: Bools  # false for a subject whose relative risk is 0
    failure: str


def adjusted_design(arms: Arms) -> AdjustedDesign:
    adjusted = arms.once(_adjusted)
    columns = [each.values for each in adjusted.terms if not each.left_out]
    complete = replace(_labelled(arms), kept=arms.kept & arms.trial.once(_complete))
    matrix = np.array([arms.arm, *columns], np.float64).T
    return AdjustedDesign(complete, matrix, adjusted.arms.kept, adjusted.failure)


def _adjusted_ratios(arms: Arms) -> Findings:
    adjusted, trial = arms.once(_adjusted), arms.trial
    ratio = _wald(adjusted)
    found = ratio_rows(_of_cox_model(arms), ratio)
    if adjusted.model is not None and not isinstance(ratio, str):
        found += _coefficients(arms, adjusted.terms, adjusted.model)
    found.add_rows(FIT_TABLE, pd.DataFrame([_fit_statistics(arms)]))
    found.facts |= missing_facts(trial)
    return found


def _fit_statistics(arms: Arms) -> dict[str, object]:
    """NaN unless every coefficient is finite: the tests' laws need that."""
    adjusted, row = arms.once(_adjusted), dict.fromkeys(ModelFit._fields, nan)
    model, infinite = adjusted.model, "value-without-events" in adjusted.flags
    if model and not (infinite or adjusted.failure or np.isnan(model.fit.coefficients).any()):
        events = int((arms.trial.subjects.event & adjusted.arms.kept).sum())
        row = model_fit(model, events)._asdict()
    p_values = {f"{test}_p": chdtrc(row["freedom"], row[test]) for test in GLOBAL_TESTS}
    return {"group": arms.blank.group, "method": arms.blank.method, **row, **p_values}


def missing_facts(trial: Prepared) -> dict[str, object]:
    """What `adjusted_note` reads."""
    incomplete = ~trial.once(_complete)
    missing = {group: int((incomplete & trial.members(group)).sum()) for group in trial.tables}
    return {"missing_adjust": missing}


def _coefficients(arms: Arms, terms: list[_Term], model: CoxModel) -> Findings:
    """A row for each term, and the table that also holds the group's coefficient."""
    found, level = Findings(), arms.trial.settings.levels[0]
    beta, error = model.fit.coefficients, model.fit.standard_errors
    interval, position = normal_interval(beta, error, level, log=True), 0
    table = [("", "", "", "", beta[0, 0], error[0, 0])]
    for term in terms:
        row = replace(arms.blank, estimand=COVARIATE_RATIO, given=term.name, level=level, flags=())
        labels = term.name, term.column, term.category, term.baseline
        if term.left_out:
            found.results.append(flagged(row, term.left_out))
            table.append((*labels, nan, nan))
            continue
        position += 1
        row = with_interval(row, interval, position)
        found.results.append(flagged(row, "term-unbounded") if isnan(beta[0, position]) else row)
        table.append((*labels, beta[0, position], error[0, position]))
    names = ["given", "column", "category", "baseline", "coefficient", "standard_error"]
    frame = pd.DataFrame(table, columns=names)
    found.add_rows(TABLE, frame.assign(group=arms.blank.group, method=arms.blank.method))
    return found


def _profile_ratios(arms: Arms) -> Findings:
    adjusted = arms.once(_adjusted)
    ratio: Wald | Profile | str = _wald(adjusted)
    if adjusted.model is not None and isinstance(ratio, Wald):
        ratio = Profile(ratio.coefficient, ratio.standard_error, adjusted.model.profile)
    elif adjusted.model is not None and ratio == "no-events":
        group_fails = adjusted.arms.counts.events[1].any()
        bound = float(adjusted.model.fit.log_likelihood[0])
        ratio = Profile(inf if group_fails else -inf, nan, adjusted.model.profile, bound)
    return ratio_rows(_of_cox_model(arms), ratio)


def adjusted_note(view: "View", row: Result | None = None) -> str:
    missing = view.left_out_words(view.facts.details["missing_adjust"], "covariate")
    return f"Adjusted for {view.columns_words(view.settings.adjust)}. {missing}".rstrip()


PROCEDURES = (
    *cox_procedures(
        _adjusted_ratios,
        ", adjusted",
        adjusted_note,
        applies=lambda settings: bool(settings.adjust),
        asked_by="adjust",
        estimands=("hazard-ratio", MARGIN, COVARIATE_RATIO),
        identifier="cox-adjusted",
        name="Cox hazard ratio, adjusted",
        sources=("cox-1972",),
        definition=(
            "One Cox model of the group, $g$, and the covariates, $x$, with Wald's interval and "
            "test. A categorical covariate has a coefficient for each category but the first."
        ),
        guidance=(
            "It compares subjects with the same covariates, so it differs from the plain ratio "
            "even in a balanced trial."
        ),
        formulas=(r"h(t) = h_0(t) \exp(\beta g + \gamma^T x)",),
    ),
    *cox_procedures(
        _profile_ratios,
        ", adjusted, profile limits",
        adjusted_note,
        applies=lambda settings: bool(settings.adjust) and by_profile(settings),
        identifier="cox-adjusted-profile",
        name="Cox hazard ratio, adjusted, profile limits",
        definition=(
            "Profile limits for the adjusted model: $ℓ(β)$ is the log partial likelihood at its "
            "highest over the covariates' coefficients."
        ),
        **PROFILE_WORDS,
    ),
)
