"""Beta variates as X / (X + Y) of two gamma variates.

A shape below 1 is handled in logarithms, because X and Y may then both underflow.
"""

import math

from rngharness.contracts.sampler import Floats, register_sampler
from rngharness.generators.samplers.arithmetic import (
    share,
    share_of_logit,
)
from rngharness.generators.samplers.families import (
    Beta,
)
from rngharness.generators.samplers.gamma_marsaglia_tsang import (
    Constants,
    constants_for,
    next_gamma,
    uniforms_per_gamma,
)
from rngharness.jit import kernel
from rngharness.sampling.drivers import (
    LEAST_UNIFORM,
    VariableCostSampler,
)


@register_sampler
class TwoGammas(Beta, VariableCostSampler):
    """X / (X + Y) of two Marsaglia-Tsang gammas."""

    name = "beta.two_gammas"

    def __init__(self, a: float, b: float) -> None:
        super().__init__(a, b)
        self.expected_uniforms = uniforms_per_gamma(self.a) + uniforms_per_gamma(self.b)

    def run(self, u: Floats, out: Floats) -> tuple[int, int]:
        return _run(u, out, self.a, self.b, constants_for(self.a), constants_for(self.b))


@kernel
def _run(
    u: Floats, out: Floats, a: float, b: float, of_a: Constants, of_b: Constants
) -> tuple[int, int]:
    boosts = int(a < 1) + int(b < 1)
    used = 0
    for made in range(len(out)):
        x, i = next_gamma(u, used, of_a)
        y, i = next_gamma(u, i, of_b)
        if i + boosts > len(u):
            return used, made
        used = i + boosts
        if not boosts:
            out[made] = share(x, y)
            continue
        logit = math.log(x / y)
        if a < 1:
            logit += math.log(max(u[i], LEAST_UNIFORM)) / a
        if b < 1:
            logit -= math.log(max(u[used - 1], LEAST_UNIFORM)) / b
        out[made] = share_of_logit(logit)
    return used, len(out)
