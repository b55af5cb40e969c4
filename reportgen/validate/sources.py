"""Where the reference values come from, and what kind of evidence each source is."""

from typing import NamedTuple

PAPER, SOFTWARE, CLOSED_FORM, SECOND_PROGRAM = "Papers", "SAS and R", "Closed form", "Own program"
KINDS = (PAPER, SOFTWARE, CLOSED_FORM, SECOND_PROGRAM)


class ReferenceSource(NamedTuple):
    title: str
    kind: str
    description: str


SOURCES = {
    "slud-example": ReferenceSource(
        "Slud et al. (1984): the leukemia example",
        PAPER,
        "The intervals of section 7, and every cell of Table 6, from which they are read. The "
        "cells are taken from the construction tables of the analysis.",
    ),
    "slud-coverage": ReferenceSource(
        "Slud et al. (1984): coverage",
        PAPER,
        "Every cell of Tables 1 and 2, the exact coverage of the median without censoring, and a "
        "short simulation of one scenario of Tables 3 to 5. A line of Table 1 "
        "gives the ranks of the two limits, and then the coverage. One coverage, 0.94650001, is "
        "printed as .946, so these tolerances include the 1.5e-8 within which the product takes "
        "two numbers as equal.",
    ),
    "fay-examples": ReferenceSource(
        "Fay et al. (2013): the examples", PAPER, "The values in the text of sections 1 and 8."
    ),
    "fay-simulation": ReferenceSource(
        "Fay et al. (2013): error rates",
        PAPER,
        "A short simulation of Table 1, for the methods that need no resampling. A line gives the "
        "percent of trials in which the lower limit is too high, and the upper limit too low.",
    ),
    "chen-chang-example": ReferenceSource(
        "Chen and Chang (2007): the HIV example",
        PAPER,
        "The values in the text of section 4. They come from a search over the reference group's "
        "event times, which the study key “search” selects.",
    ),
    "chen-chang-simulation": ReferenceSource(
        "Chen and Chang (2007): coverage",
        PAPER,
        "A short simulation of the coverage in model I of Table I, with the search over event "
        "times. The paper's mean lengths, and its coverage under a wrong model, are not checked "
        "here, and are known to differ: see the section on the papers' misprints.",
    ),
    "sas": ReferenceSource(
        "SAS: LIFETEST and PHREG",
        SOFTWARE,
        "SAS's output as published by the CAMIS project (Comparing Analysis Method "
        "Implementations in Software). SAS itself was not run. PHREG stops Newton's method "
        "early, so a coefficient can differ from the maximum by 2e-4 of its size; the one "
        "chi-square in which that shows has twice that tolerance.",
    ),
    "survival": ReferenceSource(
        "R: survival 3.5-3",
        SOFTWARE,
        "The output of survfit, survdiff and coxph. For a difference between groups, the package "
        "gives each group's estimate and standard error, and the variances are added.",
    ),
    "survival-3.8": ReferenceSource(
        "R: survival 3.8-12",
        SOFTWARE,
        "The output of survdiff, coxph and cox.zph, to nine digits. R's exact ties are the "
        "discrete ones here, and its rho = 1 is Fleming and Harrington's (1,0).",
    ),
    "cmprsk": ReferenceSource(
        "R: cmprsk 2.2",
        SOFTWARE,
        "The output of cuminc and crr, to nine digits. Limits and differences are worked from the "
        "package's estimates and variances. As crr has no strata, a stratified model is found by "
        "adding up its scores, informations and variances over them.",
    ),
    "bpcp": ReferenceSource(
        "R: bpcp 1.4.2",
        SOFTWARE,
        "The package of the authors of the beta product, which also has its competitors. Its "
        "Thomas–Grunkemeier limits are given to four decimals.",
    ),
    "km.ci": ReferenceSource(
        "R: km.ci 0.5-6",
        SOFTWARE,
        "Further pointwise intervals, and the bands. The package looks a band's critical value up "
        "in a table. That for equal precision is coarse and ends short of these curves, hence the "
        "tolerance of 0.002.",
    ),
    "closed-form": ReferenceSource(
        "Closed forms",
        CLOSED_FORM,
        "Cases in which a method has a known answer. Without censoring, the beta products and the "
        "constrained bootstrap are Clopper and Pearson's interval, Rothman's is Wilson's, Thomas "
        "and Grunkemeier's is the binomial likelihood ratio interval, the constrained beta has "
        "the binomial's variance, a bootstrap's distribution is binomial, and the melded interval "
        "reaches 0 at the level of Fisher's exact test. The binomial interval is Clopper and "
        "Pearson's on the subjects followed long enough. Reid's interval is the exact bootstrap of "
        "the median, and evenly spaced times have a known density. Base R gives these values. "
        "With censoring, the exact beta product is a finite sum, taken in high precision.",
    ),
    "formulas-in-r": ReferenceSource(
        "Weighted tests and exact ties, in R",
        SECOND_PROGRAM,
        "What R's survival package lacks, programmed in R from the formulas. MaxCombo's p-values, "
        "from the mvtnorm package, hold four digits. For exact ties the estimate holds seven "
        "decimals, and the limits and the p-value five digits.",
    ),
    "second-program": ReferenceSource(
        "A second program",
        SECOND_PROGRAM,
        "Methods programmed again in R from their definitions, by direct search and numerical "
        "derivatives on the survival package's curves and Cox models. That program is this "
        "project's own. It shows that the definition is computed correctly, but cannot show that "
        "the source was read correctly, so it does not count as an outside check.",
    ),
}
