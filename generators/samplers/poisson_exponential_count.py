"""Poisson variates by counting the exponential interarrival times that fit in a length of lam."""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler, affordable
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import Poisson


@SAMPLERS.register
class ExponentialCount(Poisson, VariableCostSampler):
    """Count exponentials, -ln U, until their sum passes lam.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section X.3.
    """

    name = "poisson.exponential_count"

    def prepare(self) -> None:
        self.expected_uniforms = affordable(self.lam + 1, "poisson.ptrs")

    def run(self, u: Floats, out: Ints) -> tuple[int, int]:
        return _run(u, out, self.lam)


@kernel
def _run(u: Floats, out: Ints, lam: float) -> tuple[int, int]:
    used = 0
    for made in range(len(out)):
        total, i = 0.0, used
        while total <= lam:
            if i == len(u):
                return used, made
            total -= math.log(u[i])
            i += 1
        out[made], used = i - used - 1, i
    return used, len(out)
