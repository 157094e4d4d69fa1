"""The parameters, checks and distribution that every method for one family shares."""

import inspect
import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.sampler import Sampler
from rngharness.core.checks import (
    LARGEST_INTEGER,
    between,
    finite,
    interval,
    no_overflow,
    positive,
    require,
    whole,
)
from rngharness.core.spec import Spec
from rngharness.stats.distributions.families import TO_SCIPY

# No method here makes a standard normal or exponential variate beyond these.
_FARTHEST_NORMAL = 40
_FARTHEST_EXPONENTIAL = 800
_LAWS: dict[str, Callable[..., Spec]] = {
    **TO_SCIPY,
    "dirichlet": lambda alpha: Spec("dirichlet", (alpha,), {}),
    "multivariate_normal": lambda mean, cov: Spec(
        "multivariate_normal", (mean, cov), {"allow_singular": True}
    ),
    "uniform_direction": lambda dim: Spec("uniform_direction", (dim,), {}),
}


class FamilySampler(Sampler):
    """A sampler that keeps its family's parameters as attributes, and states its law from them.

    The family's `__init__` names and checks the parameters, and ends by calling `prepare`.
    """

    family: ClassVar[str]

    def prepare(self) -> None:
        """Work out what this method needs, and refuse parameters that it cannot serve."""

    @cached_property
    def law(self) -> Any:
        import scipy.stats

        convert = _LAWS[self.family]
        spec = convert(*(getattr(self, key) for key in inspect.signature(convert).parameters))
        return getattr(scipy.stats, spec.name)(*spec.arguments, **spec.parameters)


class Normal(FamilySampler):
    family = "normal"

    def __init__(self, loc: float = 0.0, scale: float = 1.0) -> None:
        self.loc, self.scale = finite("loc", loc), positive("scale", scale)
        no_overflow(abs(self.loc) + _FARTHEST_NORMAL * self.scale)
        self.prepare()


class Exponential(FamilySampler):
    family = "exponential"

    def __init__(self, scale: float = 1.0) -> None:
        self.scale = positive("scale", scale)
        no_overflow(_FARTHEST_EXPONENTIAL * self.scale)
        self.prepare()


class Gamma(FamilySampler):
    family = "gamma"
    example: ClassVar = {"a": 2.5}

    def __init__(self, a: float, scale: float = 1.0) -> None:
        self.a, self.scale = shape("a", a), positive("scale", scale)
        no_overflow((2 * self.a + _FARTHEST_EXPONENTIAL) * self.scale)
        self.prepare()


class Beta(FamilySampler):
    family = "beta"
    example: ClassVar = {"a": 4, "b": 3}

    def __init__(self, a: float, b: float) -> None:
        self.a, self.b = shape("a", a), shape("b", b)
        self.prepare()


class Poisson(FamilySampler):
    family = "poisson"
    example: ClassVar = {"lam": 15}
    dtype = np.int64

    def __init__(self, lam: float = 1.0) -> None:
        # The upper limit keeps every variate within an int64.
        self.lam = between("lam", lam, 0, 1e18)
        self.prepare()


class Binomial(FamilySampler):
    family = "binomial"
    example: ClassVar = {"n": 20, "p": 0.3}
    dtype = np.int64

    def __init__(self, n: int, p: float) -> None:
        self.n, self.p = whole("n", n, least=1), between("p", p, 0, 1)
        self.prepare()


class Geometric(FamilySampler):
    """q plus the number of failures before the first success."""

    family = "geometric"
    example: ClassVar = {"p": 0.2}
    dtype = np.int64

    def __init__(self, p: float, q: int = 0) -> None:
        self.p, self.q = between("p", p, 0, 1), whole("q", q, -(2**62), 2**62)
        require(self.p >= 1e-12, "p must be at least 1e-12, for one uniform to tell values apart")
        self.log_failure = -math.inf if self.p == 1 else math.log1p(-self.p)
        self.prepare()


class DiscreteUniform(FamilySampler):
    """The integers from `low` to `high` - 1, as in NumPy and SciPy."""

    family = "discrete_uniform"
    example: ClassVar = {"low": 1, "high": 7}
    dtype = np.int64

    def __init__(self, low: int, high: int) -> None:
        self.low, self.high = whole("low", low), whole("high", high)
        require(self.low < self.high, f"low must be less than high, not {low} and {high}")
        require(self.high - self.low <= LARGEST_INTEGER, "high - low must fit an int64")
        self.prepare()


class Uniform(FamilySampler):
    family = "uniform"

    def __init__(self, low: float = 0.0, high: float = 1.0) -> None:
        self.low, self.high = interval(low, high)
        self.prepare()


def shape(name: str, value: float) -> float:
    """A gamma or beta shape, in the range where float64 can carry out the methods' tests."""
    return between(name, value, 1e-100, 1e18)
