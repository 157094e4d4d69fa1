"""Pareto variates by the inverse transform. They start at `scale`, as in SciPy but not NumPy."""

from typing import ClassVar

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.core.arrays import Floats
from rngharness.core.checks import positive
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import FamilySampler


@SAMPLERS.register
class ParetoInversion(FamilySampler, InversionSampler):
    """scale (1 - U)^(-1/b).

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section II.2.
    """

    name = "pareto.inversion"
    family = "pareto"
    example: ClassVar = {"b": 3}

    def __init__(self, b: float, scale: float = 1.0) -> None:
        self.b, self.scale = positive("b", b), positive("scale", scale)
        self.check_extremes()

    def transform(self, u: Floats, out: Floats) -> None:
        _invert(u, out, -1 / self.b, self.scale)


@kernel
def _invert(u: Floats, out: Floats, exponent: float, scale: float) -> None:
    for i in range(len(out)):
        out[i] = scale * (1 - u[i]) ** exponent
