"""Haar measure on the rotations."""

from collections.abc import Iterator

import numpy as np

from rngharness.core.arrays import Array
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Violation
from rngharness.stats.objects.haar import HaarGroup
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class SpecialOrthogonalGroup(HaarGroup):
    """Rotation matrices, all equally likely."""

    name = "special_ortho_group"
    least_dim = 2

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        yield from super().violations(x, tolerance)
        what = "has a negative determinant, and so is no rotation"
        yield Violation("reflection", np.linalg.det(x) < 0, lambda _: what)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        return self.entries_and_columns(x)
