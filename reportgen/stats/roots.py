"""Roots of many increasing functions at once.

A root that has converged is left alone, so none depends on which others were sought with it.

A bracket is narrowed by the method of Chandrupatla (1997), Advances in Engineering Software 28,
145-149. SciPy's `elementwise.find_root` has the same method and finds the same roots, but its
bookkeeping makes the intervals of a small trial take at least twice as long.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reportgen.stats.arrays import Floats, divide

Function = Callable[[Floats], Floats]

_MOST_STEPS = 200


def root_near(
    function: Function,
    guess: Floats,
    step: ArrayLike,
    tolerance: ArrayLike = 1e-13,
    bound: float = 200,
) -> Floats:
    """Walk from the guess in doubling steps until the sign changes, but not past ± `bound`."""
    near = far = np.clip(guess, -bound, bound)
    at_near = at_far = function(near)
    stride = np.where(at_near > 0, -1.0, 1.0) * step
    walking = at_near != 0
    while walking.any():
        near, at_near = np.where(walking, far, near), np.where(walking, at_far, at_near)
        far = np.where(walking, np.clip(far + stride, -bound, bound), far)
        at_far = function(far)
        walking &= (np.sign(at_far) == np.sign(at_near)) & (np.abs(far) < bound)
        stride = stride * 2
    root = _narrow(function, (near, at_near), (far, at_far), tolerance)
    return np.where(np.sign(at_far) == np.sign(at_near), far, root)


def root_between(function: Function, low: Floats, high: Floats, tolerance: ArrayLike) -> Floats:
    """The root between two ends, or the end beyond which it lies."""
    at_low, at_high = function(low), function(high)
    root = _narrow(function, (low, at_low), (high, at_high), tolerance)
    return np.where(at_low >= 0, low, np.where(at_high <= 0, high, root))


def probit(probability: ArrayLike) -> Floats:
    """A finite normal quantile, on which scale a tail probability is nearly a straight line."""
    return np.asarray(ndtri(np.clip(probability, 1e-300, 1 - 1e-16)))


def _narrow(
    function: Function, one: tuple[Floats, Floats], other: tuple[Floats, Floats], width: ArrayLike
) -> Floats:
    """Chandrupatla: inverse quadratic interpolation where three points allow it, or bisection.

    `a` is the newest point, `b` the other end of the bracket, and `c` the point last dropped.
    """
    (a, fa), (b, fb) = one, other
    active = np.sign(fa) * np.sign(fb) < 0
    share = divide(fa, fa - fb, 0.5)
    for _ in range(_MOST_STEPS):
        margin = divide(np.add(width, 4e-16 * np.abs(a)) / 2, np.abs(b - a), 1)
        active &= (margin < 0.5) & (fa != 0)
        if not active.any():
            break
        x = np.where(active, a + np.clip(share, margin, 1 - margin) * (b - a), a)
        fx = function(x)
        crossed = active & (np.sign(fx) != np.sign(fa))
        c, fc = np.where(crossed, b, a), np.where(crossed, fb, fa)
        b, fb = np.where(crossed, a, b), np.where(crossed, fa, fb)
        a, fa = x, fx
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            run, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
            smooth = (rise**2 < run) & ((1 - rise) ** 2 < 1 - run)
            quadratic = fa / (fc - fb) * ((c - a) / (b - a) * fb / (fc - fa) - fc / (fb - fa))
        share = np.where(smooth, quadratic, 0.5)
    return np.where(np.abs(fa) <= np.abs(fb), a, b)
