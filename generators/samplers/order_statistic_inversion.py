"""The i-th least of k variates, without making the k: F^-1 of a Beta(i, k - i + 1) variate.

The upper half is worked from the survival function, which keeps its precision for a large k.
"""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.sampler import INVISIBLE_ERROR, SAMPLERS, Sampler
from rngharness.contracts.sampling.drivers import GREATEST_UNIFORM, LEAST_UNIFORM, InversionSampler
from rngharness.contracts.sampling.parts import build_part, copy_on
from rngharness.contracts.sampling.stated import (
    StatedDistribution,
    distribution_object,
    is_function,
    method_of,
    stated,
)
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.arrays import Floats
from rngharness.core.checks import no_overflow, require, whole
from rngharness.core.errors import HarnessError
from rngharness.core.jit import kernel
from rngharness.core.user_objects import dereference
from rngharness.generators.samplers.any_numerical_inversion import NumericalInversion
from rngharness.generators.samplers.beta_two_gammas import TwoGammas


@SAMPLERS.register
class OrderStatistic(Sampler):
    """The i-th least of k from `dist`: a sampler, a distribution with quantiles, or a CDF.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, chapter V.
    """

    name = "order_statistic.inversion"
    example: ClassVar = {"dist": "exponential.inversion", "i": 2, "k": 5}

    def __init__(self, dist: Any, i: int, k: int) -> None:
        self.k = whole("k", k, 1, 10**12)
        self.i = whole("i", i, 1, self.k)
        is_cdf = is_function(dereference(dist)) and not isinstance(dist, type)
        parent = NumericalInversion(cdf=dist) if is_cdf else build_part("dist", dist)
        require(parent.law is not None, "dist must state its distribution")
        require((parent.error_bound or 0) <= INVISIBLE_ERROR, "dist must be exact")
        if parent.error_bound:
            self.error_bound = min(self.k * parent.error_bound, 1.0)
        self.dtype = parent.dtype
        self._parent_dist = distribution_object(parent.law)
        ppf = parent.quantile if isinstance(parent, InversionSampler) else stated(parent.law).ppf
        if ppf is None:
            raise HarnessError(
                "dist has no quantile function; pass it through any.numerical_inversion"
            )
        self._ppf = ppf
        continuous = parent.dtype is np.float64
        self._isf = method_of(self._parent_dist, "isf", "iccdf") if continuous else None

        self._upper = 2 * self.i > self.k + 1
        # Its place, counted from the nearer end.
        self._rank = self.k + 1 - self.i if self._upper else self.i
        self._beta = None if self._rank == 1 else TwoGammas(self._rank, self.k + 1 - self._rank)
        self.expected_uniforms = 1 if self._beta is None else self._beta.expected_uniforms
        no_overflow(float(np.abs(self._invert(np.array([0.0, 1.0]))).max()))

    @cached_property
    def law(self) -> Any:
        from scipy.special import betainc, betaincc

        parent, sf = stated(self._parent_dist), method_of(self._parent_dist, "sf", "ccdf")

        def cdf(x: Floats) -> Floats:
            if self._upper and self._isf and sf:
                return np.asarray(betaincc(self._rank, self.i, sf(x)))
            return np.asarray(betainc(self.i, self.k + 1 - self.i, parent.cdf(x)))

        name = f"number {self.i} of {self.k} from {parent.name}"
        return StatedDistribution(name, cdf, *parent.support())

    def attach(self, uniforms: Uniforms) -> None:
        super().attach(uniforms)
        self._beta = self._beta and copy_on(self._beta, uniforms)

    def draw(self, n: int) -> NDArray[Any]:
        if self._beta is not None:
            return self._invert(self._beta.sample(n))
        tails = self.uniforms.take(n)
        _extreme_tails(tails, self.k, self._upper)
        return self._invert(tails)

    def _invert(self, tails: Floats) -> NDArray[Any]:
        """The values that leave these probabilities in the nearer tail."""
        tails = np.clip(tails, LEAST_UNIFORM / self.k, GREATEST_UNIFORM)
        if not self._upper:
            return np.asarray(self._ppf(tails), self.dtype)
        if self._isf is not None:
            return np.asarray(self._isf(tails), self.dtype)
        return np.asarray(self._ppf(np.minimum(1 - tails, GREATEST_UNIFORM)), self.dtype)


@kernel
def _extreme_tails(u: Floats, k: int, greatest: bool) -> None:
    """In place: 1 - (1 - U)^(1/k) for the least, or 1 - U^(1/k) for the greatest."""
    for i in range(len(u)):
        u[i] = -math.expm1(
            (math.log(max(u[i], LEAST_UNIFORM)) if greatest else math.log1p(-u[i])) / k
        )
