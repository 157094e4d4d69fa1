"""Gamma variates by acceptance-rejection with a squeeze: d (1 + c Z)^3 with a normal Z.

A shape a below 1 is drawn as Gamma(a + 1) exp(-E / a) with an exponential E, which may rightly
underflow to 0. A shape of 1 is an exponential, and comes from the ziggurat.
"""

import math

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import RejectionSampler, settle
from rngharness.core.arrays import Floats
from rngharness.core.jit import inlined, kernel
from rngharness.generators.samplers.arithmetic import log_stirling_ratio, scaled_exp
from rngharness.generators.samplers.exponential_ziggurat import (
    ACCEPTANCE,
    UNIFORMS_PER_EXPONENTIAL,
    attempt_exponentials,
    next_exponential,
)
from rngharness.generators.samplers.families import Gamma
from rngharness.generators.samplers.normal_ziggurat import UNIFORMS_PER_NORMAL, next_normal

# d and c.
Constants = tuple[float, float]


@SAMPLERS.register
class MarsagliaTsang(Gamma, RejectionSampler):
    """Marsaglia and Tsang's cubed normal.

    References
    ----------
    Marsaglia, G. and Tsang, W. W. (2000). A simple method for generating gamma variables. ACM
        Transactions on Mathematical Software 26(3), 363-372.
    """

    name = "gamma.marsaglia_tsang"

    def prepare(self) -> None:
        self.expected_acceptance = ACCEPTANCE if self.a == 1 else _acceptance(self.a)
        self.expected_uniforms = (
            UNIFORMS_PER_EXPONENTIAL if self.a == 1 else uniforms_per_gamma(self.a)
        )

    def attempt(self, u: Floats, out: Floats, log: Floats) -> tuple[int, int, int]:
        if self.a == 1:
            return attempt_exponentials(u, out, log, self.scale)
        return _attempt(u, out, log, self.a, self.scale, constants_for(self.a))


def constants_for(a: float) -> Constants:
    """For the shape a or, if that is below 1, for a + 1."""
    d = a + (a < 1) - 1 / 3
    return d, 1 / math.sqrt(9 * d)


def uniforms_per_gamma(a: float) -> float:
    return (UNIFORMS_PER_NORMAL + 1) / _acceptance(a) + (a < 1) * UNIFORMS_PER_EXPONENTIAL


def _acceptance(a: float) -> float:
    """e^d d^(1/2 - a) Gamma(a) / sqrt(2 pi), with its large factors cancelled."""
    d = constants_for(a)[0]
    a = d + 1 / 3
    rest = 0.5 * math.log(d / (2 * math.pi)) - log_stirling_ratio(a)
    return min(math.exp(a * math.log1p(1 / (3 * d)) - 1 / 3 + rest), 1.0)


@kernel
def _attempt(
    u: Floats, out: Floats, log: Floats, a: float, scale: float, constants: Constants
) -> tuple[int, int, int]:
    used = filled = proposed = 0
    while filled < len(out):
        x, accepted, i = _propose(u, used, constants)
        x *= scale
        if a < 1 and accepted:
            e, i = next_exponential(u, i)
            x = scaled_exp(x, e * (-1 / a))
        if i > len(u):
            break
        used = i
        proposed += 1
        filled = settle(out, log, filled, x, 0.0, accepted)
    return used, filled, proposed


@inlined
def next_gamma(u: Floats, i: int, constants: Constants) -> tuple[float, int]:
    """A gamma variate from `u[i:]`, and the next place in `u`: beyond its end if it ran out."""
    while True:
        x, accepted, i = _propose(u, i, constants)
        if accepted:
            return x, i


@inlined
def _propose(u: Floats, i: int, constants: Constants) -> tuple[float, bool, int]:
    d, c = constants
    z, i = next_normal(u, i)
    if i >= len(u):
        return 1.0, True, len(u) + 1
    v, w = u[np.uint64(i)], c * z
    if w <= -1:
        return 0.0, False, i + 1
    # (1 + w)^3 - 1. For a large shape, 1 + w would round away most of w.
    growth = w * (3 + w * (3 + w))
    x = d + d * growth if d > 100 else d * (1 + w) ** 3
    # The test's right side is -3d times the integral of t^3 / (1 + t) up to w. Bounding that
    # gives a tighter squeeze than the paper's 1 - 0.0331 z^4.
    squeezed = (1 - v) * min(1 + w, 1.0) > 0.75 * d * w**4
    accepted = squeezed or math.log(v) < z * z / 2 + d * (3 * math.log1p(w) - growth)
    return x, accepted, i + 1
