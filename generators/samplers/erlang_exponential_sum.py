"""Erlang variates by convolution: a sum of k exponentials, as the logarithm of a product."""

import math
from typing import ClassVar

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import LEAST_UNIFORM, FixedCostSampler, affordable
from rngharness.core.arrays import Floats
from rngharness.core.checks import whole
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import Gamma


@SAMPLERS.register
class ExponentialSum(Gamma, FixedCostSampler):
    """-scale ln(U1 U2 ... Uk).

    References
    ----------
    Banks, J., Carson, J. S., Nelson, B. L. and Nicol, D. M. (2010). Discrete-Event System
        Simulation, 5th ed. Pearson, chapter 8.
    """

    name = "erlang.exponential_sum"
    family = "erlang"
    example: ClassVar = {"k": 3}

    def __init__(self, k: int, scale: float = 1.0) -> None:
        self.k = whole("k", k, least=1)
        self.expected_uniforms = affordable(self.k, "gamma.marsaglia_tsang")
        super().__init__(self.k, scale)

    def transform(self, u: Floats, out: Floats) -> None:
        _transform(u, out, self.k, self.scale)


@kernel
def _transform(u: Floats, out: Floats, k: int, scale: float) -> None:
    for made in range(len(out)):
        total, product = 0.0, 1.0
        for i in range(made * k, (made + 1) * k):
            # Start a new product before this one can underflow.
            if product < 1e-280:
                total, product = total - math.log(product), 1.0
            product *= max(u[i], LEAST_UNIFORM)
        out[made] = scale * (total - math.log(product))
