"""The flags that a result can carry, each with its footnote."""

FLAGS = {
    "not-reached": "Not reached: the curve does not fall this far during follow-up.",
    "lower-not-reached": "The lower limit is not reached within follow-up.",
    "upper-not-reached": "The upper limit is not reached within follow-up.",
    "lower-not-estimable": "The curve drops to 0 before this method can give a limit.",
    "curve-at-zero": "The curve has fallen to 0, where this method gives no interval.",
    "degenerate": "The interval has no width, so it understates the uncertainty.",
    "disconnected": (
        "The method rejects some times inside this interval; the interval includes them."
    ),
    "estimate-outside": (
        "The estimate lies outside its interval, as can happen if a curve has large steps."
    ),
    "last-row-as-quantile": (
        "The quantile is not reached, so this method uses the last observed time in its place."
    ),
    "beyond-follow-up": "The time lies after the last observation, which is censored.",
    "limit-out-of-range": (
        "A limit passes what the horizon allows: there are too few events, or too few subjects, "
        "for this normal interval."
    ),
    "no-event-yet": (
        "No event has occurred yet; the limit comes from the exact chance of seeing none."
    ),
    "held-monotone": (
        "The value of an earlier time is kept, because the rate cannot rise with time."
    ),
    "expansion-turns-back": ("Too few events for this method; its limits are unreliable."),
    "lost-to-follow-up": (
        "Subjects lost before this time count as events for the lower limit, and as survivors "
        "for the upper."
    ),
    "few-replicates": "Too few resamples or draws for this level; raise their number.",
    "within-monte-carlo-error": (
        "This method uses random numbers, and another seed could move a limit."
    ),
    "no-density": "No event lies near enough to the quantile for this method to give an interval.",
    "outside-band": (
        "The band covers only the times between the first event and the last that leaves the "
        "curve above 0."
    ),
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
        "The model has no finite estimate: a group or covariate orders the events perfectly, "
        "or a value is extreme."
    ),
    "no-overlap": (
        "The groups cannot be compared: no event finds both at risk and leaves someone at risk."
    ),
    "quantile-not-reached": (
        "Not reached: a group's curve does not fall this far during follow-up."
    ),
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
    "term-unbounded": (
        "A covariate's coefficient grows without bound, as when a rare category has the first "
        "events. The other coefficients are those that the model tends to."
    ),
    "one-subgroup": "The groups can be compared in fewer than two of the subgroups.",
    "model-too-large": "With so many subjects and subgroups the test is left out, for its memory.",
    "sparse-subgroup": "A group has no events in some subgroup, which makes the test unreliable.",
    "subgroup-missing": "Subjects who are in no subgroup are left out.",
    "zero-quantile": "A quantile is 0, so the ratio or its logarithm is undefined.",
    "none-accepted": (
        "A curve drops past the quantile in so large a step that this method gives no interval."
    ),
    "open-at-null": "The interval ends at no difference, but does not include it.",
    "last-step-accepted": (
        "The interval runs to a curve's last step, where this search stops; a search over all "
        "times would leave it unbounded."
    ),
    "sparse-events": "Too few distinct event times lie near the quantile for this method.",
    "extrapolated": "These covariate values lie outside those observed in a group.",
    "subjects-left-out": "Subjects with a missing covariate or stratum are left out.",
    "stratified-chosen": "The main comparison given covariates uses the stratified model.",
    "unstratified-chosen": "The main comparison given covariates uses a model for each group.",
    "subgroup": "Within a subgroup; exploratory, and not adjusted for multiplicity.",
}
