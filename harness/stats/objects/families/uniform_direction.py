"""The uniform distribution on a sphere."""

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import whole
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.marginals import symmetric_beta
from rngharness.stats.objects.spheres import UnitVectors, direction, sign_of
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class UniformDirection(UnitVectors):
    """Unit vectors, every direction equally likely. The exact map is to spherical coordinates."""

    name = "uniform_direction"

    def __init__(self, dim: int) -> None:
        self.set_shape(whole("dim", dim, 1))

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        if self.numbers == 1:
            yield from sign_of("the draw", x[:, 0])
            return
        yield Quantity("entries", "entry {}".format, x, symmetric_beta((self.numbers - 1) / 2))
        yield direction(x)
