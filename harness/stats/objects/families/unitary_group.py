"""Haar measure on the unitary matrices."""

import numpy as np

from rngharness.core.arrays import Array
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.haar import HaarGroup
from rngharness.stats.objects.marginals import symmetric_beta
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class UnitaryGroup(HaarGroup):
    """Unitary matrices, all equally likely. The determinant is uniform on the circle."""

    name = "unitary_group"
    adjective = "unitary"
    kinds = "biufc"

    def read(self, given: Array) -> Array:
        return given.reshape(len(given), *self.shape).astype(np.complex128, copy=False)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        yield from self.entries_and_columns(x)
        phase = np.angle(np.linalg.det(x)) / np.pi
        name = "the phase of the determinant (in half turns)"
        yield Quantity.single(name, phase, symmetric_beta(1.0), independent=True)
