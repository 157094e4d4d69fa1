"""SciPy's laws, frozen or of the newer kind, with the CDFs repaired that need it."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from scipy import stats

from rngharness.errors import HarnessError, unknown_name, users_code
from rngharness.laws.incomplete_gamma import LARGE_SHAPE, gamma_tails
from rngharness.laws.law import Floats, Law
from rngharness.laws.table import EXACT_INTEGERS, table_law
from rngharness.spec import Spec

Cdf = Callable[[Floats], Floats]

_FAMILIES = (stats.rv_continuous, stats.rv_discrete)
# Families whose CDF takes from 0.1 to 10 ms a point.
_COSTLY = {
    *("genhyperbolic", "geninvgauss", "hypergeom", "irwinhall", "ksone", "kstwo"),
    *("levy_stable", "studentized_range"),
}
# Families whose CDF is an approximation, with its absolute error.
_ACCURACY = {"kstwo": 2e-5, "levy_stable": 3e-3, "vonmises": 1e-5, "vonmises_line": 1e-5}
# Families that rest on SciPy's incomplete gamma function, and the tail it loses at large shapes.
_ON_INCOMPLETE_GAMMA = {"chi", "dgamma", "gengamma", "invgamma", "loggamma", "nakagami"}
_LOST_GAMMA_TAIL = 4e-6
_INTEGRAL_ACCURACY = 1e-6
_SUM_ACCURACY = 1e-9
_MOST_TERMS = 1 << 20


def is_scipy_law(given: Any) -> bool:
    frozen = isinstance(getattr(given, "dist", None), _FAMILIES)
    return frozen or isinstance(given, _FAMILIES) or _is_new_kind(given)


def _is_new_kind(given: Any) -> bool:
    return hasattr(given, "iccdf") and not isinstance(given, type)


def scipy_law(given: Any) -> Law:
    if _is_new_kind(given):
        return _new_kind(given)
    if isinstance(given, _FAMILIES):
        return _family_law(given, (), {})
    return _family_law(given.dist, given.args, given.kwds)


def named_law(spec: Spec) -> Law:
    """The law that `--dist` names."""
    name = spec.name.removeprefix("scipy.").removeprefix("stats.")
    family = getattr(stats, name, None)
    if isinstance(family, _FAMILIES):
        return _family_law(family, spec.arguments, spec.parameters)
    if isinstance(family, type) and hasattr(family, "iccdf"):
        with users_code(f"the law {spec}"):
            made = family(*spec.arguments, **spec.parameters)
        return replace(_new_kind(made), spec=repr(spec))
    known = [key for key, value in vars(stats).items() if isinstance(value, _FAMILIES)]
    raise unknown_name("scipy.stats law", name, known)


def _bind(family: Any, arguments: tuple[Any, ...], keywords: Any) -> dict[str, Any]:
    shapes = (family.shapes or "").replace(",", " ").split()
    names = [*shapes, "loc", *["scale"] * isinstance(family, stats.rv_continuous)]
    given = dict(zip(names, arguments, strict=False))
    for key in keywords:
        if key not in names:
            raise unknown_name(f"{family.name} parameter", key, names)
    if len(arguments) > len(names) or given.keys() & keywords.keys():
        raise HarnessError(f"{family.name} takes {', '.join(names)}, each once")
    given |= keywords
    if missing := [name for name in shapes if name not in given]:
        raise HarnessError(f"the law {family.name} needs its parameter {missing[0]}")
    for key, value in given.items():
        given[key] = value = np.asarray(value).tolist()
        if not isinstance(value, Real) and family.name != "poisson_binom":
            raise HarnessError(f"{key} of {family.name} must be one number, not {value!r}")
    return {name: given[name] for name in names if name in given}


def _family_law(family: Any, arguments: tuple[Any, ...], keywords: Any) -> Law:
    given = _bind(family, arguments, keywords)
    location = given.get("loc", 0)
    if hasattr(family, "xk"):
        return table_law(family.xk + location, family.pk)
    built_in = type(getattr(stats, family.name, None)) is type(family)
    key = family.name if built_in else ""
    name = repr(Spec(family.name, (), given))
    if key == "randint":
        return _integers(name, given["low"] + location, given["high"] + location)
    with users_code(f"the law {name}"):
        frozen = family(**{k: float(v) if np.isscalar(v) else v for k, v in given.items()})
        low, high = map(float, frozen.support())
    if not (low <= high and math.isfinite(location) and math.isfinite(given.get("scale", 1))):
        raise HarnessError(f"the parameters of {name} are NaN or out of range")
    discrete = isinstance(family, stats.rv_discrete)
    law = Law(
        name,
        _repaired_cdf(key, given) or frozen.cdf,
        low,
        high,
        integer=discrete and location == int(location),
        location=abs(location),
        scale=given.get("scale", 1),
        smooth=built_in and location == (int(location) if discrete else location),
        middle=float(location),
        spec=name if built_in else None,
    )
    if key == "vonmises":
        law = _on_the_circle(law, given["kappa"])
    if key in _ON_INCOMPLETE_GAMMA and _has_large_shape(given.get):
        return replace(law, accuracy=_LOST_GAMMA_TAIL)
    if type(family)._cdf is stats.rv_discrete._cdf and math.isfinite(low):
        return _summed(law, frozen.pmf)
    if key in _COSTLY or type(family)._cdf is stats.rv_continuous._cdf:
        return replace(law, costly=True, accuracy=_ACCURACY.get(key, _INTEGRAL_ACCURACY))
    return replace(law, accuracy=_ACCURACY.get(key, 0.0))


def _repaired_cdf(key: str, given: dict[str, Any]) -> Cdf | None:
    loc, scale = given.get("loc", 0), given.get("scale", 1)
    if key == "poisson":
        return lambda x: gamma_tails(np.floor(x - loc) + 1, float(given["mu"]))[1]
    if key in ("gamma", "erlang"):
        return lambda x: gamma_tails(given["a"], (x - loc) / scale)[0]
    if key == "chi2":
        return lambda x: gamma_tails(given["df"] / 2, (x - loc) / scale / 2)[0]
    return None


def _has_large_shape(parameter: Callable[[str], Any]) -> bool:
    return any((parameter(name) or 0) > LARGE_SHAPE for name in ("a", "c", "df", "mu", "nu"))


def _on_the_circle(law: Law, concentration: float) -> Law:
    """Samplers wrap the angle into [-pi, pi], but SciPy's CDF winds on around the centre."""
    start = law.cdf(np.array([-np.pi]))
    # They also take an arc cosine, which near 1 resolves a narrow law only this finely.
    location = max(np.pi, math.sqrt(concentration))
    return replace(law, cdf=lambda x: law.cdf(x) - start, low=-np.pi, high=np.pi, location=location)


def _integers(name: str, low: Any, high: Any) -> Law:
    """`randint` in exact arithmetic, which SciPy's is not beyond 2^53."""
    if not (-math.inf < low < high < math.inf and low == int(low) and high == int(high)):
        raise HarnessError(f"the parameters of {name} are NaN or out of range")
    low, count = int(low), int(high) - int(low)
    origin = low if abs(low) >= max(EXACT_INTEGERS // 2, count) else 0
    first = float(low - origin)
    return Law(
        name,
        lambda x: np.minimum((np.floor(x) - first + 1) / float(count), 1.0),
        first,
        float(low - origin + count - 1),
        integer=True,
        origin=origin,
        smooth=True,
        middle=first + count // 2,
        spec=name,
    )


def _summed(law: Law, pmf: Cdf) -> Law:
    """Sum the probabilities once, where SciPy would sum them again for every point."""
    steps = np.zeros(1)
    while 1 - steps[-1] > _SUM_ACCURACY and len(steps) <= min(_MOST_TERMS, law.high - law.low + 1):
        terms = np.arange(len(steps) - 1, 2 * len(steps) + 62)
        with users_code(f"the law {law.name}"):
            steps = np.append(steps, steps[-1] + np.cumsum(pmf(law.low + terms)))

    def cdf(x: Floats) -> Floats:
        return steps[np.clip(np.floor(x - law.low) + 1, 0, len(steps) - 1).astype(np.intp)]

    return replace(law, cdf=cdf, accuracy=_SUM_ACCURACY, reach=law.low + len(steps) - 2)


def _new_kind(given: Any) -> Law:
    name = " ".join(str(given).split())
    with users_code(f"the law {name}"):
        low, high = given.support()
        if np.size(low) != 1:
            raise HarnessError(f"{name} is an array of laws; give one")
        if not low <= high:
            raise HarnessError(f"the parameters of {name} are NaN or out of range")
        middle = float(given.median())
    discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(given).__mro__)
    # These objects do not say which formula they use, or whether they integrate the density.
    on_gamma = re.search("Poisson|Gamma|Chi|Nakagami", name) is not None
    large = on_gamma and _has_large_shape(lambda key: getattr(given, key, None))
    return Law(
        name,
        given.cdf,
        float(low),
        float(high),
        integer=discrete,
        location=abs(float(getattr(given, "loc", 0.0))),
        accuracy=_LOST_GAMMA_TAIL if large else _SUM_ACCURACY,
        smooth=type(given).__name__ == "Binomial",
        middle=middle,
    )
