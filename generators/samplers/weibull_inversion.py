"""Weibull variates by the inverse transform. A shape so small that they overflow is refused."""

import math
from typing import ClassVar

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.core.arrays import Floats
from rngharness.core.checks import positive
from rngharness.core.jit import kernel
from rngharness.generators.samplers.arithmetic import scaled_exp
from rngharness.generators.samplers.families import FamilySampler


@SAMPLERS.register
class WeibullInversion(FamilySampler, InversionSampler):
    """scale (-ln(1 - U))^(1/c).

    References
    ----------
    Banks, J., Carson, J. S., Nelson, B. L. and Nicol, D. M. (2010). Discrete-Event System
        Simulation, 5th ed. Pearson, chapter 8.
    """

    name = "weibull.inversion"
    family = "weibull"
    example: ClassVar = {"c": 1.5}

    def __init__(self, c: float, scale: float = 1.0) -> None:
        self.c, self.scale = positive("c", c), positive("scale", scale)
        self.check_extremes()

    def transform(self, u: Floats, out: Floats) -> None:
        _invert(u, out, 1 / self.c, self.scale)


@kernel
def _invert(u: Floats, out: Floats, exponent: float, scale: float) -> None:
    for i in range(len(out)):
        out[i] = scaled_exp(scale, exponent * math.log(-math.log1p(-u[i])))
