"""Haar measure on the orthogonal matrices."""

import numpy as np

from rngharness.core.arrays import Array
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations
from rngharness.stats.objects.haar import HaarGroup
from rngharness.stats.objects.spheres import sign_of
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class OrthogonalGroup(HaarGroup):
    """Orthogonal matrices, all equally likely. The determinant is 1 or -1, each half the time."""

    name = "ortho_group"

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        yield from self.entries_and_columns(x)
        yield from sign_of("the determinant", np.linalg.det(x))
