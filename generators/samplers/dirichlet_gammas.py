"""Dirichlet vectors as independent gamma variates over their sum.

A shape a below 1 is drawn as Gamma(a + 1) exp(-E / a) with an exponential E. Every such factor may
underflow, so all are first divided by the greatest, in logarithms.
"""

import math

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler
from rngharness.core.arrays import Floats
from rngharness.core.jit import kernel
from rngharness.generators.samplers.arithmetic import scaled_exp
from rngharness.generators.samplers.exponential_ziggurat import next_exponential
from rngharness.generators.samplers.gamma_marsaglia_tsang import (
    constants_for,
    next_gamma,
    uniforms_per_gamma,
)
from rngharness.generators.samplers.object_families import DirichletSampler


@SAMPLERS.register
class NormalisedGammas(DirichletSampler, VariableCostSampler):
    """Marsaglia-Tsang gammas over their sum.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, chapter XI.
    Marsaglia, G. and Tsang, W. W. (2000). A simple method for generating gamma variables. ACM
        Transactions on Mathematical Software 26(3), 363-372.
    """

    name = "dirichlet.gammas"

    def prepare(self) -> None:
        shapes = self.alpha.tolist()
        self._constants = np.array([constants_for(a) for a in shapes])
        self.expected_uniforms = sum(map(uniforms_per_gamma, shapes))

    def run(self, u: Floats, out: Floats) -> tuple[int, int]:
        return _run(u, out, self.alpha, self._constants, np.zeros(len(self.alpha)))


@kernel
def _run(u: Floats, out: Floats, alpha: Floats, constants: Floats, logs: Floats) -> tuple[int, int]:
    used = 0
    for row in range(len(out)):
        i, greatest = used, -math.inf
        for j in range(len(alpha)):
            out[row, j], i = next_gamma(u, i, (constants[j, 0], constants[j, 1]))
            if alpha[j] < 1:
                e, i = next_exponential(u, i)
                logs[j] = -e / alpha[j]
            greatest = max(greatest, logs[j])
        if i > len(u):
            return used, row
        used, total = i, 0.0
        for j in range(len(alpha)):
            if logs[j] < greatest:
                out[row, j] = scaled_exp(out[row, j], logs[j] - greatest)
            total += out[row, j]
        for j in range(len(alpha)):
            out[row, j] /= total
    return used, len(out)
