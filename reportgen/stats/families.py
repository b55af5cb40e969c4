"""The families of methods in print order, and the text that their members share."""

GREENWOOD = "Greenwood variance"
NORMAL = "Other normal approximations"
LIKELIHOOD = "Likelihood and resampling"
BETA_PRODUCT = "Beta product and binomial"
REFLECTED = "Reflected and test-based"
BANDS = "Simultaneous bands"
CURVE_SUMMARIES = "Follow-up and restricted mean"
TESTS = "Tests of equal hazards"
HAZARD_RATIOS = "Hazard ratios"
PROPORTIONAL_HAZARDS = "Test of proportional hazards"
COMPETING_RISKS = "Competing risks"
INCIDENCE_TESTS = "Tests of equal cumulative incidence"
SUBDISTRIBUTION_RATIOS = "Subdistribution hazard ratios"
RATE_COMPARISONS = "Comparisons of rates"
QUANTILE_COMPARISONS = "Difference and ratio of quantiles"

NOTATION = (
    "A group has $n$ subjects. At each distinct observed time, $r$ are at risk and $d$ have the "
    "event; at a tie, events come before censorings. Sums and products run over the times up to "
    "and including $t$. $Ŝ$ is the Kaplan–Meier estimate of the survival probability $S(t)$, "
    "$G = Σ d/(r(r − d))$ is the Greenwood sum, and $Λ = Σ d/r$ is the Nelson–Aalen estimate of "
    "the cumulative hazard. At the confidence level $1 − α$, $z$ is the normal quantile at "
    "$1 − α/2$ and $χ^2 = z^2$. The $p$-quantile is the time at which $S$ reaches $q = 1 − p$, "
    "and $m$ is its estimate."
)

INTRODUCTIONS = {
    GREENWOOD: (
        "Normal intervals for a transform $g$ of the Kaplan–Meier estimate, with Greenwood's "
        "variance, mapped back and clipped to [0, 1]. Each is [1, 1] before the first event, and "
        "not estimable once the curve is 0."
    ),
    NORMAL: (
        "Large-sample intervals with another variance, another estimate or a correction for "
        "skewness. Limits for $S(t)$ are clipped to [0, 1]."
    ),
    LIKELIHOOD: (
        "These take the shape of the interval from the data. Three of them test $S(t) = s$ "
        "against the constrained curve $S_λ$, which has the hazard $d/(r + λ)$ at each event time "
        "up to $t$, with the Lagrange multiplier $λ$ chosen so that $S_λ(t) = s$. The interval is "
        "the values of $s$ that the test accepts."
    ),
    BETA_PRODUCT: (
        "Intervals built to hold each one-sided error rate in small samples. $B(a, b)$ is a beta "
        "variable. $W_U$ is the product of independent $B(r − d + 1, d)$ over the event times up "
        "to $t$, and $W_L$ is $W_U$ times $B(k, 1)$, where $k$ subjects have a time later than "
        "$t$; $W_L$ is 0 when $k$ = 0. Without censoring their quantiles are the Clopper–Pearson "
        "limits. If times were grouped into intervals of width $Δ$, then $W_L$ counts the events "
        "of each time from $Δ$ before it, with $k = r − d$ of that time."
    ),
    REFLECTED: (
        "Intervals for a quantile that accept or reject each observed time. Here $m$ is the first "
        "time with $Ŝ ≤ q$, or the last time if there is none, and a last term of $G(m)$ with "
        "$r = d$ is $d/r^2$. The lower limit is the first accepted time from the first event on, "
        "and the upper limit is the time after the last accepted one. The source studied the "
        "median only; for another quantile, $q$ takes the place of one half."
    ),
    COMPETING_RISKS: (
        "A competing event, such as death before a recurrence, rules out the event of interest. "
        "At each time $d$ subjects have the event of interest and $c$ a competing one, and here "
        "$Ŝ$ is the Kaplan–Meier estimate of having had neither. The cumulative incidence $F(t)$ "
        "is the chance of the event of interest by time $t$. Cox models and log-rank tests censor "
        "a subject at a competing event, and so compare cause-specific hazards: the rates of the "
        "event among those still free of both."
    ),
    BANDS: (
        "A band holds the whole curve with the stated confidence, from the first event to the "
        "last event that leaves the curve above 0. $W$ is a Brownian bridge, and $x_L$ and $x_U$ "
        "are the values of $nG/(1 + nG)$ at those two times. The critical value $c$ is computed "
        "for that range and level."
    ),
}
