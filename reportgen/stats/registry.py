"""Every method, in the order in which the appendix prints them."""

from reportgen.errors import InputError, did_you_mean
from reportgen.stats.bands import methods as bands
from reportgen.stats.compare import methods as compare
from reportgen.stats.method import BandMethod, Method, PointwiseMethod, QuantileMethod, TrialMethod
from reportgen.stats.quantiles import density, slud_methods
from reportgen.stats.survival import beta_methods, greenwood, likelihood_methods, normal

METHODS: tuple[Method, ...] = (
    *greenwood.METHODS,
    *normal.METHODS,
    *density.METHODS,
    *likelihood_methods.METHODS,
    *beta_methods.METHODS,
    *slud_methods.METHODS,
    *bands.METHODS,
    *compare.METHODS,
)

POINTWISE = {each.identifier: each for each in METHODS if isinstance(each, PointwiseMethod)}
QUANTILE = {each.identifier: each for each in METHODS if isinstance(each, QuantileMethod)}
BANDS = {each.identifier: each for each in METHODS if isinstance(each, BandMethod)}
# Kept apart because `bootstrap` names both an interval for one group and a comparison of two.
TRIAL = {each.identifier: each for each in METHODS if isinstance(each, TrialMethod)}
ONE_SAMPLE: dict[str, PointwiseMethod | QuantileMethod] = {**POINTWISE, **QUANTILE}


def check_identifier(identifier: str, named_by: str) -> None:
    known = [method.identifier for method in METHODS]
    if identifier not in known:
        raise InputError(
            f"There is no method {identifier!r}, named by {named_by}."
            f"{did_you_mean(identifier, known)} `reportgen methods` lists them all."
        )
