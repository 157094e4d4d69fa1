"""SciPy's CDFs that are slow, rough or wrong somewhere. None may condemn a sound sampler."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.arrays import Floats
from rngharness.core.errors import users_code
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.distributions.circle import CONCENTRATED, concentrated_von_mises
from rngharness.stats.distributions.extremes import at_extremes, skewed_normal
from rngharness.stats.distributions.stable import stable_cdf
from rngharness.stats.incomplete_gamma import LARGE_SHAPE, gamma_tails

Cdf = Callable[[Floats], Floats]

# Families whose CDF takes from 0.1 to 10 ms a point.
_COSTLY = {
    *("genhyperbolic", "geninvgauss", "hypergeom", "irwinhall", "ksone", "kstwo"),
    *("levy_stable", "studentized_range"),
}
# The tail that SciPy's incomplete gamma function loses at large shapes.
_LOST_GAMMA_TAIL = 4e-6
# Beyond these shapes SciPy's incomplete beta function stops being monotone.
_NEARLY_NORMAL = 1e11
_INTEGRAL_ACCURACY = 1e-6
_SUM_ACCURACY = 1e-9
_SERIES_ACCURACY = 1e-11
_MOST_TERMS = 1 << 20


def repaired(dist: Distribution, key: str, given: dict[str, Any], frozen: Any) -> Distribution:
    """`key` is the family's name if it is SciPy's own, and `given` holds its parameters."""
    if extreme := at_extremes(dist, key, given):
        return extreme
    dist = replace(dist, cdf=_repaired_cdf(key, given) or dist.cdf)
    if key == "levy_stable":
        return _stable(dist, given, frozen.dist.parameterization)
    if key in ("vonmises", "vonmises_line"):
        dist = _von_mises(dist, given)
    if key in ("vonmises", "wrapcauchy"):
        return replace(dist, period=2 * np.pi * dist.scale)
    if type(frozen.dist)._cdf is stats.rv_discrete._cdf and math.isfinite(dist.low):
        return _summed(dist, frozen.pmf)
    if key in _COSTLY or type(frozen.dist)._cdf is stats.rv_continuous._cdf:
        # From 141 observations on, the CDF of `kstwo` is an expansion that errs by 0.07 / n^2.
        expansion = 0.2 / given["n"] ** 2 if key == "kstwo" and given["n"] > 140 else 0.0
        return replace(dist, costly=True, accuracy=max(_INTEGRAL_ACCURACY, expansion))
    return dist


def accuracy_of_new_kind(name: str, given: Any) -> float:
    """Most of these do not say which formula they use, or whether they integrate a density."""
    if type(given) in (stats.Normal, stats.Uniform, type(stats.Normal())):
        return 0.0
    on_gamma = re.search("Poisson|Gamma|Chi|Nakagami", name) is not None
    large = on_gamma and _has_large_shape(lambda key: getattr(given, key, None))
    return _LOST_GAMMA_TAIL if large else _SUM_ACCURACY


def _repaired_cdf(key: str, given: dict[str, Any]) -> Cdf | None:
    loc, scale = given.get("loc", 0), given.get("scale", 1)
    if key == "poisson":
        return lambda x: gamma_tails(np.floor(x - loc) + 1, float(given["mu"]))[1]
    if key in ("gamma", "erlang"):
        return lambda x: gamma_tails(given["a"], (x - loc) / scale)[0]
    if key == "chi2":
        return lambda x: gamma_tails(given["df"] / 2, (x - loc) / scale / 2)[0]
    if _has_large_shape(given.get) and (standard := _of_a_gamma_variate(key, given)):
        return lambda x: standard((x - loc) / scale)
    if key == "beta" and min(given["a"], given["b"]) > _NEARLY_NORMAL:
        return lambda x: narrow_beta(float(given["a"]), float(given["b"]), (x - loc) / scale)
    return None


def _of_a_gamma_variate(key: str, given: dict[str, Any]) -> Cdf | None:
    """The families that are functions of a gamma variate, at location 0 and scale 1."""
    cdfs: dict[str, Cdf] = {
        "chi": lambda z: gamma_tails(given["df"] / 2, z * z / 2)[0],
        "dgamma": lambda z: (
            (z >= 0) - np.copysign(gamma_tails(given["a"], np.abs(z))[1] / 2, z + 0.0)
        ),
        "gengamma": lambda z: gamma_tails(given["a"], z ** given["c"])[given["c"] < 0],
        "invgamma": lambda z: gamma_tails(given["a"], 1 / z)[1],
        "loggamma": lambda z: gamma_tails(given["c"], np.exp(z))[0],
        "nakagami": lambda z: gamma_tails(given["nu"], given["nu"] * z * z)[0],
    }
    return cdfs.get(key)


def narrow_beta(a: Any, b: Any, x: Floats) -> Floats:
    """The normal limit with a term for skewness; its error is about 1/a + 1/b."""
    spread = np.sqrt(a / (a + b) * b / (a + b) / (a + b + 1))
    skewness = 2 * (b - a) / (a + b) / (a + b + 2) / spread
    return skewed_normal((x - a / (a + b)) / spread, skewness)


def _has_large_shape(parameter: Callable[[str], Any]) -> bool:
    return any((parameter(name) or 0) > LARGE_SHAPE for name in ("a", "c", "df", "mu", "nu"))


def _von_mises(dist: Distribution, given: dict[str, Any]) -> Distribution:
    """On the turn around its centre."""
    kappa, loc, scale = given["kappa"], given.get("loc", 0), dist.scale
    if kappa >= CONCENTRATED:
        dist = replace(dist, cdf=lambda x: concentrated_von_mises(kappa, (x - loc) / scale))
    # Samplers take an arc cosine, which near 1 resolves a narrow distribution only this finely.
    location = max(abs(loc), scale * np.pi, scale * math.sqrt(kappa))
    low, high = loc - np.pi * scale, loc + np.pi * scale
    return replace(dist, low=low, high=high, location=location, accuracy=_SERIES_ACCURACY)


def _stable(dist: Distribution, given: dict[str, Any], parameterization: str) -> Distribution:
    alpha, beta, scale = float(given["alpha"]), float(given["beta"]), dist.scale
    # Where the standard distribution of the parametrisation S1 has its zero.
    zero = given.get("loc", 0)
    if parameterization == "S1" and alpha == 1:
        zero += 2 / np.pi * beta * scale * math.log(scale)
    elif parameterization == "S0" and alpha != 1:
        zero -= beta * scale * math.tan(np.pi * alpha / 2)
    one_sided = alpha < 1 and abs(beta) == 1
    return replace(
        dist,
        cdf=lambda x: stable_cdf(alpha, beta, (x - zero) / scale),
        low=zero if one_sided and beta > 0 else -math.inf,
        high=zero if one_sided and beta < 0 else math.inf,
        location=max(dist.location, abs(zero)),
        middle=zero,
        costly=True,
        # The integrand is a power with the exponent 1 / (alpha - 1), which magnifies rounding.
        accuracy=_SUM_ACCURACY + 1e-14 / (abs(alpha - 1) or 1.0),
    )


def _summed(dist: Distribution, pmf: Cdf) -> Distribution:
    """Sum the probabilities once, where SciPy would sum them again for every point."""
    steps = np.zeros(1)
    most = min(_MOST_TERMS, dist.high - dist.low + 1)
    while 1 - steps[-1] > _SUM_ACCURACY and len(steps) <= most:
        terms = np.arange(len(steps) - 1, 2 * len(steps) + 62, dtype=np.float64)
        with users_code(f"the distribution {dist.name}"):
            steps = np.append(steps, steps[-1] + np.cumsum(pmf(dist.low + terms)))

    def cdf(x: Floats) -> Floats:
        terms = np.clip(np.floor(x - dist.low) + 1, 0, len(steps) - 1)
        return np.asarray(steps[terms.astype(np.intp)])

    return replace(dist, cdf=cdf, accuracy=_SUM_ACCURACY, reach=dist.low + len(steps) - 2)
