"""Exponential variates by inversion: -scale ln(1 - U)."""

import math

from rngharness.contracts.sampler import Floats, register_sampler
from rngharness.generators.samplers.families import Exponential
from rngharness.jit import kernel
from rngharness.sampling.drivers import InversionSampler


@register_sampler
class ExponentialInversion(Exponential, InversionSampler):
    """-scale ln(1 - U)."""

    name = "exponential.inversion"

    def transform(self, u: Floats, out: Floats) -> None:
        _invert(u, out, self.scale)


@kernel
def _invert(u: Floats, out: Floats, scale: float) -> None:
    for i in range(len(out)):
        out[i] = -scale * math.log1p(-u[i])
