"""The flags that a result can carry, each with its footnote."""

FLAGS = {
    "not-reached": "The curve does not fall below this probability within follow-up.",
    "lower-not-reached": "The lower limit is not reached within follow-up.",
    "upper-not-reached": "The upper limit is not reached within follow-up.",
    "lower-not-estimable": "The curve falls to 0, where this method gives no limit.",
    "curve-at-zero": "The curve has fallen to 0, where this method gives no interval.",
    "degenerate": "The interval has no width, which understates the uncertainty.",
    "disconnected": "The accepted values have a gap; the interval shown spans it.",
    "estimate-outside": "The interval excludes the estimate, as it can if a curve has large steps.",
    "last-row-as-quantile": (
        "The curve does not reach the quantile; the last observed time stands in for it."
    ),
    "beyond-follow-up": "The time lies after the last observation, which is censored.",
    "limit-out-of-range": (
        "A limit passes what the horizon allows: there are too few events, or too few subjects, "
        "for this normal interval."
    ),
    "no-event-yet": "Before the first event the limit comes from the exact chance of no event.",
    "held-monotone": "An earlier time gave a lower value, which is kept so that it never rises.",
    "expansion-turns-back": (
        "With so few events the expansion fails: a higher level would draw a limit inwards."
    ),
    "lost-to-follow-up": (
        "Subjects lost before this time count as events for the lower limit, and as survivors "
        "for the upper."
    ),
    "few-replicates": "Fewer than 10 replicates lie beyond each limit; raise their number.",
    "within-monte-carlo-error": (
        "A test that decides a limit is within two Monte Carlo errors of its critical value, so "
        "another seed could move that limit."
    ),
    "no-density": "No event lies within the bandwidth of the quantile, so it has no interval.",
    "outside-band": "The band runs from the first event to the last that leaves the curve above 0.",
    "reached-by-censoring": (
        "The Kaplan–Meier curve does not fall this far; this estimate does, as subjects leave "
        "follow-up."
    ),
    "zero-rate": "The reference's rate is 0, so the ratio has no estimate.",
    "ratio-unbounded": "Nobody in the reference is still at risk, so there is no upper limit.",
    "incidence-at-one": "The cumulative incidence is 1, where the log-log scale gives no interval.",
    "no-variance": "Too few subjects are at risk in both groups to estimate the test's variance.",
    "one-sided": "A one-sided limit; the other end is the end of the range.",
    "minimum-censored": "The shortest time is censored.",
    "maximum-censored": "The longest time is censored.",
    "no-subjects": "A group has no subjects for this comparison.",
    "no-events": "A group has no events.",
    "too-few-subjects": "There are too few subjects for the model's coefficients.",
    "collinear": "A covariate is constant, or determined by the others, among those at risk.",
    "no-maximum": (
        "The partial likelihood has no maximum within reach: a group or covariate orders the "
        "events perfectly, or a value is extreme."
    ),
    "no-overlap": "No event time finds both groups at risk with someone surviving it.",
    "no-weight": "The test's weight is 0 at every time that could tell the groups apart.",
    "one-event-time": "The groups can be compared at only one event time, which shows no trend.",
    "one-limit": (
        "The hazard ratio is 0 or infinite, as when a group has no events, and has only one limit."
    ),
    "p-better": "The $p$-value is one-sided, for fewer events in the group than in the reference.",
    "p-worse": "The $p$-value is one-sided, for more events in the group than in the reference.",
    "met": "The confidence limit excludes the margin or the goal.",
    "not-met": "The confidence limit does not exclude the margin or the goal.",
    "value-without-events": (
        "Some value of a covariate has no events. Its relative risk is 0, so its subjects add "
        "nothing to the model."
    ),
    "term-left-out": "A covariate that is constant, or determined by the others, is left out.",
    "one-subgroup": "The groups can be compared in fewer than two of the subgroups.",
    "sparse-subgroup": "A group has no events in some subgroup, which makes the test unreliable.",
    "subgroup-missing": "Subjects who are in no subgroup are left out.",
    "quantile-not-reached": "A group's curve does not fall below this probability in follow-up.",
    "zero-quantile": "A quantile is 0, so the ratio or its logarithm is undefined.",
    "none-accepted": "A curve steps over the quantile so steeply that no value is accepted.",
    "open-at-null": "The limit at no difference is open: that value itself is excluded.",
    "last-step-accepted": (
        "A curve's last step is accepted. This search stops at its start; over all times the "
        "interval is unbounded."
    ),
    "sparse-events": "Too few distinct event times lie about the quantile to estimate the density.",
    "extrapolated": "The profile or the centre lies outside a group's observed covariates.",
    "subjects-left-out": "Subjects with a missing covariate or stratum are left out.",
    "stratified-chosen": "The main comparison given covariates uses the stratified model.",
    "unstratified-chosen": "The main comparison given covariates uses a model for each group.",
    "subgroup": "Within a subgroup; exploratory, and not adjusted for multiplicity.",
}
