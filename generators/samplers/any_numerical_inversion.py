"""Numerical inversion of any CDF or density, through a table of polynomials.

The u-error, |F(x) - u|, is measured at set-up. It bounds the error of the variates' CDF.
"""

import math
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.contracts.sampling.stated import (
    StatedDistribution,
    density_of,
    finite_range,
    integrate_density,
    is_function,
    limits,
    stated,
)
from rngharness.core.arrays import Floats
from rngharness.core.callables import ArrayFunction
from rngharness.core.checks import between, no_overflow, require
from rngharness.core.errors import HarnessError
from rngharness.core.user_objects import dereference
from rngharness.generators.samplers.quantile_table import QuantileTable
from rngharness.stats.quadrature import PANELS

_POINTS_PER_OCTAVE = 128


@SAMPLERS.register
class NumericalInversion(InversionSampler):
    """Any `cdf`, or any `density` (normalised or not), inverted to within `tolerance` in u.

    References
    ----------
    Derflinger, G., Hormann, W. and Leydold, J. (2010). Random variate generation by numerical
        inversion when only the density is known. ACM Transactions on Modeling and Computer
        Simulation 20(4).
    """

    name = "any.numerical_inversion"
    example: ClassVar = {"density": "beta(a=2, b=2)"}

    def __init__(
        self,
        cdf: Any = None,
        density: Any = None,
        low: float | None = None,
        high: float | None = None,
        tolerance: float = 1e-10,
    ) -> None:
        require((cdf is None) != (density is None), "give either cdf or density")
        tolerance = between("tolerance", tolerance, 1e-13, 1e-3)
        dist = _from_density(density, low, high) if cdf is None else _from_cdf(cdf, low, high)
        start, end = finite_range(dist.cdf, dist.low, dist.high, tolerance / 100)
        no_overflow(end - start)
        top = float(dist.cdf(np.array([end]))[0])
        require(not abs(top - 1) > tolerance / 2, f"the CDF is {top:.12g} at x = {end:g}, not 1")
        self._table = QuantileTable(dist.cdf, start, end, tolerance)
        self.law = dist
        self.u_error = self._table.measure_error()
        self.error_bound = max(tolerance, self.u_error)
        self.notes = [
            f"The quantile function is a table of {len(self._table):,} pieces, "
            f"whose largest measured error in u is {self.u_error:.2g}."
        ]

    def transform(self, u: Floats, out: Floats) -> None:
        self._table.invert(u, out)


def _from_cdf(given: Any, low: float | None, high: float | None) -> StatedDistribution:
    given = dereference(given)
    if is_function(given):
        cdf = ArrayFunction("the CDF", given)
        return StatedDistribution("the given CDF", cdf, *limits(low, high, None))
    dist = stated(given)
    return StatedDistribution(dist.name, dist.cdf, *limits(low, high, dist.support()), dist.pdf)


def _from_density(given: Any, low: float | None, high: float | None) -> StatedDistribution:
    density, support = density_of(given)
    start, end = limits(low, high, support)
    if math.isfinite(end - start):
        return integrate_density(density, np.linspace(start, end, PANELS + 1))[0]
    return integrate_density(density, _edges_to_infinity(density, start, end))[0]


def _edges_to_infinity(density: ArrayFunction, low: float, high: float) -> Floats:
    """Points in ever longer strides outwards, until several octaves in a row add nothing."""
    anchor = low if math.isfinite(low) else high if math.isfinite(high) else 0.0
    signs = np.array([sign for sign, end in ((-1, low), (1, high)) if math.isinf(end)])
    edges, masses = [np.array([anchor])], [0.0]
    for octave in range(1000):
        inner, outer = octave and 2.0 ** (octave - 1), 2.0**octave
        distances = np.linspace(inner, outer, _POINTS_PER_OCTAVE + 1)[1:]
        x = anchor + np.outer(signs, distances).ravel()
        edges.append(x)
        masses.append(float(density.nonnegative(x[x != anchor]).sum()) * (outer - inner))
        if sum(masses[-4:]) < 1e-15 * sum(masses):
            return np.unique(np.concatenate(edges))
        require(
            octave < 64 or any(masses), "the density is 0 wherever it was tried; give low and high"
        )
    raise HarnessError("the density's tails are too heavy to integrate")
