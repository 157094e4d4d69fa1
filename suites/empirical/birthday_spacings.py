"""Marsaglia's birthday spacings test, on points in several dimensions."""

import math
from collections.abc import Iterator

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.suites.empirical.fields import Packing, Words
from rngharness.suites.empirical.points import Grid, PointTest
from rngharness.suites.empirical.sorting import count_repeats, sort

# Dimensions, bits of each, effort, and how many fields: the highest, the lowest, then the rest.
_SHAPES = (
    (3, 21, 4.0, 1),
    (1, 64, 0.5, 1),
    (2, 32, 0.5, None),
    (4, 16, 0.5, None),
    (8, 8, 0.5, 2),
    (16, 4, 0.25, 2),
    (1, 32, 1 / 16, None),
    (2, 16, 1 / 16, None),
    (4, 8, 1 / 16, None),
    (8, 4, 1 / 16, 2),
    (16, 2, 1 / 16, 2),
)
_SHAPES_AT_OTHER_WIDTH = ((2, 32, 1 / 8, 2), (4, 16, 1 / 8, None), (8, 8, 1 / 8, 2))
_MOST_EXPECTED = 4


def repeated_spacings(points: Words) -> int:
    """How many of the gaps between neighbouring points equal another. Reorders `points`."""
    sort(points)
    return count_repeats(np.diff(points))


def expected_repeats(n: int, cells: float) -> float:
    """About n^3 / (4 cells), less what three equal gaps lose by counting as two repeats."""
    return n * (n - 1) * (n - 2) / (4 * cells) * (1 - 2 * n * n / (9 * cells))


@register_test
class BirthdaySpacings(PointTest):
    """Points that lie on a lattice, in 1 to 16 dimensions, from high, middle or low bits.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    L'Ecuyer, P. and Simard, R. (2001). On the performance of birthday spacings tests with certain
        families of random number generators. Mathematics and Computers in Simulation 55, 131-137.
    """

    name = "birthday_spacings"
    kind = "lattice"
    too_high = "are spaced too regularly, as on a lattice: {:,.0f} equal spacings"
    too_low = "are spaced too irregularly: {:,.0f} equal spacings"

    def grids(self) -> Iterator[Grid]:
        own, other = self.packing, Packing.other(self.stream)
        for packing, shapes in ((own, _SHAPES), (other, _SHAPES_AT_OTHER_WIDTH)):
            for dimensions, bits, effort, count in shapes:
                if packing and bits <= packing.width:
                    yield from (Grid(f, dimensions, effort) for f in packing.fields(bits)[:count])

    def most_points(self, bits: int) -> int:
        return round(math.cbrt(4 * _MOST_EXPECTED * 2.0**bits))

    def replicate(self, points: Words, bits: int) -> tuple[int, float]:
        return repeated_spacings(points), expected_repeats(len(points), 2.0**bits)
