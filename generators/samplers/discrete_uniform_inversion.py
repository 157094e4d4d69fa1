"""Uniform integers by the inverse transform.

Each of n values gets 2^53 / n of a float's steps, give or take one, so n is limited to keep that
bias out of sight. On a generator of fewer bits it shows sooner.
"""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.core.arrays import Floats, Ints
from rngharness.core.checks import require
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import DiscreteUniform

_MOST_VALUES = 2**36


@SAMPLERS.register
class DiscreteUniformInversion(DiscreteUniform, InversionSampler):
    """low + ceil((high - low) U) - 1; high itself is left out.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section III.2.
    """

    name = "discrete_uniform.inversion"

    def prepare(self) -> None:
        require(
            self.high - self.low <= _MOST_VALUES,
            "one uniform cannot choose evenly among over 2^36 values; use discrete_uniform.numpy",
        )

    def transform(self, u: Floats, out: Ints) -> None:
        _invert(u, out, self.low, float(self.high - self.low))


@kernel
def _invert(u: Floats, out: Ints, low: int, count: float) -> None:
    for i in range(len(out)):
        out[i] = low + max(math.ceil(count * u[i]) - 1, 0)
