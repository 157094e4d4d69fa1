"""Poisson variates by transformed rejection with squeeze (PTRS), for a mean of 10 or more.

The usual test, k ln(lam) - lam - ln(k!), cancels to noise for large means. Here k is carried as an
offset from lam, and its probability is computed from that offset.

With the paper's constants the hat dips below the distribution in slivers, by up to 0.6% near
lam = 14, which misplaces 6e-7 of the probability. Here the hat is raised, and the squeeze lowered,
to hold.
"""

import math
from typing import Any

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import RejectionSampler, settle
from rngharness.core.arrays import Floats, Ints
from rngharness.core.checks import require
from rngharness.core.jit import inlined, kernel
from rngharness.generators.samplers.arithmetic import log_stirling_ratio
from rngharness.generators.samplers.families import Poisson


@SAMPLERS.register
class Ptrs(Poisson, RejectionSampler):
    """Hormann's transformed rejection with squeeze, for lam from 10 to 1e18.

    References
    ----------
    Hormann, W. (1993). The transformed rejection method for generating Poisson random variables.
        Insurance: Mathematics and Economics 12(1), 39-45.
    """

    name = "poisson.ptrs"

    def __init__(self, lam: float) -> None:
        super().__init__(lam)
        require(self.lam >= 10, "its hat holds only from lam = 10; use poisson.product below that")
        self.b = 0.931 + 2.53 * math.sqrt(self.lam)
        self.a = -0.059 + 0.02483 * self.b
        headroom = 1 + 0.03 / math.sqrt(self.lam)
        self.hat_area = (1.1239 + 1.1328 / (self.b - 3.4)) * headroom
        self.squeeze = (0.9277 - 3.6224 / (self.b - 2)) / headroom**3
        self.expected_acceptance = 1 / self.hat_area
        self.expected_uniforms = 2 * self.hat_area

    def attempt(self, u: Floats, out: Ints, log: Floats) -> tuple[int, int, int]:
        return _attempt(u, out, log, self.lam, (self.a, self.b, self.hat_area, self.squeeze))


@kernel
def _attempt(u: Floats, out: Ints, log: Floats, lam: float, constants: Any) -> tuple[int, int, int]:
    a, b, hat_area, squeeze = constants
    base = int(lam)
    fraction = lam - base
    i = filled = 0
    while filled < len(out) and i + 2 <= len(u):
        centred, v = u[i] - 0.5, u[i + 1]
        i += 2
        margin = 0.5 - abs(centred)
        x = (2 * a / margin + b) * centred + fraction + 0.43
        offset = math.floor(min(max(x, -2e18), 2e18))
        k = base + offset
        if margin >= 0.07 and v <= squeeze:
            accepted = True
        elif k < 0 or (margin < 0.013 and v > margin):
            accepted = False
        else:
            pmf = _pmf(float(k), offset - fraction, lam)
            accepted = v * hat_area < pmf * (a / (margin * margin) + b)
        filled = settle(out, log, filled, k, v, accepted)
    return i, filled, i // 2


@inlined
def _pmf(k: float, excess: float, lam: float) -> float:
    """P(k), given `excess` = k - lam."""
    if k == 0:
        return math.exp(-lam)
    return math.exp(excess - k * math.log1p(excess / lam) + log_stirling_ratio(k)) / k
