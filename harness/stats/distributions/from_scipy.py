"""SciPy's distributions, frozen or of the newer kind."""

import inspect
import math
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.checks import choice, require
from rngharness.core.errors import HarnessError, unknown_name, users_code
from rngharness.core.spec import Spec
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.distributions.families import unprefixed
from rngharness.stats.distributions.repairs import accuracy_of_new_kind, repaired
from rngharness.stats.distributions.table import EXACT_INTEGERS, from_table

_FAMILIES = (stats.rv_continuous, stats.rv_discrete)


def is_scipy_distribution(given: Any) -> bool:
    frozen = isinstance(getattr(given, "dist", None), _FAMILIES)
    return frozen or isinstance(given, _FAMILIES) or _is_new_kind(given)


def _is_new_kind(given: Any) -> bool:
    return hasattr(given, "iccdf") and not isinstance(given, type)


def _is_new_family(given: Any) -> bool:
    return hasattr(given, "iccdf") and isinstance(given, type)


def from_scipy(given: Any) -> Distribution:
    if _is_new_kind(given):
        return _new_kind(given)
    if isinstance(given, _FAMILIES):
        return _from_family(given, (), {})
    return _from_family(given.dist, given.args, given.kwds)


def from_name(spec: Spec) -> Distribution:
    """The distribution that `--dist` names."""
    name = unprefixed(spec.name)
    family: Any = getattr(stats, name, None)
    if isinstance(family, _FAMILIES):
        return _from_family(family, spec.arguments, spec.parameters)
    if _is_new_family(family):
        with users_code(f"the distribution {spec}"):
            made = family(*spec.arguments, **spec.parameters)
        return replace(_new_kind(made), spec=repr(spec))
    raise unknown_name("scipy.stats distribution", name, family_names())


def family_names() -> list[str]:
    return [key for key, value in vars(stats).items() if isinstance(value, _FAMILIES)]


def parameter_names(name: str) -> list[str] | None:
    """The parameters of SciPy's family of that name, in order; None if it has no such family."""
    family: Any = getattr(stats, name, None)
    if _is_new_family(family):
        # "**" stands for the further keywords that these take.
        return [*inspect.getfullargspec(family.__init__).kwonlyargs, "**"]
    return _names(family) if isinstance(family, _FAMILIES) else None


def _shapes(family: Any) -> list[str]:
    return str(family.shapes or "").replace(",", " ").split()


def _names(family: Any) -> list[str]:
    placement = ["loc", "scale"] if isinstance(family, stats.rv_continuous) else ["loc"]
    return [*_shapes(family), *placement]


def _bind(family: Any, arguments: tuple[Any, ...], keywords: Any) -> dict[str, Any]:
    names = _names(family)
    given = dict(zip(names, arguments, strict=False))
    for key in keywords:
        choice(f"{family.name} parameter", key, names)
    if len(arguments) > len(names) or given.keys() & keywords.keys():
        raise HarnessError(f"{family.name} takes {', '.join(names)}, each once")
    given |= keywords
    if missing := [name for name in _shapes(family) if name not in given]:
        raise HarnessError(f"the distribution {family.name} needs its parameter {missing[0]}")
    for key, value in given.items():
        given[key] = value = np.asarray(value).tolist()
        if not isinstance(value, Real) and family.name != "poisson_binom":
            raise HarnessError(f"{key} of {family.name} must be one number, not {value!r}")
    return {name: given[name] for name in names if name in given}


def _from_family(family: Any, arguments: tuple[Any, ...], keywords: Any) -> Distribution:
    given = _bind(family, arguments, keywords)
    location = given.get("loc", 0)
    if hasattr(family, "xk"):
        return from_table(family.xk + location, family.pk)
    built_in = type(getattr(stats, family.name, None)) is type(family)
    key = family.name if built_in else ""
    name = repr(Spec(family.name, (), given))
    if key == "randint":
        return _integers(name, given["low"] + location, given["high"] + location)
    with users_code(f"the distribution {name}"):
        frozen = family(**{k: float(v) if isinstance(v, Real) else v for k, v in given.items()})
        low, high = map(float, frozen.support())
    if not (low <= high and math.isfinite(location) and math.isfinite(given.get("scale", 1))):
        raise HarnessError(f"the parameters of {name} are NaN or out of range")
    discrete = isinstance(family, stats.rv_discrete)
    dist = Distribution(
        name,
        frozen.cdf,
        low,
        high,
        integer=discrete and location == int(location),
        location=abs(location),
        scale=given.get("scale", 1),
        smooth=built_in and location == (int(location) if discrete else location),
        middle=float(location),
        spec=name if built_in else None,
    )
    return repaired(dist, key, given, frozen)


def _integers(name: str, low: Any, high: Any) -> Distribution:
    """`randint` in exact arithmetic, which SciPy's is not beyond 2^53."""
    if not (-math.inf < low < high < math.inf and low == int(low) and high == int(high)):
        raise HarnessError(f"the parameters of {name} are NaN or out of range")
    low, count = int(low), int(high) - int(low)
    origin = low if abs(low) >= max(EXACT_INTEGERS // 2, count) else 0
    first = float(low - origin)
    return Distribution(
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


def _new_kind(given: Any) -> Distribution:
    name = " ".join(str(given).split())
    with users_code(f"the distribution {name}"):
        low, high = given.support()
        require(np.size(low) == 1, f"{name} is an array of distributions; give one")
        require(low <= high, f"the parameters of {name} are NaN or out of range")
        middle = float(given.median())
    discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(given).__mro__)
    return Distribution(
        name,
        given.cdf,
        float(low),
        float(high),
        integer=discrete,
        location=abs(float(getattr(given, "loc", 0.0))),
        accuracy=accuracy_of_new_kind(name, given),
        smooth=type(given).__name__ == "Binomial",
        middle=middle,
    )
