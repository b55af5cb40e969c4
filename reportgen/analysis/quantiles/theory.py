"""The columns and the theory that the comparisons of quantiles share."""

from reportgen.analysis.procedure import Theory
from reportgen.stats.method import Column

CURVE_COLUMNS = (
    Column("time", "$t$", "event time", None),
    Column("events", "$d$", "number of events", 0),
    Column("total_risk", "$R$", "sum of exp($β′x$) over those at risk", 2),
    Column("survival", "$Ŝ$", "the curve at this profile", 4),
    Column("baseline_variance", "$v_Λ$", "variance from the baseline hazard", 6),
    Column("coefficient_variance", "$v_β$", "variance from the coefficients", 6),
    Column("deviate", "$u^2$", "$(Ŝ − 1 + p)^2/(v_Λ + v_β)$, which $W$ is never below", 3),
)
DISPERSION_COLUMNS = (
    Column("group_time", "$a_1$", "start of the group's minimising step", None),
    Column("group_until", "$b_1$", "its end", None),
    Column("reference_time", "$a_0$", "start of the reference's", None),
    Column("reference_until", "$b_0$", "its end", None),
    Column("group_survival", "$Ŝ_1$", "the group's curve there", 4),
    Column("reference_survival", "$Ŝ_0$", "the reference's curve there", 4),
    Column("group_variance", "$σ_1^2$", "variance of $Ŝ_1$", 6),
    Column("reference_variance", "$σ_0^2$", "variance of $Ŝ_0$", 6),
    Column("covariance", "$σ_{10}$", "their covariance", 6),
    Column("dispersion", "$G$", "the least $W$", 3),
)
WALD_COLUMNS = (
    Column("group_quantile", "$ξ_1$", "the group's quantile", None),
    Column("reference_quantile", "$ξ_0$", "the reference's quantile", None),
    Column("group_bandwidth", "$w_1$", "half-width of the group's kernel", None),
    Column("reference_bandwidth", "$w_0$", "half-width of the reference's kernel", None),
    Column("group_density", "$f_1$", "the group's density", 5),
    Column("reference_density", "$f_0$", "the reference's density", 5),
    Column("group_variance", "$σ_1^2$", "variance of the group's curve at $ξ_1$", 5),
    Column("reference_variance", "$σ_0^2$", "variance of the reference's curve at $ξ_0$", 5),
    Column("covariance", "$σ_{10}$", "their covariance", 5),
    Column("standard_error", "se", "standard error of the difference", 2),
)

CONDITIONAL_CURVES = Theory(
    "Curves given covariates $x$ come from Cox models with Breslow's likelihood: one for each "
    "group, or a stratified one with common coefficients and a baseline hazard for each. $x$ "
    "is measured from the centre. $R_j$ is the sum of exp($β′x$) over the risk set, $E_j$ the "
    "mean of the covariates with those weights, and $V$ the covariance of the coefficients. A "
    "negative factor counts as 0. Only curves from the stratified model have a covariance.",
    (
        r"\hat S(t | x) = \prod_{t_j \le t} \left(1 - \frac{d_j}{R_j}\right)^{\exp(\beta' x)}, "
        r"\quad h(t) = \hat S(t | x) \, e^{\beta' x} \sum_{t_j \le t} (x - E_j) "
        r"\frac{d_j}{R_j}",
        r"\sigma^2(t) = \hat S(t | x)^2 \, e^{2 \beta' x} \sum_{t_j \le t} \frac{d_j}{R_j^2} "
        r"+ h(t)' \, V \, h(t), \quad \sigma_{10} = h_1(t_1)' \, V \, h_0(t_0)",
    ),
)
MINIMUM_DISPERSION = Theory(
    "A minimum-dispersion interval spans the differences $τ$ whose $G(τ)$, which is not the "
    "Greenwood sum, is below the critical value of $χ^2$ on one degree of freedom; for a "
    "ratio, $τt$ replaces $t + τ$. $D_1$ and $D_0$ are the two curves less $1 − p$, at the "
    "times $t_1$ and $t_0$. $W$ is constant on each pair of steps, so the limits are exact.",
    (
        r"W(t_1, t_0) = \frac{D_1^2 \sigma_0^2 - 2 D_1 D_0 \sigma_{10} + D_0^2 \sigma_1^2}"
        r"{\sigma_1^2 \sigma_0^2 - \sigma_{10}^2}, \quad G(\tau) = \min_t W(t + \tau, t)",
    ),
)
DELTA_METHOD = Theory(
    "A Wald interval for the quantiles $ξ$ uses the delta method under the stratified model; a "
    "ratio is taken on the log scale. Each density $f$ is the curve's fall over $ξ ± w$, cut "
    "to the span from 0 to the last event, divided by that width. $w$ is half the distance "
    "between the quantiles $p ± δ$, where $δ$ is min($p$, $1 − p$) over the fifth root of the "
    "group's number of events; the last event stands in for a quantile that is not reached.",
    (
        r"\xi_1 - \xi_0 \pm z \, se, \quad se^2 = \frac{\sigma_1^2}{f_1^2} + "
        r"\frac{\sigma_0^2}{f_0^2} - \frac{2 \sigma_{10}}{f_1 f_0}",
    ),
)
