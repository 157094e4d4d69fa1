"""The uniform distribution in a ball."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array
from rngharness.core.checks import whole
from rngharness.stats.objects.base import (
    OBJECT_DISTRIBUTIONS,
    ObjectDistribution,
    Observations,
    Quantity,
    Violation,
)
from rngharness.stats.objects.marginals import Marginal, symmetric_beta
from rngharness.stats.objects.spheres import direction, length_error, lengths
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class Ball(ObjectDistribution):
    """Points uniform in the unit ball. The radius and the direction are independent."""

    name = "ball"

    def __init__(self, dim: int) -> None:
        self.set_shape(whole("dim", dim, 1))

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        outside = lengths(x) > 1 + length_error(x, tolerance)
        yield Violation("outside", outside, lambda draw: f"has length {np.linalg.norm(draw):.9g}")

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        dim = self.numbers
        entries = symmetric_beta((dim + 1) / 2)
        yield Quantity("entries", "entry {}".format, x, entries, independent=dim == 1)
        if dim > 1:
            radius = Marginal(stats.powerlaw, (dim,))
            yield Quantity.single("the radius", lengths(x), radius, independent=True)
            yield direction(x)
