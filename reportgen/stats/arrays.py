"""Array types and the few numerical helpers that every kernel uses."""

from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Array = TypeVar("Array", bound=NDArray[Any])

# Two numbers this close are equal: about the square root of the double-precision epsilon.
TOLERANCE = 1.5e-8


def normal_critical(level: float) -> float:
    """The z of a two-sided interval."""
    return float(ndtri((1 + level) / 2))


def chi_square_critical(level: float) -> float:
    """The critical value of chi-square on one degree of freedom."""
    return normal_critical(level) ** 2


def divide(top: ArrayLike, bottom: ArrayLike, otherwise: float = np.nan) -> Floats:
    """`top / bottom`, and `otherwise` wherever `bottom` is 0."""
    # Dividing everywhere and mending afterwards is about twice as fast as a masked division.
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = np.asarray(np.divide(top, bottom), dtype=np.float64)
    np.copyto(quotient, otherwise, where=np.equal(bottom, 0))
    return quotient


def first(mask: Bools) -> Ints:
    """The position of each sample's first true entry, or the row's length if it has none."""
    highest = mask.argmax(axis=-1)
    position: Ints = np.where((highest > 0) | mask[..., 0], highest, mask.shape[-1])
    return position


def last(mask: Bools) -> Ints:
    """The position of each sample's last true entry, or -1 if it has none."""
    return int(mask.shape[-1]) - 1 - first(mask[..., ::-1])


def pick(values: NDArray[Any], position: Ints, otherwise: float = np.nan) -> Floats:
    """Each sample's value at its own position, and `otherwise` where that is out of range."""
    inside = (position >= 0) & (position < values.shape[-1])
    taken = values[np.arange(len(values)), np.where(inside, position, 0)]
    return np.where(inside, taken, otherwise)


def gather(values: Array, positions: Ints) -> Array:
    """Each sample's values at its own positions, none negative: a quicker `take_along_axis`."""
    if len(values) > 1:
        positions = positions + values.shape[1] * np.arange(len(values))[:, np.newaxis]
    return cast(Array, values.take(positions))


def prepend(value: float, values: NDArray[Any]) -> NDArray[Any]:
    """`values` with one more column, holding `value`, in front."""
    front = np.full((*values.shape[:-1], 1), value, dtype=values.dtype)
    return np.concatenate([front, values], axis=-1)


def count_up_to(ordered: Floats, limits: Floats) -> Ints:
    """For each sample and limit, how many of its ordered values are at most that limit."""
    if len(ordered) == 1:
        return np.atleast_2d(np.searchsorted(ordered[0], limits[0], side="right"))
    # A bisection of all samples at once, since `searchsorted` takes only one.
    size = ordered.shape[1]
    count = np.zeros(limits.shape, dtype=np.intp)
    for power in reversed(range(size.bit_length())):
        trial = np.minimum(count + (1 << power), size)
        count = np.where(gather(ordered, trial - 1) <= limits, trial, count)
    return count


def pack_left(values: Array, keep: Bools, fill: float) -> Array:
    """Each sample's kept values moved to the front, padded with `fill` to a common width."""
    if len(values) == 1 and keep.any():
        # A mask copies whole runs at once, which beats positions only if the runs are long.
        mostly = np.count_nonzero(keep) > 0.99 * keep.size
        return cast(Array, values[0][keep[0] if mostly else np.flatnonzero(keep)][np.newaxis])
    counts = keep.sum(axis=1, keepdims=True)
    slots = np.arange(max(int(counts.max()), 1)) < counts
    packed: Array = np.full_like(values, fill, shape=slots.shape)
    packed[slots] = values[keep]
    return packed


def runs(sizes: Ints) -> tuple[Ints, Ints]:
    """For runs laid end to end: where each starts, and each item's position in its own."""
    starts = np.cumsum(sizes) - sizes
    return starts, np.arange(sizes.sum()) - np.repeat(starts, sizes)
