"""The uniform distribution on a sphere."""

from collections.abc import Iterator

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import whole
from rngharness.stats.objects.base import (
    OBJECT_DISTRIBUTIONS,
    ObjectDistribution,
    Observations,
    Quantity,
    Violation,
    bounded_shape,
)
from rngharness.stats.objects.marginals import symmetric_beta
from rngharness.stats.objects.spheres import direction, sign_of, unit_length
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class UniformDirection(ObjectDistribution):
    """Unit vectors, every direction equally likely. The exact map is to spherical coordinates."""

    name = "uniform_direction"

    def __init__(self, dim: int) -> None:
        self.shape = bounded_shape(whole("dim", dim, 1))

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        return unit_length(x, tolerance)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        if self.numbers == 1:
            yield from sign_of("the draw", x[:, 0])
            return
        yield Quantity("entries", "entry {}".format, x, symmetric_beta((self.numbers - 1) / 2))
        yield direction(x)
