"""Geometric variates on q, q + 1, ... by inversion."""

import math

from rngharness.contracts.sampler import Floats, Ints, register_sampler
from rngharness.generators.samplers.families import Geometric
from rngharness.jit import kernel
from rngharness.sampling.drivers import InversionSampler


@register_sampler
class GeometricInversion(Geometric, InversionSampler):
    """q + ceil(ln(1 - U) / ln(1 - p) - 1)."""

    name = "geometric.inversion"

    def transform(self, u: Floats, out: Ints) -> None:
        _invert(u, out, self.q, self.log_failure)


@kernel
def _invert(u: Floats, out: Ints, q: int, log_failure: float) -> None:
    for i in range(len(out)):
        out[i] = q + max(math.ceil(math.log1p(-u[i]) / log_failure) - 1, 0)
