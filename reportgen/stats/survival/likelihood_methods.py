"""The registry entries of the likelihood and resampling intervals."""

from reportgen.stats import families
from reportgen.stats.columns import LAST_EVENT_AT_RISK, LIMIT_ERRORS, SURVIVAL, TAIL_ERRORS, TAILS
from reportgen.stats.method import Column, PointwiseMethod, every_row
from reportgen.stats.survival import bootstrap, constrained, constrained_bootstrap

_LAST_EVENT = (
    LAST_EVENT_AT_RISK,
    Column("last_event_count", "$d_e$", "number of events at the last event time", 0),
    SURVIVAL,
)
_MULTIPLIER = Column("multiplier", "$λ$", "Lagrange multiplier at which $S_λ(t) = q$")
_LOWER_MULTIPLIER = Column("lower_multiplier", "$λ_L$", "Lagrange multiplier of the lower limit")
_UPPER_MULTIPLIER = Column("upper_multiplier", "$λ_U$", "Lagrange multiplier of the upper limit")
_RATIO = Column("statistic", "$R$", "likelihood ratio statistic at the multiplier")
_CURVE = r"S_\lambda(t) = \prod \frac{r + \lambda - d}{r + \lambda}"
_NO_EVENT = r"\left(1 - (1 - s) \, r / n\right)^n = \alpha / 2"
_BEFORE_EVENTS = (
    "Before the first event, the lower limit is the $s$ at which the chance of seeing none is "
    "$α$/2, with $r$ at risk at $t$."
)

METHODS = (
    PointwiseMethod(
        identifier="thomas-grunkemeier",
        name="Thomas–Grunkemeier",
        family=families.LIKELIHOOD,
        sources=("thomas-grunkemeier-1975", "fay-2013"),
        definition=(
            "The empirical likelihood interval: the limits are $S_λ(t)$ at the two multipliers "
            "where the likelihood ratio statistic $R$ equals $χ^2$."
        ),
        guidance=(
            "It is among the best large-sample intervals, but has no width before the first event."
        ),
        formulas=(
            _CURVE,
            r"R = 2 \sum \left[r \ln\left(1 + \frac{\lambda}{r}\right) - "
            r"(r - d) \ln\left(1 + \frac{\lambda}{r - d}\right)\right] \le \chi^2",
        ),
        columns=(*_LAST_EVENT, _LOWER_MULTIPLIER, _UPPER_MULTIPLIER, _RATIO),
        limits=constrained.likelihood_limits,
        test=constrained.likelihood_test,
        test_columns=(*_LAST_EVENT, _MULTIPLIER, _RATIO),
        scan_up_to=100,
    ),
    PointwiseMethod(
        identifier="constrained-beta",
        name="Constrained beta",
        family=families.LIKELIHOOD,
        sources=("barber-jennison-1999", "fay-2013"),
        definition=(
            "Accepts $s$ if $Ŝ$ lies between the $α$/2 and 1 − $α$/2 quantiles of the beta "
            "distribution with mean $s$ and the variance $V$ that the constrained curve implies. "
            f"A minus sign marks a curve just before an event time. {_BEFORE_EVENTS}"
        ),
        guidance=(
            "It is reliable after few events; when few remain at risk, its lower limit is too high."
        ),
        formulas=(
            r"V = s^2 \sum \frac{\hat S^- \, d}{r \, S_\lambda^- \, (r + \lambda - d)}, \quad "
            r"a + b = \frac{s (1 - s)}{V} - 1, \quad \frac{a}{a + b} = s",
            _NO_EVENT,
        ),
        columns=(
            SURVIVAL,
            _LOWER_MULTIPLIER,
            Column("lower_a", "$a_L$", "first parameter of the beta at the lower limit", 2),
            Column("lower_b", "$b_L$", "second parameter of the beta at the lower limit", 2),
            _UPPER_MULTIPLIER,
            Column("upper_a", "$a_U$", "first parameter of the beta at the upper limit", 2),
            Column("upper_b", "$b_U$", "second parameter of the beta at the upper limit", 2),
        ),
        limits=constrained.beta_limits,
        steps=every_row,
        test=constrained.beta_test,
        test_columns=(
            SURVIVAL,
            _MULTIPLIER,
            Column("variance", "$V$", "variance of $Ŝ$ under the constrained curve", 5),
            Column("a", "$a$", "first parameter of the beta", 2),
            Column("b", "$b$", "second parameter of the beta", 2),
            *TAILS,
        ),
        scan_up_to=100,
    ),
    PointwiseMethod(
        identifier="bootstrap",
        name="Bootstrap percentile",
        family=families.LIKELIHOOD,
        sources=("efron-1981", "akritas-1986", "fay-2013"),
        definition=(
            "Subjects are resampled with replacement $B$ times. The limits are the $j$th smallest "
            "and the $j$th largest of the resampled Kaplan–Meier estimates."
        ),
        guidance=(
            "It agrees with Greenwood's interval in large samples, and shares its faults in small "
            "ones."
        ),
        formulas=(
            r"\left(\hat S^*_{(j)}, \ \hat S^*_{(B + 1 - j)}\right), \quad "
            r"j = \lceil B \alpha / 2 \rceil",
        ),
        columns=(
            SURVIVAL,
            Column("mean", "Mean", "mean of the resampled estimates", 4),
            Column("rank", "$j$", "rank of the limits from either end", 0),
            Column("lower_quantile", "$Q_L$", "$j$th smallest resampled estimate", 4),
            Column("upper_quantile", "$Q_U$", "$j$th largest resampled estimate", 4),
            *LIMIT_ERRORS,
        ),
        default_up_to=8000,
        replicates="resamples",
        limits=bootstrap.percentile_limits,
        test=bootstrap.percentile_test,
        test_columns=(SURVIVAL, *TAILS, *TAIL_ERRORS),
    ),
    PointwiseMethod(
        identifier="constrained-bootstrap",
        name="Constrained bootstrap",
        family=families.LIKELIHOOD,
        sources=("barber-jennison-1999", "fay-2013"),
        definition=(
            "Event times are drawn from the constrained curve and censoring times from the reverse "
            "Kaplan–Meier curve, with the same random numbers for every $s$. It accepts $s$ if $Ŝ$ "
            f"lies in the central 1 − $α$ of the resampled estimates. Within its Monte Carlo "
            f"error of a limit, the test can go either way. {_BEFORE_EVENTS}"
        ),
        guidance=(
            "It is the most accurate large-sample interval, but still too high with few at risk."
        ),
        formulas=(
            r"P_L = P_s(\hat S^* \ge \hat S) \ge \frac{\alpha}{2}, \quad "
            r"P_U = P_s(\hat S^* \le \hat S) \ge \frac{\alpha}{2}",
            _NO_EVENT,
        ),
        columns=(*_LAST_EVENT, _LOWER_MULTIPLIER, _UPPER_MULTIPLIER, *LIMIT_ERRORS),
        default_up_to=5000,
        replicates="resamples",
        limits=constrained_bootstrap.constrained_limits,
        steps=every_row,
        test=constrained_bootstrap.constrained_test,
        test_columns=(SURVIVAL, _MULTIPLIER, *TAILS, *TAIL_ERRORS),
        scan_up_to=50,
    ),
)
