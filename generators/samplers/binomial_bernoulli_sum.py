"""Binomial variates by convolution: a sum of n Bernoulli trials."""

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import FixedCostSampler, affordable
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import Binomial


@SAMPLERS.register
class BernoulliSum(Binomial, FixedCostSampler):
    """How many of n uniforms are below p.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section X.4.
    """

    name = "binomial.bernoulli_sum"

    def prepare(self) -> None:
        self.expected_uniforms = affordable(self.n, "binomial.numpy")

    def transform(self, u: Floats, out: Ints) -> None:
        _transform(u, out, self.n, self.p)


@kernel
def _transform(u: Floats, out: Ints, n: int, p: float) -> None:
    for made in range(len(out)):
        successes = 0
        for i in range(made * n, (made + 1) * n):
            successes += u[np.uint64(i)] < p
        out[made] = successes
