"""Every interval for one group, in the order in which the appendix prints them."""

from reportgen.stats.bands import methods as bands
from reportgen.stats.method import BandMethod, Method, PointwiseMethod, QuantileMethod
from reportgen.stats.quantiles import density, slud_methods
from reportgen.stats.survival import beta_methods, greenwood, likelihood_methods, normal

INTERVAL_METHODS: tuple[Method, ...] = (
    *greenwood.METHODS,
    *normal.METHODS,
    *density.METHODS,
    *likelihood_methods.METHODS,
    *beta_methods.METHODS,
    *slud_methods.METHODS,
    *bands.METHODS,
)

POINTWISE = {
    each.identifier: each for each in INTERVAL_METHODS if isinstance(each, PointwiseMethod)
}
QUANTILE = {each.identifier: each for each in INTERVAL_METHODS if isinstance(each, QuantileMethod)}
BANDS = {each.identifier: each for each in INTERVAL_METHODS if isinstance(each, BandMethod)}
ONE_SAMPLE: dict[str, PointwiseMethod | QuantileMethod] = {**POINTWISE, **QUANTILE}
