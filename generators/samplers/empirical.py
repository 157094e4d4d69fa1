"""Empirical distributions, by the inverse transform of a piecewise linear CDF."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.contracts.sampling.stated import StatedDistribution
from rngharness.core.arrays import Floats, Ints
from rngharness.core.checks import finite, no_overflow, numbers, require
from rngharness.core.jit import kernel
from rngharness.generators.samplers.guide import GuideTable


class PiecewiseLinear(InversionSampler):
    """`weights[i]` is spread evenly from `edges[i]` to `edges[i + 1]`, which may be equal."""

    def __init__(self, edges: Floats, weights: Floats) -> None:
        no_overflow(float(edges[-1]) - float(edges[0]))
        used = weights > 0
        self._left, self._right = edges[:-1][used], edges[1:][used]
        sums = np.append(0.0, np.cumsum(weights[used] / weights.max()))
        self._levels = sums / sums[-1]
        self._guide = GuideTable(self._levels[1:])
        low, high = self._left[0], self._right[-1]
        self.law = StatedDistribution("the empirical distribution", self._cdf, low, high)

    def transform(self, u: Floats, out: Floats) -> None:
        _interpolate(u, out, self._guide.locate(u), self._levels, self._left, self._right)

    def _cdf(self, x: Floats) -> Floats:
        piece = np.maximum(np.searchsorted(self._left, x, "right") - 1, 0)
        left, right = self._left[piece], self._right[piece]
        with np.errstate(all="ignore"):
            across = np.where(x >= right, 1.0, np.maximum((x - left) / (right - left), 0.0))
        below = self._levels[piece]
        return np.asarray(below + across * (self._levels[piece + 1] - below))


@kernel
def _interpolate(
    u: Floats, out: Floats, pieces: Ints, levels: Floats, left: Floats, right: Floats
) -> None:
    for i in range(len(out)):
        j = pieces[i]
        across = (u[i] - levels[j]) / (levels[j + 1] - levels[j])
        out[i] = min(left[j] + across * (right[j] - left[j]), right[j])


@SAMPLERS.register
class Interpolated(PiecewiseLinear):
    """Equal probabilities between neighbouring observations, the first from `low`.

    References
    ----------
    Banks, J., Carson, J. S., Nelson, B. L. and Nicol, D. M. (2010). Discrete-Event System
        Simulation, 5th ed. Pearson, chapter 8.
    """

    name = "empirical.interpolated"
    example: ClassVar = {"observations": [2.76, 1.83, 0.80, 1.45, 1.24]}

    def __init__(self, observations: Sequence[float], low: float = 0.0) -> None:
        ordered, start = np.sort(numbers("observations", observations)), finite("low", low)
        require(start <= ordered[0], f"low, {start:g}, is above the observation {ordered[0]:g}")
        super().__init__(np.append(start, ordered), np.ones(len(ordered)))


@SAMPLERS.register
class Grouped(PiecewiseLinear):
    """A histogram: each interval in proportion to its count.

    References
    ----------
    Banks, J., Carson, J. S., Nelson, B. L. and Nicol, D. M. (2010). Discrete-Event System
        Simulation, 5th ed. Pearson, chapter 8.
    """

    name = "empirical.grouped"
    example: ClassVar = {"edges": [0.25, 0.5, 1, 1.5, 2], "counts": [31, 10, 25, 34]}

    def __init__(self, edges: Sequence[float], counts: Sequence[float]) -> None:
        points, weights = numbers("edges", edges), numbers("counts", counts)
        require(len(points) == len(weights) + 1, "there must be one more edge than counts")
        require((points[1:] > points[:-1]).all(), "each edge must be above the one before")
        require(weights.min() >= 0 < weights.max(), "counts cannot be negative, nor all 0")
        super().__init__(points, weights)
