"""Lognormal variates as the exponential of a ziggurat normal, with NumPy's parameters."""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler
from rngharness.core.arrays import Floats
from rngharness.core.checks import between, positive, require
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import FamilySampler
from rngharness.generators.samplers.normal_ziggurat import (
    FARTHEST,
    UNIFORMS_PER_NORMAL,
    next_normal,
)

# The logarithm of the largest float, rounded down.
_LARGEST_LOG = 709


@SAMPLERS.register
class ExpNormal(FamilySampler, VariableCostSampler):
    """exp(mean + sigma Z).

    References
    ----------
    Banks, J., Carson, J. S., Nelson, B. L. and Nicol, D. M. (2010). Discrete-Event System
        Simulation, 5th ed. Pearson, chapter 8.
    """

    name = "lognormal.exp_normal"
    family = "lognormal"
    expected_uniforms = UNIFORMS_PER_NORMAL

    def __init__(self, mean: float = 0.0, sigma: float = 1.0) -> None:
        self.mean = between("mean", mean, -700, 700)
        self.median, self.sigma = math.exp(self.mean), positive("sigma", sigma)
        require(
            max(mean, 0) + FARTHEST * self.sigma <= _LARGEST_LOG,
            "with these parameters, variates would overflow a float64",
        )

    def run(self, u: Floats, out: Floats) -> tuple[int, int]:
        return _run(u, out, self.median, self.sigma)


@kernel
def _run(u: Floats, out: Floats, median: float, sigma: float) -> tuple[int, int]:
    used = 0
    for made in range(len(out)):
        z, i = next_normal(u, used)
        if i > len(u):
            return used, made
        out[made], used = median * math.exp(sigma * z), i
    return used, len(out)
