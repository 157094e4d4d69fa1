"""The grid that draws lie on, so that a finding can name it. No verdict depends on it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.stats.distributions.granularity import Granularity
from rngharness.stats.distributions.partition import Partition
from rngharness.stats.distributions.stated_precision import (
    BFLOAT16,
    FLOAT16,
    FLOAT32,
    FLOAT64,
    LEAST_BITS,
    StatedPrecision,
)
from rngharness.stats.precision import Precision, precision_of

_MOST_BITS = 40
_MOST_VALUES = 1024
# So many gaps must be whole numbers of steps, to within this part of a step.
_GAPS, _NEARLY_WHOLE = 64, 0.02
# Several accounts may be true of one grid. These favour decimals, then a float type, then bits.
_FAVOUR_DECIMALS, _FAVOUR_BITS = 1.5, 0.1

# The probability of a typical step of the grid, what the draws are, and the precision for it.
_Account = tuple[float, str, StatedPrecision]


@dataclass(frozen=True)
class Grid:
    # What follows "The draws".
    description: str
    # The allowances that would take it in.
    granularity: Granularity


def grid_of(opening: Array, partition: Partition) -> Grid | None:
    """The coarsest grid that the first draws lie on, if it is not allowed for already."""
    granularity = partition.granularity
    values = np.unique(opening[np.isfinite(opening)][:_MOST_VALUES])
    # One or two values, over and over, are a fault rather than a sign of coarse rounding.
    if len(values) < 3 or partition.dist.origin:
        return None
    x = values.astype(np.float64)
    # From the quartiles, since cells may be far narrower or wider than the grid's steps.
    first, third = partition.quantile(np.array([0.25, 0.75]))
    density = 0.5 / max(float(third - first), FLOAT64.tiny)
    with np.errstate(all="ignore"):
        accounts = [*_decimals(values, density), *_float_types(x, density, partition)]
        accounts += _uniforms(x, partition)
    if not accounts:
        return None
    _, description, stated = max(accounts, key=lambda account: account[0])
    wider = granularity.allowing(stated)
    too_coarse = stated.resolution is not None and stated.resolution > 2.0**-LEAST_BITS
    coarser = wider.grain > granularity.grain or wider.rounding != granularity.rounding
    return Grid(description, wider) if coarser and not too_coarse else None


def grid_of_ties(values: Array, share: float, granularity: Granularity) -> Grid | None:
    """From the ties alone, among successive draws from that `share` of the distribution."""
    order = np.argsort(values, kind="stable")
    tied = values[order[1:]] == values[order[:-1]]
    counts = np.unique(values, return_counts=True)[1]
    # On a grid, ties are as far apart as any two draws, and no few values hold most of them.
    pairs = counts * (counts - 1.0) / 2
    if not tied.any() or pairs.max() > max(1, pairs.sum() / 4):
        return None
    if np.median(np.diff(order)[tied]) < len(values) / (10 * counts.max()):
        return None
    bits = round(math.log2(math.comb(len(values), 2) / pairs.sum() / share))
    if bits < LEAST_BITS or 2.0**-bits <= granularity.grain:
        return None
    description = f"tie as often as if they were made from uniforms of {bits} bits"
    return Grid(description, granularity.allowing(StatedPrecision(resolution=2.0**-bits)))


def _decimals(values: Array, density: float) -> Iterator[_Account]:
    rounding = precision_of(values) if values.dtype.kind == "f" else Precision(0)
    if rounding is not None:
        step = _FAVOUR_DECIMALS * density * float(np.median(rounding.step(values)))
        yield step, f"are rounded to {rounding}", StatedPrecision(rounding=rounding)


def _float_types(x: Floats, density: float, partition: Partition) -> Iterator[_Account]:
    """Values of a narrow float type, as they are or scaled and shifted in a wider one."""
    dist, given = partition.dist, np.dtype(partition.granularity.floats).name
    # For one of SciPy's families this is its `loc`.
    shift = dist.middle or 0.0
    maps = [(0.0, 1.0), (shift, dist.scale), (0.0, _factor(x)), (shift, _factor(x - shift))]
    for floats in (BFLOAT16, FLOAT16, FLOAT32):
        for offset, factor in maps:
            y = (x - offset) / factor
            spacing = factor * np.ldexp(floats.eps / 2, np.frexp(y)[1])
            steps, noise = (x - offset) / spacing, 8 * FLOAT64.eps * np.abs(x) / spacing
            if (np.abs(steps - np.rint(steps)) <= noise).all() and np.median(noise) < 1e-3:
                description = f"are all {floats.name}, but were given as {given}"
                if (offset, factor) != (0, 1):
                    description = f"are {floats.name} values that were scaled or shifted in {given}"
                step = density * float(np.median(spacing))
                yield step, description, StatedPrecision(floats=floats)
                break


def _factor(x: Floats) -> float:
    """If the increasing `x` are float32 times one factor, that factor times a power of two."""
    x = x[np.isfinite(x) & (x != 0)]
    if len(x) < 3:
        return 1.0
    mantissas, exponents = np.frexp(np.abs(x))
    near = mantissas[exponents == np.sort(exponents)[len(x) // 2]][:: len(x) // 32 + 1]
    # A ratio of two is a ratio of 24-bit integers, whose denominator divides the first one's.
    ratios = (Fraction(each / near[0]).limit_denominator(2**25) for each in near)
    return float(near[0] / max(ratio.denominator for ratio in ratios))


def _uniforms(x: Floats, partition: Partition) -> list[_Account]:
    """Inversion of coarse uniforms. Small gaps tell, even if the modulus is just short of 2^N."""
    if partition.dist.integer or partition.dist.atoms is not None:
        return []
    gaps = np.diff(partition.checked_cdf.cdf(x))
    gaps = np.sort(gaps[gaps > 0])[:_GAPS]
    for bits in range(1, _MOST_BITS + 1) if len(gaps) > 1 else ():
        steps = gaps * 2.0**bits
        if (np.abs(steps - np.maximum(np.rint(steps), 1)) < _NEARLY_WHOLE).all():
            stated = StatedPrecision(resolution=2.0**-bits)
            return [(_FAVOUR_BITS * 2.0**-bits, f"come from uniforms of {bits} bits", stated)]
    return []
