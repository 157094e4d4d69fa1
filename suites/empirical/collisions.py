"""Knuth's collision test: far more cells than points."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.jit import kernel, popcount
from rngharness.suites.empirical.fields import Words
from rngharness.suites.empirical.points import Grid, PointTest

# Dimensions, bits of each, effort, and how many fields: the highest, the lowest, then the rest.
_SHAPES = (
    (1, 24, 0.5, None),
    (2, 12, 0.5, None),
    (3, 8, 0.25, None),
    (4, 6, 0.5, 2),
    (6, 4, 0.5, 2),
    (12, 2, 0.25, 2),
    (8, 2, 1 / 16, None),
    (16, 1, 1 / 16, 2),
)
# At this many points to a cell, the count's variance is 0.85 of the Poisson's that judges it.
_LOAD = 1 / 8


@kernel
def _count_occupied(points: Any, bits: int, bitmap: Any) -> int:
    for point in points:
        cell = point >> np.uint64(64 - bits)
        bitmap[cell >> np.uint64(6)] |= np.uint64(1) << (cell & np.uint64(63))
    occupied = 0
    for i in range(len(bitmap)):
        occupied += popcount(bitmap[i])
    return occupied


def expected_collisions(n: int, cells: float) -> float:
    """The mean number of `n` points that fall in a cell already taken."""
    if n < cells * 1e-5:  # where the exact form below loses its digits
        return n * (n - 1) / (2 * cells) * (1 - (n - 2) / (3 * cells))
    return n + cells * math.expm1(n * math.log1p(-1 / cells))


@register_test
class Collisions(PointTest):
    """Points that favour some of millions of cells, or avoid each other, in 1 to 16 dimensions.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "collisions"
    kind = "collisions"
    too_high = "share a cell too often: {:,.0f} times"
    too_low = "share a cell too seldom: {:,.0f} times"

    def grids(self) -> Iterator[Grid]:
        for dimensions, bits, effort, count in _SHAPES:
            yield from (Grid(f, dimensions, effort) for f in self.packing.fields(bits)[:count])

    def most_points(self, bits: int) -> int:
        return int(_LOAD * 2**bits)

    def replicate(self, points: Words, bits: int) -> tuple[int, float]:
        n = len(points)
        occupied = _count_occupied(points, bits, np.zeros(1 << (bits - 6), np.uint64))
        return n - occupied, expected_collisions(n, 2.0**bits)
