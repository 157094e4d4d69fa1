"""The grid x/m that floats lie on, which is their generator's range seen through a division."""

import math

import numpy as np

from rngharness.core.arrays import Floats

# Beyond this a grid is too fine to disturb the leading 32 bits.
_FINEST = 2.0**36
_MOST_CANDIDATES = 1 << 20
# The share of a grid step that rounding may blur. From 1/2 on, false grids fit as well.
_MOST_BLUR = 0.49
# How many nats less likely than chance a fit must be.
_EVIDENCE = 25


def binary_places(values: Floats) -> int:
    """The least b for which every value is a multiple of 2^-b."""
    fraction, exponent = np.frexp(values[values != 0])
    mantissa = np.ldexp(fraction, 53).astype(np.int64)
    lowest_bit = np.frexp(mantissa & -mantissa)[1] - 1
    return int((53 - exponent - lowest_bit).max(initial=0))


def reach(values: Floats) -> float:
    """The finest grid that `find_grid` looks for."""
    return float(min(_FINEST, _MOST_CANDIDATES / values[values > 1 / _FINEST].min(initial=1)))


def find_grid(values: Floats, errors: Floats) -> float | None:
    """The least m for which each value is within its error of some x/m.

    The smallest value is x/m for a small x, so each x gives an interval of m; larger and larger
    values then narrow or strike out the intervals. m is whole unless the generator multiplies by
    a rounded 1/m.
    """
    values, first = np.unique(values, return_index=True)
    errors = errors[first]
    values, errors = values[values > errors], errors[values > errors]
    if not len(values):
        return None
    finest = min(reach(values), _MOST_BLUR / (2 * errors.max()))
    # Coarse grids first: every multiple of m fits too, and would have to be carried along.
    for start in 64.0 ** np.arange(math.ceil(math.log(max(finest, 1), 64))):
        low, high = np.array([start]), np.array([min(64 * start, finest)])
        for index in _ladder(len(values)):
            if len(low):
                low, high = _narrow(low, high, values[index], errors[index])
        for middle in (low[:8] + high[:8]) / 2:
            if (grid := _fit(values, errors, middle)) is not None:
                return grid
    return None


def _fit(values: Floats, errors: Floats, near: float) -> float | None:
    points = np.rint(values * near)
    least, most = (points / (values + errors)).max(), (points / (values - errors)).min()
    if least > most or -np.log(2 * errors * most).sum() < math.log(most) + _EVIDENCE:
        return None
    whole = round((least + most) / 2)
    return float(whole if least <= whole <= most else (least + most) / 2)


def _ladder(count: int) -> list[int]:
    """Positions among sorted values that rise slowly enough for few intervals to split."""
    rising = np.geomspace(1, count, 400).astype(int) - 1
    return sorted({*rising.tolist(), *range(0, count, 1 + count // 100)})


def _narrow(low: Floats, high: Floats, value: float, error: float) -> tuple[Floats, Floats]:
    """The parts of the intervals of m in which m * value can be a whole number."""
    first = np.ceil(low * (value - error))
    counts = np.clip(np.floor(high * (value + error)) - first + 1, 0, _MOST_CANDIDATES).astype(int)
    counts[np.cumsum(counts) > 2 * _MOST_CANDIDATES] = 0
    owner = np.repeat(np.arange(len(counts)), counts)
    points = first[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    return (
        np.maximum(low[owner], points / (value + error)),
        np.minimum(high[owner], points / (value - error)),
    )


def blurred_grid(values: Floats, decimals: int) -> int | None:
    """A usual grid, 2^b or 2^b - 1, that printing has blurred but not erased."""
    candidates = [
        m
        for bits in range(15, 33)
        for m in (2**bits, 2**bits - 1)
        if _MOST_BLUR * 10**decimals <= m <= 100 * 10**decimals
    ]
    points, counts = np.unique(values, return_counts=True)
    # With no grid, each power is exponential with the number of values as its mean.
    power = {
        m: abs((counts * np.exp(2j * np.pi * (points * m % 1))).sum()) ** 2 for m in candidates
    }
    return min((m for m in candidates if power[m] / len(values) > _EVIDENCE), default=None)
