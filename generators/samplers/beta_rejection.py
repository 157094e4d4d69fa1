"""Beta variates, for a and b above 1, by acceptance-rejection under the height of the mode."""

import math

import numpy as np

from rngharness.contracts.sampler import SAMPLERS, Envelope
from rngharness.contracts.sampling.drivers import RejectionSampler, affordable, settle
from rngharness.core.arrays import Floats
from rngharness.core.checks import require
from rngharness.core.jit import kernel
from rngharness.generators.samplers.arithmetic import log_stirling_ratio
from rngharness.generators.samplers.families import Beta


@SAMPLERS.register
class BetaRejection(Beta, RejectionSampler):
    """Rejection under the mode's height, for a, b > 1.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section II.3.
    """

    name = "beta.rejection"

    def prepare(self) -> None:
        require(self.a > 1 and self.b > 1, "a and b must both be above 1; use beta.cheng")
        p, q = self.a - 1, self.b - 1
        ratio = math.exp(log_stirling_ratio(p) + log_stirling_ratio(q) - log_stirling_ratio(p + q))
        self.bound = ratio * (p + q) * (p + q + 1) / (p * q)
        self.expected_acceptance = 1 / self.bound
        self.expected_uniforms = affordable(2 * self.bound, "beta.cheng")
        require(
            p + q <= 1e9, "rounding would distort the density beyond a + b = 1e9; use beta.cheng"
        )
        self.envelope = Envelope(
            lambda x: self.law.pdf(x), lambda x: np.full_like(x, self.bound), 0, 1
        )

    def attempt(self, u: Floats, out: Floats, log: Floats) -> tuple[int, int, int]:
        return _attempt(u, out, log, self.a - 1, self.b - 1)


@kernel
def _attempt(u: Floats, out: Floats, log: Floats, p: float, q: float) -> tuple[int, int, int]:
    mode, rest = p / (p + q), q / (p + q)
    i = filled = 0
    while filled < len(out) and i + 2 <= len(u):
        x, v = u[i], u[i + 1]
        i += 2
        height = math.exp(p * math.log(x / mode) + q * math.log((1 - x) / rest))
        filled = settle(out, log, filled, x, v, v < height)
    return i, filled, i // 2
