"""The automatic methods of `scipy.stats.sampling` (UNU.RAN) on any generator, for comparison."""

import math
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.stated import distribution_object, quantiles, stated
from rngharness.core.arrays import Floats
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.thread_warnings import silenced_warnings
from rngharness.generators.samplers.families import Normal
from rngharness.generators.samplers.numpy_wrappers import NumpyWrapper
from rngharness.generators.samplers.table_inversion import DiscreteTable

# PINV aims at a u-error of 1e-10, which it estimates but does not guarantee.
_PINV_ERROR = 1e-9


class ScipyWrapper(NumpyWrapper):
    def set_up(self, method: str, dist: Any, **settings: Any) -> None:
        from scipy.stats import sampling

        with silenced_warnings() as texts:
            try:
                self._method = getattr(sampling, method)(dist, **settings)
            except (sampling.UNURANError, ValueError) as error:
                raise HarnessError(f"SciPy's {method} cannot be set up: {error}") from None
        # UNU.RAN only warns where it has missed its accuracy.
        for text in texts:
            require(not text.startswith("[objid"), f"SciPy's {method} warns: {text}")

    def call(self, rng: np.random.Generator, n: int) -> NDArray[Any]:
        return np.asarray(self._method.rvs(n, random_state=rng))


class _StandardNormal:
    """Scalar formulas, which UNU.RAN calls far faster than a scipy.stats distribution."""

    def pdf(self, x: float) -> float:
        return math.exp(-x * x / 2)

    def dpdf(self, x: float) -> float:
        return -x * self.pdf(x)


class _ScipyNormal(Normal, ScipyWrapper):
    method: ClassVar[str]

    def prepare(self) -> None:
        self.set_up(self.method, _StandardNormal())

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        z = super().call(rng, n)
        return z if (self.loc, self.scale) == (0, 1) else self.loc + self.scale * z


@SAMPLERS.register
class NormalPinv(_ScipyNormal):
    """SciPy's NumericalInversePolynomial.

    References
    ----------
    Derflinger, G., Hormann, W. and Leydold, J. (2010). Random variate generation by numerical
        inversion when only the density is known. ACM Transactions on Modeling and Computer
        Simulation 20(4).
    """

    name = "normal.scipy_pinv"
    method = "NumericalInversePolynomial"
    error_bound = _PINV_ERROR
    expected_uniforms = 1


@SAMPLERS.register
class NormalTdr(_ScipyNormal):
    """SciPy's TransformedDensityRejection.

    References
    ----------
    Hormann, W. (1995). A rejection technique for sampling from T-concave distributions. ACM
        Transactions on Mathematical Software 21(2), 182-193.
    """

    name = "normal.scipy_tdr"
    method = "TransformedDensityRejection"


@SAMPLERS.register
class AnyPinv(ScipyWrapper):
    """SciPy's NumericalInversePolynomial, for a distribution with a smooth, bounded density.

    References
    ----------
    Derflinger, G., Hormann, W. and Leydold, J. (2010). Random variate generation by numerical
        inversion when only the density is known. ACM Transactions on Modeling and Computer
        Simulation 20(4).
    """

    name = "any.scipy_pinv"
    example: ClassVar = {"dist": "beta(a=2, b=2)"}
    error_bound = _PINV_ERROR
    expected_uniforms = 1

    def __init__(self, dist: Any) -> None:
        self.law = distribution_object(dist)
        distribution = stated(self.law)
        require(distribution.pdf is not None, f"{distribution.name} has no density")
        median = float(quantiles(distribution, np.array([0.5]))[0])
        domain = distribution.support()
        self.set_up("NumericalInversePolynomial", self.law, center=median, domain=domain)


class _ScipyTable(DiscreteTable, ScipyWrapper):
    method: ClassVar[str]
    expected_uniforms = 1

    def prepare(self) -> None:
        self.set_up(self.method, self.probabilities)

    def call(self, rng: np.random.Generator, n: int) -> NDArray[Any]:
        return self.values.take(super().call(rng, n))


@SAMPLERS.register
class TableAliasUrn(_ScipyTable):
    """SciPy's DiscreteAliasUrn.

    References
    ----------
    Walker, A. J. (1977). An efficient method for generating discrete random variables with general
        distributions. ACM Transactions on Mathematical Software 3, 253-256.
    """

    name = "table.scipy_alias"
    method = "DiscreteAliasUrn"


@SAMPLERS.register
class TableGuide(_ScipyTable):
    """SciPy's DiscreteGuideTable.

    References
    ----------
    Chen, H. C. and Asau, Y. (1974). On generating random variates from an empirical distribution.
        AIIE Transactions 6(2), 163-166.
    """

    name = "table.scipy_guide"
    method = "DiscreteGuideTable"
