"""Beta variates as X / (X + Y) of two gamma variates.

A shape below 1 is handled in logarithms, because X and Y may then both underflow.
"""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler
from rngharness.core.arrays import Floats
from rngharness.core.jit import kernel
from rngharness.generators.samplers.arithmetic import expit, share
from rngharness.generators.samplers.exponential_ziggurat import next_exponential
from rngharness.generators.samplers.families import Beta
from rngharness.generators.samplers.gamma_marsaglia_tsang import (
    Constants,
    constants_for,
    next_gamma,
    uniforms_per_gamma,
)


@SAMPLERS.register
class TwoGammas(Beta, VariableCostSampler):
    """X / (X + Y) of two Marsaglia-Tsang gammas.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, chapter IX.
    Marsaglia, G. and Tsang, W. W. (2000). A simple method for generating gamma variables. ACM
        Transactions on Mathematical Software 26(3), 363-372.
    """

    name = "beta.two_gammas"

    def prepare(self) -> None:
        self.expected_uniforms = uniforms_per_gamma(self.a) + uniforms_per_gamma(self.b)

    def run(self, u: Floats, out: Floats) -> tuple[int, int]:
        return _run(u, out, self.a, self.b, constants_for(self.a), constants_for(self.b))


@kernel
def _run(
    u: Floats, out: Floats, a: float, b: float, of_a: Constants, of_b: Constants
) -> tuple[int, int]:
    used = 0
    for made in range(len(out)):
        x, i = next_gamma(u, used, of_a)
        y, i = next_gamma(u, i, of_b)
        # ln(X / Y) less ln(x / y).
        boost = 0.0
        for shape, sign in ((a, -1), (b, 1)):
            if shape < 1:
                e, i = next_exponential(u, i)
                boost += sign * e / shape
        if i > len(u):
            return used, made
        used = i
        out[made] = expit(math.log(x / y) + boost) if boost else share(x, y)
    return used, len(out)
