"""CDFs for extreme parameters, where SciPy's overflow, lose their digits or take minutes."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import special

from rngharness.core.arrays import Floats
from rngharness.stats.distributions.base import Distribution

# From this variance or shape on, the normal limit with a term for skewness errs by under 1e-9.
_NEARLY_NORMAL = 1e8
# Below this logarithm a number is near underflow.
_TINY = -700.0
# Above this, floats do not keep the steps between integers.
_COARSE = 2**49
_NARROW_INVERSE_GAUSSIAN = 1e-3
_LARGE_POPULATION = 10**4
# A sum of probabilities runs this many standard deviations to each side, and as many values more.
_WIDTH = 40
_WIDEST_SPREAD = 2e4
_SUM_ACCURACY = 1e-11


def at_extremes(dist: Distribution, key: str, given: Mapping[str, Any]) -> Distribution | None:
    """The distribution with a better CDF, or None where SciPy's will do."""
    loc, scale = given.get("loc", 0), given.get("scale", 1)
    if key == "binom" and dist.integer:
        return _binomial(dist, int(given["n"]), float(given["p"]), int(loc))
    if key == "hypergeom" and dist.integer and given["M"] >= _LARGE_POPULATION:
        return _hypergeometric(dist, int(given["M"]), int(given["n"]), int(given["N"]), int(loc))
    if key == "invgauss" and given["mu"] < _NARROW_INVERSE_GAUSSIAN:
        return replace(dist, cdf=lambda x: _inverse_gaussian(given["mu"], (x - loc) / scale))
    if key == "ncx2" and given["df"] + given["nc"] >= _NEARLY_NORMAL:
        df, nc = float(given["df"]), float(given["nc"])
        spread = math.sqrt(2 * df + 4 * nc)
        skewness = 8 * (df + 3 * nc) / spread / spread / spread
        return replace(
            dist, cdf=lambda x: skewed_normal(((x - loc) / scale - (df + nc)) / spread, skewness)
        )
    standard = _of_a_ratio(key, given)
    if standard is None:
        return None
    return replace(dist, cdf=lambda x: standard(x - loc, math.log(scale)))


def _of_a_ratio(key: str, given: Mapping[str, Any]) -> Callable[[Floats, float], Floats] | None:
    """Functions of a ratio of gamma variates. Each takes x, and the logarithm of its scale."""
    if key == "t" and given["df"] < 1:
        df = given["df"]

        def student(x: Floats, log_scale: float) -> Floats:
            tail = _ratio(df / 2, 0.5, -2 * (np.log(np.abs(x)) - log_scale)) / 2
            return np.where(x < 0, tail, 1 - tail)

        return student
    if key == "f":
        a, b, shift = given["dfn"] / 2, given["dfd"] / 2, 0.0
    elif key == "betaprime":
        a, b = given["a"], given["b"]
        shift = math.log(b / a)
    else:
        return None
    if 0.5 <= min(a, b) < _NEARLY_NORMAL or math.isinf(a + b):
        return None
    return lambda x, log_scale: _ratio(a, b, np.log(x) - log_scale + shift)


def _ratio(a: float, b: float, log_x: Floats) -> Floats:
    """P((A / a) / (B / b) <= x), for gamma variates A and B of shapes a and b."""
    if min(a, b) >= _NEARLY_NORMAL:
        spread = math.sqrt(1 / a + 1 / b)
        z = (log_x - (1 / b - 1 / a) / 2) / spread
        return skewed_normal(z, (1 / b - 1 / a) / spread)
    odds = log_x + math.log(a) - math.log(b)
    # Out here the first term of the incomplete beta function's series is all of it.
    log_beta = special.betaln(a, b)
    below = np.exp(a * np.minimum(odds, _TINY) - math.log(a) - log_beta)
    above = np.exp(b * np.minimum(-odds, _TINY) - math.log(b) - log_beta)
    nearer = special.expit(-np.abs(odds))
    pieces = [below, special.betainc(a, b, nearer), special.betaincc(b, a, nearer)]
    return np.asarray(np.select([odds < _TINY, odds <= 0, odds < -_TINY], pieces, 1 - above))


def skewed_normal(z: Floats, skewness: Floats | float) -> Floats:
    """The first two terms of the Cornish-Fisher expansion."""
    z = np.clip(z, -_WIDTH, _WIDTH)
    return np.asarray(special.ndtr(z - skewness * (z * z - 1) / 6))


def _inverse_gaussian(mu: float, x: Floats) -> Floats:
    """The usual formula has exp(2 / mu) times a normal tail. Here their exponents are joined."""
    near, far = (x / mu - 1) / np.sqrt(x), (x / mu + 1) / np.sqrt(x)
    reflected = special.erfcx(far / math.sqrt(2)) * np.exp(-near * near / 2) / 2
    return np.asarray(special.ndtr(near) + reflected)


def _binomial(dist: Distribution, n: int, p: float, loc: int) -> Distribution | None:
    mean, q = n * Fraction(p), 1 - p
    variance = float(mean) * q
    origin = round(mean) + loc if mean >= _COARSE else 0
    # Where no successes and all successes lie, counted from the origin.
    none, every = loc - origin, n + loc - origin
    centre, spread = float(mean + none), math.sqrt(variance)

    def normal(x: Floats) -> Floats:
        return skewed_normal((np.floor(x) + 0.5 - centre) / spread, (q - p) / spread)

    def by_failures(x: Floats) -> Floats:
        failures = every - np.floor(x)
        return np.asarray(special.betainc(failures, n - failures + 1, q))

    if variance < _NEARLY_NORMAL and not origin:
        return None
    cdf = normal if variance >= _NEARLY_NORMAL else by_failures
    return replace(dist, cdf=cdf, origin=origin, low=float(none), high=float(every), middle=centre)


def _hypergeometric(
    dist: Distribution, total: int, good: int, drawn: int, loc: int
) -> Distribution | None:
    """Sums the probabilities near the mean, each found from its ratio to the one before."""
    bad, mean = total - good, drawn * good // total
    spread = math.sqrt(drawn * good * bad * (total - drawn) / total**2 / (total - 1))
    if spread > _WIDEST_SPREAD or total >= _COARSE:
        return None
    reach = math.ceil(_WIDTH * (spread + 1))
    first, last = max(0, drawn - bad, mean - reach), min(good, drawn, mean + reach)
    k = np.arange(first, last, dtype=np.float64)
    steps = np.log((good - k) * (drawn - k) / ((k + 1) * (bad - drawn + k + 1)))
    # Outwards from the mean, so that rounding gathers only where there is no probability.
    before, after = steps[: mean - first], steps[mean - first :]
    logs = np.concatenate([-np.cumsum(before[::-1])[::-1], [0.0], np.cumsum(after)])
    sums = np.append(0.0, np.cumsum(np.exp(logs)))
    sums /= sums[-1]

    def cdf(x: Floats) -> Floats:
        terms = np.clip(np.floor(x) - loc - first + 1, 0, len(sums) - 1)
        return np.asarray(sums[terms.astype(np.intp)])

    return replace(dist, cdf=cdf, accuracy=_SUM_ACCURACY, middle=float(mean + loc))
