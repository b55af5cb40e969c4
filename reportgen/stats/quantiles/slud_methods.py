"""The registry entries of the median intervals of Slud et al. (1984)."""

from collections.abc import Callable
from dataclasses import replace

from reportgen.stats import families
from reportgen.stats.columns import AT_RISK, EVENTS, GREENWOOD_SUM, SURVIVAL
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import Column, Options, QuantileInterval, QuantileMethod
from reportgen.stats.quantiles import slud

FAMILY = families.REFLECTED

_ANCHOR_SUM = Column("anchor_sum", "$G(m)$", "Greenwood sum at the estimated quantile $m$", 5)
_STATISTIC = Column("statistic", "$Z^2$", "test statistic", 2)
_P_VALUE = Column("p_value", "$P$", "two-sided $P$ value")
_DISTRIBUTION = Column("distribution", "$F$", "bootstrap distribution function of the quantile", 4)
_HAZARD = (
    Column("hazard", "$H$", "cumulative hazard that is reflected", 4),
    Column("centre", "$H_0$", "value about which it is reflected", 4),
    _ANCHOR_SUM,
    _STATISTIC,
)


def _method(
    identifier: str,
    name: str,
    interval: Callable[[LifeTable, float, Options], QuantileInterval],
    *,
    definition: str,
    formula: str,
    guidance: str,
    columns: tuple[Column, ...],
    origin: tuple[str, ...] = (),
) -> QuantileMethod:
    return QuantileMethod(
        identifier=identifier,
        name=name,
        family=FAMILY,
        sources=(*origin, "slud-1984"),
        definition=definition,
        guidance=guidance,
        formulas=(formula,),
        columns=(AT_RISK, EVENTS, SURVIVAL, *columns),
        interval=interval,
    )


METHODS = (
    _method(
        "simple-reflected",
        "Simple reflected ($I_1$)",
        slud.simple_reflected,
        definition="The times at which the curve lies within the Greenwood margin taken at $m$.",
        formula=r"Z_1^2 = \frac{(\hat S - q)^2}{q^2 \, G(m)} \le \chi^2",
        guidance="It holds its level in small censored samples, and its authors recommend it.",
        columns=(_ANCHOR_SUM, _STATISTIC),
        origin=("efron-1981",),
    ),
    replace(
        _method(
            "efron-reflected",
            "Reflected, bootstrap variance",
            slud.efron_reflected,
            definition=(
                "The simple reflected interval as Efron first gave it: the variance of the curve "
                "at $m$ is that of its $B$ estimates from subjects resampled with replacement."
            ),
            formula=r"Z^2 = \frac{(\hat S - q)^2}{\varphi^*(m)} \le \chi^2",
            guidance=(
                "It is close to the simple reflected interval in large samples, and often shorter "
                "in small ones."
            ),
            columns=(
                Column("anchor_variance", "$φ^*(m)$", "bootstrap variance of $Ŝ$ at $m$", 5),
                _STATISTIC,
            ),
            origin=("efron-1981",),
        ),
        default_up_to=8000,
        replicates="resamples",
    ),
    _method(
        "emerson",
        "Emerson ($I_2$)",
        slud.emerson,
        definition=(
            "A binomial test of $nŜ$ survivors among $n$. $B(k, n, q)$ is the chance of $k$ or "
            "more successes, interpolated linearly where $k$ is not whole."
        ),
        formula=r"P_2 = 2 \min\{B(n \hat S, n, q),\ B(n - n \hat S, n, p)\} \ge \alpha",
        guidance="It ignores censoring, so it is too short in large censored samples.",
        columns=(Column("survivors", "$nŜ$", "estimated number of survivors", 2), _P_VALUE),
        origin=("emerson-1982",),
    ),
    _method(
        "transformed-reflected",
        "Transformed reflected ($I_3$)",
        slud.transformed_reflected,
        definition="Reflection on the scale of the cumulative hazard, about its value at $m$.",
        formula=r"Z_3^2 = \frac{(\Lambda - \Lambda(m))^2}{G(m)} \le \chi^2",
        guidance="It holds its level, or nearly, in small censored samples.",
        columns=_HAZARD,
    ),
    _method(
        "transformed-reflected-ln2",
        "Transformed reflected, ln 2 ($I′_3$)",
        slud.transformed_reflected_ln2,
        definition="The cumulative hazard reflected about −ln $q$, which is ln 2 for the median.",
        formula=r"Z^2 = \frac{(\Lambda + \ln q)^2}{G(m)} \le \chi^2",
        guidance=(
            "It lies slightly earlier than the transformed reflected interval, and is as long or "
            "longer."
        ),
        columns=_HAZARD,
    ),
    _method(
        "transformed-reflected-log-km",
        "Transformed reflected, −ln $Ŝ$ ($I″_3$)",
        slud.transformed_reflected_log_km,
        definition="Minus the logarithm of the Kaplan–Meier curve, reflected about −ln $q$.",
        formula=r"Z^2 = \frac{(\ln q - \ln \hat S)^2}{G(m)} \le \chi^2",
        guidance=(
            "It holds the true value somewhat less often than the transformed reflected interval."
        ),
        columns=_HAZARD,
    ),
    _method(
        "brookmeyer-crowley",
        "Brookmeyer–Crowley ($I_4$)",
        slud.brookmeyer_crowley,
        definition="The sign test for censored data, with Greenwood's variance at each time.",
        formula=r"Z_4^2 = \frac{(\hat S - q)^2}{\hat S^2 \, G} \le \chi^2",
        guidance="It is right in large samples, but too short in small ones.",
        columns=(GREENWOOD_SUM, Column("variance", "$φ_G$", "variance, $Ŝ^2G$", 5), _STATISTIC),
        origin=("brookmeyer-crowley-1982",),
    ),
    _method(
        "simon-lee",
        "Simon–Lee ($I_5$)",
        slud.simon_lee,
        definition="The sign test with a simplified variance, from the number still at risk.",
        formula=(
            r"Z_5^2 = \frac{(\hat S - q)^2}{\varphi_P} \le \chi^2, \quad "
            r"\varphi_P = \frac{p \, q \, \hat S}{r - d}"
        ),
        guidance="It overstates the variance, so it is too long in large censored samples.",
        columns=(Column("variance", "$φ_P$", "simplified variance", 5), _STATISTIC),
        origin=("simon-lee-1982",),
    ),
    _method(
        "reid",
        "Reid ($I_6$)",
        slud.reid,
        definition=(
            "The central part of the distribution of the quantile of $n$ draws from the curve. "
            "$B(k, n, u)$ is the chance of $k$ or more successes in $n$ trials."
        ),
        formula=(
            r"\frac{\alpha}{2} \le F \le 1 - \frac{\alpha}{2}, \quad "
            r"F = B(\lfloor (n + 1) p \rfloor, n, 1 - \hat S)"
        ),
        guidance=(
            "It ignores censoring, and is too short even without it; prefer the smoothed form."
        ),
        columns=(_DISTRIBUTION,),
        origin=("reid-1981",),
    ),
    _method(
        "reid-smoothed",
        "Reid, smoothed ($I′_6$)",
        slud.reid_smoothed,
        definition=(
            "Reid's $F$ at each event time and at the last time, where the curve is taken as 0, is "
            "averaged with the one before. The limits are interpolated linearly between those "
            "times, at $α$/2 and 1 − $α$/2."
        ),
        formula=r"\bar F_j = \frac{F_{j-1} + F_j}{2}, \quad P'_6 = 2 \min(\bar F, 1 - \bar F)",
        guidance=(
            "It nearly holds its level without censoring, but is too short in large censored "
            "samples."
        ),
        columns=(
            _DISTRIBUTION,
            Column("smoothed", "Mean $F$", "$F$ averaged with the one before", 4),
            _P_VALUE,
        ),
        origin=("reid-1981",),
    ),
)
