"""Acceptance-rejection under a log-logistic envelope: BB if both shapes are above 1, else BC.

The letters are the paper's. Its differences of large terms are rewritten with log1p and expm1,
and BC's variate is formed from its logit, so that extreme shapes neither cancel nor overflow.
"""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import LEAST_UNIFORM, RejectionSampler, settle
from rngharness.core.arrays import Floats
from rngharness.core.jit import inlined, kernel
from rngharness.generators.samplers.arithmetic import expit, log_stirling_ratio, share
from rngharness.generators.samplers.families import Beta

_LN4 = math.log(4)


@SAMPLERS.register
class Cheng(Beta, RejectionSampler):
    """Cheng's algorithms BB and BC.

    References
    ----------
    Cheng, R. C. H. (1978). Generating beta variates with nonintegral shape parameters.
        Communications of the ACM 21(4), 317-322.
    """

    name = "beta.cheng"

    def prepare(self) -> None:
        a, b = self.a, self.b
        self.lam = min(a, b)
        if self.lam > 1:
            self.lam = math.sqrt((a * (b - 1) + b * (a - 1)) / (a - 1 + (b - 1)))
        # 4 a^a b^b / (lam B(a, b) (a + b)^(a + b))
        ratio = math.exp(log_stirling_ratio(a) + log_stirling_ratio(b) - log_stirling_ratio(a + b))
        trials = max(4 * ratio / self.lam, 1.0)
        self.expected_acceptance = 1 / trials
        self.expected_uniforms = 2 * trials

    def attempt(self, u: Floats, out: Floats, log: Floats) -> tuple[int, int, int]:
        lesser, greater = sorted((self.a, self.b))
        if lesser > 1:
            return _bb(u, out, log, lesser, greater, self.lam, self.a != lesser)
        return _bc(u, out, log, greater, lesser, self.a != greater)


@kernel
def _bb(
    u: Floats, out: Floats, log: Floats, a: float, b: float, lam: float, swapped: bool
) -> tuple[int, int, int]:
    alpha = a + b
    i = filled = 0
    while filled < len(out) and i + 2 <= len(u):
        u1, u2 = max(u[i], LEAST_UNIFORM), u[i + 1]
        i += 2
        v = math.log(u1 / (1 - u1)) / lam
        excess = a * math.expm1(v)
        w = a + excess if v > -0.5 else a * math.exp(v)
        z = u1 * u1 * u2
        r = (a + lam) * v - _LN4
        accepted = r - excess + 1 + math.log(5) >= 5 * z
        if not accepted:
            t = math.log(z)
            accepted = r - excess >= t or r - alpha * math.log1p(excess / alpha) >= t
        filled = settle(out, log, filled, share(b, w) if swapped else share(w, b), u2, accepted)
    return i, filled, i // 2


@kernel
def _bc(
    u: Floats, out: Floats, log: Floats, a: float, b: float, swapped: bool
) -> tuple[int, int, int]:
    delta, log_odds = 1 + a - b, math.log(a / b)
    k1 = delta * (1 + 3 * b) / 72 / (a / b - 7 / 9)
    k2 = 0.25 + (0.5 + 0.25 / delta) * b
    i = filled = 0
    while filled < len(out) and i + 2 <= len(u):
        u1, u2 = max(u[i], LEAST_UNIFORM), u[i + 1]
        i += 2
        v = math.log(u1 / (1 - u1)) / b
        z = u1 * u1 * u2
        if u1 < 0.5:
            accepted = 0.25 * u2 + z - u1 * u2 < k1 and _bc_test(a, b, v, z)
        else:
            accepted = z <= 0.25 or (z < k2 and _bc_test(a, b, v, z))
        x = expit(-log_odds - v if swapped else log_odds + v) if accepted else 0.0
        filled = settle(out, log, filled, x, u2, accepted)
    return i, filled, i // 2


@inlined
def _bc_test(a: float, b: float, v: float, z: float) -> bool:
    alpha = a + b
    # ln(alpha / (b + a e^v)) + v
    term = -math.log1p(b * math.expm1(-v) / alpha) if v > -700 else v + math.log(alpha / b)
    return alpha * term - _LN4 >= math.log(z)
