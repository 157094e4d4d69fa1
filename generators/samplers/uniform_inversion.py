"""Uniform variates by inversion: low + (high - low) U."""

from typing import ClassVar

from rngharness.contracts.sampler import Floats, register_sampler
from rngharness.generators.samplers.families import Uniform
from rngharness.jit import kernel
from rngharness.sampling.drivers import InversionSampler


@register_sampler
class UniformInversion(Uniform, InversionSampler):
    """low + (high - low) U."""

    name = "uniform.inversion"
    example: ClassVar = {"low": 0.25, "high": 1}

    def transform(self, u: Floats, out: Floats) -> None:
        _invert(u, out, self.low, self.high)


@kernel
def _invert(u: Floats, out: Floats, low: float, high: float) -> None:
    for i in range(len(out)):
        out[i] = min(low + (high - low) * u[i], high)
