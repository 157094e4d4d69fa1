"""The distributions of single numbers that are computed from an object."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import interpolate, special, stats

from rngharness.core.arrays import Array, Floats


@dataclass(frozen=True)
class Marginal:
    """A family of `scipy.stats`, or one that answers as they do, at its parameters.

    A parameter is one number, or one for each column of a quantity.
    """

    family: Any
    parameters: tuple[Any, ...] = ()
    # The greatest error of the CDF.
    accuracy: Any = 0.0
    # Where rounding blurs all that is outside a range: its ends. No cell is spent beyond them.
    resolved: tuple[float, float] | None = None

    @property
    def discrete(self) -> bool:
        return not hasattr(self.family, "ppf") or isinstance(self.family, stats.rv_discrete)

    def of_columns(self, columns: Array) -> "Marginal":
        def chosen(parameter: Any) -> Any:
            return np.asarray(parameter)[columns] if np.ndim(parameter) else parameter

        parameters = tuple(map(chosen, self.parameters))
        return replace(self, parameters=parameters, accuracy=chosen(self.accuracy))

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(self.family.cdf(x, *self.parameters))

    def quantile(self, levels: Floats) -> Floats:
        """The quantiles within the resolved range, if there is one."""
        if self.resolved:
            low, high = (self.cdf(np.array(end)) for end in self.resolved)
            levels = low + levels * (high - low)
        return np.asarray(self.family.ppf(levels, *self.parameters))

    def support(self) -> Any:
        return self.family.support(*self.parameters)

    def mean_and_variance(self) -> Any:
        return self.family.stats(*self.parameters)


UNIFORM = Marginal(stats.uniform)
COIN = Marginal(stats.bernoulli, (0.5,))


def symmetric_beta(shape: Any) -> Marginal:
    """Beta(shape, shape), stretched over -1 to 1."""
    return Marginal(stats.beta, (shape, shape, -1.0, 2.0))


class CountTable:
    """The distribution on 0, 1, 2, ... with these probabilities."""

    def __init__(self, chances: Floats) -> None:
        self._chances = chances
        self._steps = np.minimum(np.append(0.0, np.cumsum(chances)), 1.0)

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(self._steps[np.clip(x + 1, 0, len(self._chances)).astype(np.intp)])

    def support(self) -> tuple[float, float]:
        return 0, len(self._chances) - 1

    def stats(self) -> tuple[float, float]:
        return _moments(np.arange(len(self._chances)), self._chances)


class RoundedNormal:
    """The normal approximation to a symmetric count, with a continuity correction."""

    def __init__(self, mean: float, variance: float) -> None:
        self._mean, self._variance = mean, variance

    def cdf(self, x: Floats) -> Floats:
        # Sheppard's correction, since rounding adds a twelfth to the variance.
        deviation = math.sqrt(self._variance - 1 / 12)
        return np.asarray(special.ndtr((np.floor(x) + 0.5 - self._mean) / deviation))

    def support(self) -> tuple[float, float]:
        return 0, math.inf

    def stats(self) -> tuple[float, float]:
        return self._mean, self._variance


class Interpolated:
    """A continuous distribution, from its CDF on a fine grid that holds all its probability."""

    def __init__(self, grid: Floats, cumulative: Floats) -> None:
        self._grid = grid
        self._cumulative = np.maximum.accumulate(np.clip(cumulative, 0, 1))
        self._spline = interpolate.CubicSpline(np.arange(len(grid)), self._cumulative)
        self._place = interpolate.CubicSpline(np.arange(len(grid)), grid)

    def cdf(self, x: Floats) -> Floats:
        # The splines run along the index, so that a grid may span many orders of magnitude.
        x = np.clip(x, self._grid[0], self._grid[-1])
        index = np.interp(x, self._grid, np.arange(len(self._grid)))
        index -= (self._place(index) - x) / self._place(index, 1)
        return np.asarray(np.clip(self._spline(index), 0, 1))

    def ppf(self, levels: Floats) -> Floats:
        return np.asarray(np.interp(levels, self._cumulative, self._grid))

    def stats(self) -> tuple[float, float]:
        return _moments((self._grid[1:] + self._grid[:-1]) / 2, np.diff(self._cumulative))


def _moments(values: Array, chances: Floats) -> tuple[float, float]:
    mean = float(values @ chances)
    return mean, float(np.square(values - mean) @ chances)
