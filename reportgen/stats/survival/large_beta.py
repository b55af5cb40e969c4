"""Quantiles of a beta distribution, at a cost that does not grow with its parameters."""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import betaincinv, digamma, expit, ndtri, zeta

from reportgen.stats.arrays import Floats

# From here on `betaincinv` is slow, and the expansion is within 1e-11 of it short of the far tails.
_LARGE, _FAR = 2000, 4e-4


def beta_quantile(a: Floats, b: Floats, probability: float) -> Floats:
    large = np.minimum(a, b) >= _LARGE
    if not large.any() or not _FAR < probability < 1 - _FAR:
        return np.asarray(betaincinv(a, b, probability), dtype=np.float64)
    a, b = np.broadcast_arrays(a, b)
    quantile = np.empty(large.shape)
    quantile[~large] = betaincinv(a[~large], b[~large], probability)
    quantile[large] = _cornish_fisher(a[large], b[large], float(ndtri(probability)))
    return quantile


def _cornish_fisher(a: Floats, b: Floats, z: float) -> Floats:
    """On the log odds, a difference of two log gammas, whose cumulants are known exactly."""
    variance, *higher = (
        math.factorial(k - 1) * (zeta(k, b) + (-1) ** k * zeta(k, a)) for k in range(2, 7)
    )
    deviation = np.sqrt(variance)
    g1, g2, g3, g4 = (each / deviation**k for k, each in enumerate(higher, 3))
    _, h1, h2, h3, h4, h5 = hermevander(z, 5)[0]
    first = g1 * h2 / 6
    second = g2 * h3 / 24 - g1**2 * (2 * h3 + h1) / 36
    third = g3 * h4 / 120 + g1 * (g1**2 * (12 * h4 + 19 * h2) / 324 - g2 * (h4 + h2) / 24)
    fourth = (
        g4 * h5 / 720
        - g2**2 * (3 * h5 + 6 * h3 + 2 * h1) / 384
        - g1 * g3 * (2 * h5 + 3 * h3) / 180
        + g1**2 * g2 * (14 * h5 + 37 * h3 + 8 * h1) / 288
        - (g1**2) ** 2 * (252 * h5 + 832 * h3 + 227 * h1) / 7776
    )
    log_odds = digamma(a) - digamma(b) + deviation * (z + first + second + third + fourth)
    quantile: Floats = expit(log_odds)
    return quantile
