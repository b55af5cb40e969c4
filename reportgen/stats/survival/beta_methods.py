"""The registry entries of the beta product and binomial intervals."""

from functools import partial

from reportgen.stats import families
from reportgen.stats.columns import LIMIT_ERRORS, TAIL_ERRORS, TAILS
from reportgen.stats.method import Column, PointwiseMethod
from reportgen.stats.quantiles.median_unbiased import median_unbiased_quantile
from reportgen.stats.survival import beta_exact, beta_monte_carlo, beta_product, binomial
from reportgen.stats.survival.beta_factors import grouped_steps

_LOWER_BETA = (
    Column("lower_a", "$a_L$", "first parameter of the lower beta", 2),
    Column("lower_b", "$b_L$", "second parameter of the lower beta", 2),
)
_UPPER_BETA = (
    Column("upper_a", "$a_U$", "first parameter of the upper beta", 2),
    Column("upper_b", "$b_U$", "second parameter of the upper beta", 2),
)
_BETAS = (*_LOWER_BETA, *_UPPER_BETA)
_FACTORS = (
    Column("lower_events", "$D_L$", "number of events in $W_L$", 0),
    Column("later", "$k$", "first parameter of the last factor of $W_L$", 0),
    Column("upper_events", "$D_U$", "number of events in $W_U$", 0),
)
_LOG_MEANS = (
    Column("lower_mean", "$μ_L$", "mean of −ln $W_L$, the sum of 1/$a$", 4),
    Column("upper_mean", "$μ_U$", "mean of −ln $W_U$, the sum of 1/$a$", 4),
)
_COUNTS = (
    Column("eligible", "$N$", "subjects whose potential follow-up reaches $t$", 0),
    Column("failed", "$y$", "of them, those with an event up to $t$", 0),
    Column("lost", "$u$", "of them, those censored before $t$", 0),
    Column("survivors", "$x$", "of them, those known to have no event up to $t$", 0),
)

METHODS = (
    PointwiseMethod(
        identifier="beta-product",
        name="Beta product, moments",
        family=families.BETA_PRODUCT,
        sources=("fay-brittain-2016", "fay-2013"),
        definition=(
            "Each product is replaced by the beta distribution with its mean $μ$ and standard "
            "deviation $σ$. The limits are the $α$/2 quantile of the lower beta and the 1 − $α$/2 "
            "quantile of the upper, each made non-increasing in $t$. To match, a $P$ value is the "
            "most extreme one up to $t$."
        ),
        guidance=(
            "It holds its level on both sides even with few events or heavy censoring, at the "
            "price of some width."
        ),
        formulas=(
            r"W_U = \prod B(r - d + 1, d), \quad W_L = W_U \, B(k, 1)",
            r"a = \mu \, \nu, \quad b = (1 - \mu) \, \nu, \quad "
            r"\nu = \frac{\mu (1 - \mu)}{\sigma^2} - 1",
        ),
        columns=(
            Column("lower_mean", "$μ_L$", "mean of $W_L$", 4),
            Column("lower_deviation", "$σ_L$", "standard deviation of $W_L$", 4),
            *_LOWER_BETA,
            Column("upper_mean", "$μ_U$", "mean of $W_U$", 4),
            Column("upper_deviation", "$σ_U$", "standard deviation of $W_U$", 4),
            *_UPPER_BETA,
        ),
        limits=beta_product.beta_product,
        steps=grouped_steps,
        outlasts_follow_up=True,
        test=beta_product.beta_product_test,
        test_columns=(*_BETAS, *TAILS),
    ),
    PointwiseMethod(
        identifier="beta-product-mc",
        name="Beta product, Monte Carlo",
        family=families.BETA_PRODUCT,
        sources=("fay-2013",),
        definition=(
            "Each product is drawn $M$ times. The limits are the $j$th smallest draw of $W_L$ and "
            "the $j$th largest of $W_U$."
        ),
        guidance="It equals the exact beta product, apart from the error of the random draws.",
        formulas=(
            r"\left(W_{L (j)}, \ W_{U (M + 1 - j)}\right), \quad j = \lceil M \alpha / 2 \rceil",
        ),
        columns=(
            *_FACTORS,
            Column("rank", "$j$", "rank of the limits from either end", 0),
            Column("lower_quantile", "$Q_L$", "$j$th smallest draw of $W_L$", 4),
            Column("upper_quantile", "$Q_U$", "$j$th largest draw of $W_U$", 4),
            *LIMIT_ERRORS,
        ),
        default_up_to=5000,
        replicates="draws",
        limits=beta_monte_carlo.monte_carlo_limits,
        steps=grouped_steps,
        outlasts_follow_up=True,
        test=beta_monte_carlo.monte_carlo_test,
        test_columns=(*_FACTORS, *TAILS, *TAIL_ERRORS),
        scan_up_to=100,
    ),
    PointwiseMethod(
        identifier="beta-product-exact",
        name="Beta product, exact",
        family=families.BETA_PRODUCT,
        sources=("fay-2013",),
        definition=(
            "The quantiles of the products themselves. Minus the logarithm of each is a sum of "
            "independent exponential variables, whose rates $a$ are $r$, $r$ − 1, …, $r − d$ + 1 "
            "at each event time, and also $k$ for $W_L$. Its distribution function is evaluated "
            "by numerical inversion of the Laplace transform."
        ),
        guidance=(
            "The method of moments approximates it, and lies a little higher when few remain at "
            "risk."
        ),
        formulas=(r"P(W \le w) = \sum_i w^{a_i} \prod_{j \ne i} \frac{a_j}{a_j - a_i}",),
        columns=(
            *_FACTORS,
            *_LOG_MEANS,
            Column("lower_hazard", "$x_L$", "1 − $α$/2 quantile of −ln $W_L$", 4),
            Column("upper_hazard", "$x_U$", "$α$/2 quantile of −ln $W_U$", 4),
        ),
        default_up_to=20_000,
        limits=beta_exact.exact_limits,
        steps=grouped_steps,
        outlasts_follow_up=True,
        test=beta_exact.exact_test,
        test_columns=(*_FACTORS, *_LOG_MEANS, *TAILS),
        scan_up_to=100,
    ),
    PointwiseMethod(
        identifier="beta-product-mid-p",
        name="Beta product, mid-$P$",
        family=families.BETA_PRODUCT,
        sources=("fay-brittain-2016",),
        definition=(
            "The $α$/2 and 1 − $α$/2 quantiles of the equal mixture of the two moment-matched "
            "betas, whose distribution functions are $F_L$ and $F_U$, made non-increasing in $t$."
        ),
        guidance=(
            "It is shorter than the beta product, and holds its level on average rather than "
            "always."
        ),
        formulas=(r"\frac{\alpha}{2} \le \frac{F_L(s) + F_U(s)}{2} \le 1 - \frac{\alpha}{2}",),
        columns=_BETAS,
        limits=partial(beta_product.beta_product, mid_p=True),
        steps=grouped_steps,
        outlasts_follow_up=True,
        test=partial(beta_product.beta_product_test, mid_p=True),
        test_columns=(*_BETAS, *TAILS),
    ),
    PointwiseMethod(
        identifier="median-unbiased",
        name="Median unbiased estimate",
        family=families.BETA_PRODUCT,
        sources=("fay-2013",),
        definition=(
            "An estimate of $S(t)$: the mean of the medians of the two matched betas. Its "
            "$p$-quantile is the first time at which it is at most 1 − $p$."
        ),
        guidance=(
            "It is close to the truth in the middle of the curve; near the end, censoring alone "
            "lowers it."
        ),
        formulas=(r"\tilde S = \frac{M_L + M_U}{2}",),
        columns=(
            *_LOWER_BETA,
            Column("lower_median", "$M_L$", "median of the lower beta", 4),
            *_UPPER_BETA,
            Column("upper_median", "$M_U$", "median of the upper beta", 4),
        ),
        limits=beta_product.median_unbiased,
        steps=grouped_steps,
        own_quantile=median_unbiased_quantile,
    ),
    PointwiseMethod(
        identifier="binomial",
        name="Binomial, full follow-up",
        family=families.BETA_PRODUCT,
        sources=("clopper-pearson-1934", "fay-2013"),
        definition=(
            "The Clopper–Pearson interval among the subjects whose potential follow-up reaches "
            "$t$: $x$ survive, $y$ have the event, and $u$ are lost before $t$. The lost count as "
            "events for the lower limit and as survivors for the upper. $Q$ is a beta quantile."
        ),
        guidance=(
            "It always holds its level, but leaves out late entrants and so widens towards the end."
        ),
        formulas=(
            r"L = Q(\alpha / 2; \ x, \ y + u + 1), \quad U = Q(1 - \alpha / 2; \ x + u + 1, \ y)",
        ),
        columns=_COUNTS,
        limits=binomial.binomial,
        steps=binomial.binomial_steps,
        test=binomial.binomial_test,
        test_columns=(*_COUNTS, *TAILS),
        obstacle=binomial.obstacle,
    ),
)
