"""Cauchy variates by the inverse transform. U = 0 gives -1.6e16, since pi/2 is rounded."""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.core.arrays import Floats
from rngharness.core.checks import finite, positive
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import FamilySampler


@SAMPLERS.register
class CauchyInversion(FamilySampler, InversionSampler):
    """loc + scale tan(pi (U - 1/2)).

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section II.2.
    """

    name = "cauchy.inversion"
    family = "cauchy"

    def __init__(self, loc: float = 0.0, scale: float = 1.0) -> None:
        self.loc, self.scale = finite("loc", loc), positive("scale", scale)
        self.check_extremes()

    def transform(self, u: Floats, out: Floats) -> None:
        _invert(u, out, self.loc, self.scale)


@kernel
def _invert(u: Floats, out: Floats, loc: float, scale: float) -> None:
    for i in range(len(out)):
        out[i] = loc + scale * math.tan(math.pi * (u[i] - 0.5))
