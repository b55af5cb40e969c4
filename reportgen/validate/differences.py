"""Where the product's numbers differ from SAS's or R's. The manual's table is made from this."""

from typing import NamedTuple


class KnownDifference(NamedTuple):
    case: str
    here: str
    elsewhere: str


HEADINGS = KnownDifference("Case", "reportgen", "SAS, R and the papers")
DIFFERENCES = (
    KnownDifference(
        "The default interval",
        "The convention sets the primary one, and the appendix prints the other beside it.",
        "SAS uses the log-log scale, and R the log scale.",
    ),
    KnownDifference(
        "A curve that ends on one half",
        "No median under SAS's convention; under R's, the midpoint to the last time.",
        "That midpoint is from R's quantile(). Its summary() gives the first time at one half.",
    ),
    KnownDifference(
        "A rate after a last time that is censored",
        "The convention decides, and a last value gets a footnote. The beta product's limits "
        "hold under both.",
        "SAS gives none. R, with extend = TRUE, gives the last value.",
    ),
    KnownDifference(
        "Pointwise limits that cross 1 − p more than once",
        "The quantile's interval spans all accepted times, with a footnote.",
        "R's quantile() and print() each pick one crossing, and not the same one.",
    ),
    KnownDifference(
        "Log-log limits before the first event",
        "1 to 1, with a footnote.",
        "R gives none once a subject has been censored.",
    ),
    KnownDifference(
        "Three or more groups",
        "Each hazard ratio and test uses the group and the reference alone.",
        "One Cox model of all the groups gives other ratios. Select the two groups to get ours.",
    ),
    KnownDifference(
        "Ties in a Cox model",
        "The convention decides, unless the study sets its own. The names are SAS's.",
        "SAS's default is Breslow's rule, and R's is Efron's. What R calls exact is SAS's "
        "DISCRETE; R lacks SAS's EXACT.",
    ),
    KnownDifference(
        "The last digits of a Cox coefficient",
        "The maximum of the partial likelihood.",
        "SAS stops Newton's method early, so its coefficient can differ by 2e-4 of its size.",
    ),
    KnownDifference(
        "The Peto–Peto test",
        "SAS's weights.",
        "R's survdiff(rho = 1) is the Fleming–Harrington (1,0) test.",
    ),
    KnownDifference(
        "The variance of a cumulative incidence",
        "Aalen's, which is SAS's default and cmprsk's.",
        "That of R's survfit() is a little smaller.",
    ),
    KnownDifference(
        "The modified lower limit between two observed times",
        "The number at risk is that of the earlier time, as in R.",
        "Fay et al. write the number at risk at t, but their Table 1 agrees with R's rule.",
    ),
    KnownDifference(
        "The beta product exactly at an event time",
        "The event counts, as in R's bpcp package.",
        "Equation (3.1) of Fay et al. leaves it out of the upper limit.",
    ),
    KnownDifference(
        "Strawderman and Wells's interval with tied events",
        "Each event counts in the variance: 0.562 to 0.904 for 6-MP at week 10.",
        "R's bpcp package counts each event time once, and gives 0.580 to 0.861.",
    ),
    KnownDifference(
        "Bands",
        "The critical value is computed.",
        "R's km.ci package takes it from a table, which can move a limit in the third decimal.",
    ),
    KnownDifference(
        "Rounding", "Halves go away from zero: 6.25 prints as 6.3.", "R's round() gives 6.2."
    ),
)
