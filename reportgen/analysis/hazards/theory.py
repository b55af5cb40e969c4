"""What the methods section says of Cox models, where a study's keys call for it."""

from reportgen.analysis.procedure import Theory

EXACT_TIES = Theory(
    "The exact likelihood takes tied events to have happened in some unknown order. A time's term "
    "is the chance that they all come before those of the others at risk. Here $ρ_j$ is the "
    "relative risk $exp(β′x)$ of a subject with the event, and $R$ the sum over the others.",
    (r"\int_0^\infty e^{-u} \prod_{j=1}^{d} \left(1 - e^{-u \rho_j / R}\right) du",),
    lambda settings: settings.ties == "exact",
    ("delong-1994",),
    follows=True,
)
DISCRETE_TIES = Theory(
    "The discrete likelihood takes time itself to be discrete, so its ratio is one of the odds of "
    "an event at each time. A time's term sets the $d$ subjects with an event, $D$, against every "
    "set $A$ of $d$ subjects at risk; $ρ_j$ is the relative risk $exp(β′x)$.",
    (r"\frac{\prod_{j \in D} \rho_j}{\sum_A \prod_{j \in A} \rho_j}",),
    lambda settings: settings.ties == "discrete",
    ("gail-1981",),
    follows=True,
)
MARGIN_TEST = Theory(
    "A margin $M$ is met if the one-sided limit of the hazard ratio excludes it. That limit is one "
    "end of the two-sided interval, so its level is $1 − α/2$. The one-sided "
    "$p$-value refers $Z$ to the normal law; with profile limits, $Z$ is the signed root of the "
    "likelihood-ratio statistic at $M$.",
    (r"Z = (\hat\beta - \ln M) / se",),
    lambda settings: settings.margin is not None,
    ("ich-e9",),
    follows=True,
)
INTERACTION = Theory(
    "The test of interaction compares two Cox models without strata: one of the group and the "
    "subgroup, with log partial likelihood $ℓ_0$, and one that adds their products, with $ℓ_1$. It "
    "has one degree of freedom fewer than there are subgroups in which the groups can be compared.",
    (r"\chi^2 = 2 \, (\ell_1 - \ell_0)",),
    lambda settings: bool(settings.subgroups),
    follows=True,
)
