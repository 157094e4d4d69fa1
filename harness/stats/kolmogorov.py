"""The null distribution of the two-sided Kolmogorov-Smirnov statistic.

`scipy.stats.kstwo` has it too, but importing that takes longer than most verdicts do.
"""

import math

import numpy as np
from scipy import special

# Up to this many values the distribution is computed exactly.
_EXACT_UP_TO = 500
# Beyond this n d^2, crossing both bounds is rarer than 1e-7 of crossing one.
_ONE_BOUND_FROM = 2.7


def ks_tails(d: float, n: int) -> tuple[float, float]:
    """P(D >= d) and P(D <= d) for `n` independent values of a continuous distribution."""
    if d <= 0.5 / n:
        return 1.0, 0.0
    if n > _EXACT_UP_TO:
        # Kolmogorov's limit, shifted for finite n; it errs on the high side in the far tail.
        x = math.sqrt(n) * d
        x += 1 / (6 * math.sqrt(n)) + (x - 1) / (4 * n)
        far = float(special.kolmogorov(x))
        # 1 - far has no digits left here, and the dual series needs only its first term.
        dual = math.sqrt(2 * math.pi) / x * math.exp(-((math.pi / x) ** 2) / 8)
        return far, dual if x < 0.5 else 1 - far
    if d >= 0.5 or n * d * d >= _ONE_BOUND_FROM:
        far = min(1.0, 2 * float(special.smirnov(n, min(d, 1.0))))
        return far, 1 - far
    close = min(1.0, _durbin(d, n))
    return 1 - close, close


def detectable_cdf_error(level: float, n: float) -> float:
    """The error in a CDF that `n` values show at the one-sided `level`, 99 times in 100.

    The tail exp(-2 n d^2) of Hoeffding, and of Dvoretzky, Kiefer and Wolfowitz, serves twice: for
    the gap that fails, and for how far chance may hold the gap below the error.
    """
    return (math.sqrt(-math.log(level)) + math.sqrt(math.log(100))) / math.sqrt(2 * n)


def _durbin(d: float, n: int) -> float:
    """P(D < d) by Durbin's matrix formula."""
    k = math.floor(n * d) + 1
    size, h = 2 * k - 1, k - n * d
    steps = np.subtract.outer(np.arange(size), np.arange(size)) + 1
    matrix = (steps >= 0).astype(float)
    powers = h ** np.arange(1, size + 1)
    matrix[:, 0] -= powers
    matrix[-1, :] -= powers[::-1]
    matrix[-1, 0] += max(2 * h - 1, 0) ** size
    # Dividing by e keeps the n-th power within range.
    matrix /= special.gamma(np.maximum(steps, 0) + 1) * math.e
    entry = float(np.linalg.matrix_power(matrix, n)[k - 1, k - 1])
    return max(entry, 0.0) * math.exp(math.lgamma(n + 1) - n * math.log(n) + n)
