"""Our samplers' names for distributions and their parameters, to and from SciPy's.

The samplers state their distributions through this table, so a name means the same as a `dist`.
"""

import math
from collections.abc import Callable
from typing import Any

from rngharness.core.checks import between, interval, positive, require, whole
from rngharness.core.spec import Spec


def _scipy(name: str, *shapes: Any, **placement: Any) -> Spec:
    return Spec(name, shapes, placement)


def _lognormal(mean: float = 0.0, sigma: float = 1.0) -> Spec:
    return _scipy("lognorm", sigma, scale=math.exp(between("mean", mean, -745, 709)))


def _triangular(left: float = 0.0, mode: float = 0.5, right: float = 1.0) -> Spec:
    width = positive("right - left", right - left)
    below_mode = (between("mode", mode, left, right) - left) / width
    return _scipy("triang", below_mode, loc=left, scale=width)


def _uniform(low: float = 0.0, high: float = 1.0) -> Spec:
    interval(low, high)
    return _scipy("uniform", loc=low, scale=high - low)


# Each is a function of our parameters, which gives the same distribution in SciPy's words.
TO_SCIPY: dict[str, Callable[..., Spec]] = {
    "beta": lambda a, b: _scipy("beta", a, b),
    "binomial": lambda n, p: _scipy("binom", n, p),
    "cauchy": lambda loc=0.0, scale=1.0: _scipy("cauchy", loc=loc, scale=scale),
    "chi_square": lambda df: _scipy("chi2", df),
    "discrete_uniform": lambda low, high: _scipy("randint", low, high),
    "erlang": lambda k, scale=1.0: _scipy("gamma", float(whole("k", k, 1)), scale=scale),
    "exponential": lambda scale=1.0: _scipy("expon", scale=scale),
    "gamma": lambda a, scale=1.0: _scipy("gamma", a, scale=scale),
    "geometric": lambda p, q=0: _scipy("geom", p, loc=whole("q", q) - 1),
    "lognormal": _lognormal,
    "normal": lambda loc=0.0, scale=1.0: _scipy("norm", loc=loc, scale=scale),
    "pareto": lambda b, scale=1.0: _scipy("pareto", b, scale=scale),
    "poisson": lambda lam: _scipy("poisson", lam),
    "triangular": _triangular,
    "uniform": _uniform,
    "weibull": lambda c, scale=1.0: _scipy("weibull_min", c, scale=scale),
}


def _renaming(**ours: str) -> Callable[..., dict[str, Any]]:
    return lambda **given: {ours.get(key, key): value for key, value in given.items()}


def _from_lognorm(s: float = 1.0, scale: float = 1.0, **others: Any) -> dict[str, Any]:
    return {"mean": math.log(positive("scale", scale)), "sigma": s, **others}


def _from_randint(loc: int = 0, **ends: int) -> dict[str, Any]:
    require(not loc or len(ends) == 2, "randint needs both low and high, to move them by loc")
    return {key: end + loc for key, end in ends.items()}


def _from_triang(c: float = 0.5, loc: float = 0.0, scale: float = 1.0) -> dict[str, Any]:
    return {"left": loc, "mode": loc + c * scale, "right": loc + scale}


# By SciPy's name: ours, and a function from its parameters to ours. What we lack passes through.
FROM_SCIPY: dict[str, tuple[str, Callable[..., dict[str, Any]]]] = {
    **{name: (name, dict) for name in ("beta", "cauchy", "gamma", "pareto")},
    "binom": ("binomial", dict),
    "chi2": ("chi_square", dict),
    "erlang": ("erlang", _renaming(a="k")),
    "expon": ("exponential", dict),
    "geom": ("geometric", lambda loc=0, **others: {**others, "q": loc + 1}),
    "lognorm": ("lognormal", _from_lognorm),
    "norm": ("normal", dict),
    "poisson": ("poisson", _renaming(mu="lam")),
    "randint": ("discrete_uniform", _from_randint),
    "triang": ("triangular", _from_triang),
    "uniform": ("uniform", lambda loc=0, scale=1: {"low": loc, "high": loc + scale}),
    "weibull_min": ("weibull", dict),
    "Binomial": ("binomial", dict),
    "Normal": ("normal", _renaming(mu="loc", sigma="scale")),
    "Uniform": ("uniform", _renaming(a="low", b="high")),
}


def unprefixed(name: str) -> str:
    """A name without the "scipy.stats." that may stand before it."""
    return name.removeprefix("scipy.").removeprefix("stats.")


def our_name(name: str) -> str:
    """Our samplers' name for the family that SciPy calls `name`; any other name as it is."""
    name = unprefixed(name)
    return FROM_SCIPY[name][0] if name in FROM_SCIPY else name
