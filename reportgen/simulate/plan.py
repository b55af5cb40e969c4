"""From a design to its experiments, with every mistake found before anything runs."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from math import isfinite
from zlib import crc32

import numpy as np

from reportgen.errors import InputError, did_you_mean
from reportgen.simulate.blocks import Experiment, TrialModel, block_size
from reportgen.simulate.censoring import Censoring, Progressive, ends_follow_up
from reportgen.simulate.covariates import quadrature
from reportgen.simulate.design import Design, ReferenceArm, Scenario
from reportgen.simulate.distributions import TimeDistribution
from reportgen.simulate.one_group import ESTIMATORS, CensoredLifetimes, OneGroup, interval_methods
from reportgen.simulate.two_groups import Arm, TwoGroups
from reportgen.simulate.workload import PROGRESSIVE_SUBJECTS, SIMULATED_ROWS, check_random_method
from reportgen.stats.arrays import Floats
from reportgen.stats.contrast import ContrastScale
from reportgen.stats.method import Options
from reportgen.stats.quantiles.pair import PAIR_METHODS, SU_WEI
from reportgen.stats.registry import ONE_SAMPLE, POINTWISE

ONE_GROUP_KEYS = ("at", "at_survival", "estimators", "hypothesis")
TWO_GROUP_KEYS = ("covariates", "centre", "given", "coefficients")
MOST_LOG_RISK = 150
TIMES_PER_SUBJECT = 20  # beyond which a block's memory goes to its times, and it is shortened
SCALES: dict[str, ContrastScale] = {"quantile-difference": "difference", "quantile-ratio": "ratio"}


def plan(
    design: Design,
    *,
    replicates: int | None = None,
    seed: int | None = None,
    methods: Sequence[str] = (),
) -> list[Experiment]:
    """The arguments, where given, take the place of the design's own."""
    overrides: dict[str, object] = {"replicates": replicates} if replicates else {}
    if methods:
        overrides["methods"] = tuple(methods)
    experiments: list[Experiment] = []
    scenarios = design.scenarios(**overrides)
    rows = sum(len(each.sizes) * _most_rows(each) for each in scenarios)
    SIMULATED_ROWS.check(
        rows, f"its scenarios, sizes, targets, levels and methods make up to {rows:,} rows"
    )
    for scenario in scenarios:
        try:
            experiments += _experiments(scenario, design.seed if seed is None else seed)
        except InputError as error:
            raise InputError(f"Scenario {scenario.name!r}: {error}") from error
    return experiments


def _most_rows(scenario: Scenario) -> int:
    """At one size."""
    targets = len(scenario.quantiles) + len(scenario.at) + len(scenario.at_survival)
    if scenario.reference:
        targets *= len(scenario.estimands) * (len(scenario.given) or 1)
    return targets * (len(scenario.levels) * len(scenario.methods) + len(scenario.estimators))


def _check_workload(scenario: Scenario) -> None:
    """Of a single trial. Their number is the user's to judge, from the time left."""
    n, other = max(scenario.sizes), scenario.reference or ReferenceArm()
    if any(isinstance(each, Progressive) for each in (scenario.censoring, other.censoring)):
        PROGRESSIVE_SUBJECTS.check(n, f"it has progressive censoring of {n:,} subjects")
    targets = len(scenario.quantiles) + len(scenario.at) + len(scenario.at_survival)
    for method in (ONE_SAMPLE[name] for name in scenario.methods if name in ONE_SAMPLE):
        check_random_method("each trial", method, scenario, n, targets * len(scenario.levels))


def _experiments(scenario: Scenario, seed: int) -> Iterator[Experiment]:
    if not scenario.sizes:
        raise InputError("there is no sample size. Add one, as in `sizes = [30]`.")
    if scenario.lifetime is None:
        raise InputError(
            'there is no lifetime. Add one, as in `lifetime = { distribution = "exponential", '
            "mean = 10 }`."
        )
    _check_workload(scenario)
    build = _two_groups if scenario.reference else _one_group
    random = any(ONE_SAMPLE[name].replicates for name in scenario.methods if name in ONE_SAMPLE)
    times = len(scenario.at) + len(scenario.at_survival)
    with_limits = scenario.length_replicates
    for n in dict.fromkeys(scenario.sizes):
        model = build(scenario, scenario.lifetime, n)
        _check_targets(model)
        yield Experiment(
            scenario=scenario.name,
            n=n,
            model=model,
            # By name and not by position, so that adding a scenario leaves the others as they were.
            seed=(seed, crc32(scenario.name.encode()), n),
            replicates=scenario.replicates,
            with_limits=scenario.replicates if with_limits is None else with_limits,
            block_size=block_size(max(n, times // TIMES_PER_SUBJECT), random_methods=random),
        )


def _one_group(scenario: Scenario, lifetime: TimeDistribution, n: int) -> TrialModel:
    _refuse(scenario, TWO_GROUP_KEYS, "needs a second group. Add `reference`, or remove the key.")
    _check_names("interval for one group", scenario.methods, interval_methods())
    _check_names("estimator", scenario.estimators, ESTIMATORS)
    _check_follow_up(lifetime, scenario.censoring)
    times = (*scenario.at, *(lifetime.quantile(1 - each) for each in scenario.at_survival))
    for name in scenario.methods:
        if name not in POINTWISE and not scenario.quantiles:
            raise InputError(f"{name!r} is an interval for a quantile. Add `quantiles = [0.5]`.")
    if scenario.estimators and not times:
        raise InputError("`estimators` needs times. Add `at` or `at_survival`.")
    if "binomial" in scenario.methods and isinstance(scenario.censoring, Progressive):
        raise InputError(
            "'binomial' needs each subject's potential follow-up, which progressive censoring "
            "does not give. Remove the method."
        )
    return OneGroup(
        population=CensoredLifetimes(lifetime, scenario.censoring),
        n=n,
        truth=lifetime,
        tested=scenario.hypothesis or lifetime,
        quantiles=tuple(dict.fromkeys(scenario.quantiles)),
        times=tuple(dict.fromkeys(times)),
        levels=tuple(dict.fromkeys(scenario.levels)),
        methods=tuple(dict.fromkeys(scenario.methods)),
        estimators=tuple(dict.fromkeys(scenario.estimators)),
        options=Options(
            unreached_upper=scenario.unreached_upper,
            resamples=scenario.resamples,
            draws=scenario.draws,
        ),
        beyond=scenario.beyond,
    )


def _two_groups(scenario: Scenario, lifetime: TimeDistribution, n: int) -> TrialModel:
    _refuse(scenario, ONE_GROUP_KEYS, "is for one group. Remove it, or set it to [] here.")
    _check_names("simulated comparison", scenario.methods, PAIR_METHODS)
    names = list(scenario.covariates)
    for name in scenario.methods:
        if PAIR_METHODS[name].model and not names:
            raise InputError(
                f"{name!r} needs `covariates`. Without any, use {SU_WEI.identifier!r}."
            )

    def vector(values: Mapping[str, float]) -> Floats:
        _check_names("covariate", values, names)
        return np.array([values.get(name, 0) for name in names], dtype=np.float64)

    other = scenario.reference or ReferenceArm()
    slopes = scenario.coefficients if other.coefficients is None else other.coefficients
    arms = (
        Arm(lifetime, scenario.censoring, vector(scenario.coefficients)),
        Arm(other.lifetime or lifetime, other.censoring or scenario.censoring, vector(slopes)),
    )
    profiles = tuple(vector(scenario.centre | given) for given in scenario.given or [{}])
    reached = np.vstack([quadrature(list(scenario.covariates.values()))[0], *profiles])
    for arm in arms:
        _check_follow_up(arm.lifetime, arm.censoring)
        if np.abs((reached - vector(scenario.centre)) @ arm.coefficients).max() > MOST_LOG_RISK:
            raise InputError(
                "the hazard ratios are too extreme to simulate. Set `centre` near the covariates' "
                "means, and check that `coefficients` are logarithms per unit."
            )
    return TwoGroups(
        arms=arms,
        n=n,
        covariates=scenario.covariates,
        centre=vector(scenario.centre),
        profiles=profiles,
        quantiles=tuple(dict.fromkeys(scenario.quantiles)),
        scales=tuple(SCALES[each] for each in dict.fromkeys(scenario.estimands)),
        levels=tuple(dict.fromkeys(scenario.levels)),
        methods=tuple(dict.fromkeys(scenario.methods)),
        search=scenario.search,
    )


def _refuse(scenario: Scenario, keys: Sequence[str], reason: str) -> None:
    for key in keys:
        if getattr(scenario, key):
            raise InputError(f"`{key}` {reason}")


def _check_names(kind: str, names: Collection[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            hint = did_you_mean(name, known) or f" Choose from: {', '.join(known) or 'none'}."
            raise InputError(f"there is no {kind} named {name!r}.{hint}")


def _check_follow_up(lifetime: TimeDistribution, censoring: Censoring | None) -> None:
    if lifetime.may_be_infinite and not ends_follow_up(censoring):
        raise InputError(
            "some subjects would never have the event and never be censored. Give the last piece "
            "of the lifetime a rate above 0, or add censoring that ends everyone's follow-up."
        )


def _check_targets(model: TrialModel) -> None:
    if not model.targets:
        raise InputError(
            "there is nothing to simulate. Give `methods`, and `quantiles` or `at` or both."
        )
    for target in model.targets:
        if not (isfinite(target.at) and isfinite(target.truth) and isfinite(target.tested)):
            raise InputError(
                "the survival curve never falls far enough for one of `quantiles` or "
                "`at_survival`, which then has no true value. Remove that one."
            )
