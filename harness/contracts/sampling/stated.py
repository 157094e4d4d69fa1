"""The distributions and densities that the general samplers take, and those that they state."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.core.arrays import Floats
from rngharness.core.callables import ArrayFunction
from rngharness.core.checks import between, require
from rngharness.core.errors import HarnessError
from rngharness.core.spec import Spec, parse_spec
from rngharness.core.user_objects import dereference
from rngharness.stats.quadrature import Antiderivative

Function = Callable[[Floats], Floats]


@dataclass(frozen=True)
class StatedDistribution:
    """A distribution that SciPy lacks, under SciPy's method names."""

    name: str
    cdf: Function
    low: float
    high: float
    pdf: Function | None = None
    ppf: Function | None = None

    def support(self) -> tuple[float, float]:
        return self.low, self.high


def distribution_object(given: Any) -> Any:
    """A distribution, checked; a spec such as "gamma(a=2)" becomes SciPy's object."""
    import scipy.stats

    from rngharness.contracts.sampling.laws import translated
    from rngharness.stats.distributions.conversion import as_distribution

    given = translated(str(given) if isinstance(given, Spec) else given)
    as_distribution(given)
    if not isinstance(given, str):
        return given
    spec = parse_spec(given)
    family = getattr(scipy.stats, spec.name.rpartition(".")[2], None)
    return given if family is None else family(*spec.arguments, **spec.parameters)


def method_of(dist: Any, *names: str) -> Function | None:
    """The first of these methods that it has. SciPy's two kinds name them differently."""
    return next(filter(None, (getattr(dist, name, None) for name in names)), None)


def stated(given: Any) -> StatedDistribution:
    """Any distribution that `validate` takes, with a CDF that may be asked anywhere."""
    from rngharness.stats.distributions.conversion import as_distribution

    given = distribution_object(given)
    dist = as_distribution(given)

    def cdf(points: Floats) -> Floats:
        x = np.asarray(points, np.float64) - dist.origin
        x = np.floor(x) if dist.integer else x
        values = np.array(x >= min(dist.high, np.nextafter(dist.reach, math.inf)), np.float64)
        inside = (x >= dist.low) & (values == 0)
        values[inside] = dist.cdf(x[inside])
        return values

    pdf = None if dist.integer else method_of(given, "pdf")
    low, high = dist.low + dist.origin, dist.high + dist.origin
    return StatedDistribution(dist.name, cdf, low, high, pdf, method_of(given, "ppf", "icdf"))


def is_function(given: Any) -> bool:
    """Whether it is a plain function. A family of scipy.stats can be called too, but is none."""
    return callable(given) and not hasattr(given, "cdf")


def density_of(given: Any) -> tuple[ArrayFunction, tuple[float, float] | None]:
    """A density given as a function or as a distribution; for a distribution, its support too."""
    given = dereference(given)
    if is_function(given):
        return ArrayFunction("the density", given), None
    dist = stated(given)
    if dist.pdf is None:
        raise HarnessError(f"{dist.name} has no density")
    return ArrayFunction("the density", dist.pdf), dist.support()


def limits(low: Any, high: Any, support: tuple[float, float] | None) -> tuple[float, float]:
    """The limits given, perhaps infinite; those of the support where they are None."""
    default = support or (-math.inf, math.inf)
    start = default[0] if low is None else between("low", low, -math.inf, math.inf)
    end = default[1] if high is None else between("high", high, -math.inf, math.inf)
    require(start < end, f"low must be less than high, not {start:g} and {end:g}")
    return start, end


def integrate_density(density: ArrayFunction, edges: Floats) -> tuple[StatedDistribution, float]:
    """The distribution of a density that need not be normalised, and the density's integral."""
    integral = Antiderivative(density.nonnegative, edges)
    low, high, total = float(edges[0]), float(edges[-1]), integral.total
    require(total > 0, f"the density is 0 from {low:g} to {high:g}, so it accepts nothing")
    require(total < math.inf, "the density's integral is not finite")

    def pdf(x: Floats) -> Floats:
        inside = (x >= low) & (x <= high)
        return np.where(inside, density(np.clip(x, low, high)), 0) / total

    dist = StatedDistribution(
        "the given density",
        lambda x: integral(x) / total,
        low,
        high,
        pdf,
        lambda u: integral.inverse(np.multiply(u, total)),
    )
    return dist, total


def finite_range(cdf: Function, low: float, high: float, tail: float) -> tuple[float, float]:
    """Each infinite limit brought in to where at most `tail` of the probability lies beyond."""
    anchor = low if math.isfinite(low) else high if math.isfinite(high) else 0.0
    ends = []
    for end, level, sign in ((low, 0, -1), (high, 1, 1)):
        step = 1.0
        while math.isinf(end):
            x = anchor + sign * step
            require(step < 1e307, f"the CDF does not come within {tail:g} of {level} in float64")
            value = float(cdf(np.array([x]))[0])
            require(not math.isnan(value), f"the CDF is NaN at x = {x:g}; give low and high")
            end, step = (x if sign * (level - value) <= tail else end), 2 * step
        ends.append(end)
    return ends[0], ends[1]


def quantiles(dist: StatedDistribution, u: Floats) -> Floats:
    """From the distribution's own formula, or else roughly, by bisection."""
    if dist.ppf is not None:
        return np.asarray(dist.ppf(u), np.float64)
    low, high = (np.full(len(u), end) for end in finite_range(dist.cdf, *dist.support(), 1e-15))
    for _ in range(100):
        middle = (low + high) / 2
        reached = dist.cdf(middle) >= u
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high
