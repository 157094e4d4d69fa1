"""NumPy's own samplers on any generator, for comparison. On `pcg64` they match `default_rng`."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.sampler import SAMPLERS, Sampler
from rngharness.contracts.sampling.shapes import shape_of
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.arrays import Floats, Ints
from rngharness.core.checks import require
from rngharness.generators.samplers import families

# Beyond this, tests that subtract large log-factorials have lost too many digits.
_LARGEST_SAFE = 1e10


class NumpyWrapper(Sampler):
    """A sampler that draws from a `numpy.random.Generator`."""

    @abstractmethod
    def call(self, rng: np.random.Generator, n: int) -> NDArray[Any]: ...

    def attach(self, uniforms: Uniforms) -> None:
        from rngharness.contracts.sampling.numpy_bridge import NumpyBridge

        super().attach(uniforms)
        self._bridge = NumpyBridge(uniforms)

    def draw(self, n: int) -> NDArray[Any]:
        numbers = n * math.prod(shape_of(self))
        with self._bridge.lend(allowance=200 * numbers + 10**6) as rng:
            return self.call(rng, n)


def require_safe(name: str, value: float, instead: str) -> None:
    reason = f"NumPy's method loses its precision beyond {name} = {_LARGEST_SAFE:g}{instead}"
    require(value <= _LARGEST_SAFE, reason)


@SAMPLERS.register
class NumpyNormal(families.Normal, NumpyWrapper):
    """NumPy's Generator.normal.

    References
    ----------
    Marsaglia, G. and Tsang, W. W. (2000). The ziggurat method for generating random variables.
        Journal of Statistical Software 5(8), 1-7.
    """

    name = "normal.numpy"

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        standard = (self.loc, self.scale) == (0, 1)
        return rng.standard_normal(n) if standard else rng.normal(self.loc, self.scale, n)


@SAMPLERS.register
class NumpyExponential(families.Exponential, NumpyWrapper):
    """NumPy's Generator.exponential.

    References
    ----------
    Marsaglia, G. and Tsang, W. W. (2000). The ziggurat method for generating random variables.
        Journal of Statistical Software 5(8), 1-7.
    """

    name = "exponential.numpy"

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        return rng.standard_exponential(n) if self.scale == 1 else rng.exponential(self.scale, n)


@SAMPLERS.register
class NumpyGamma(families.Gamma, NumpyWrapper):
    """NumPy's Generator.gamma.

    NumPy uses Marsaglia and Tsang's method for a shape above 1.

    References
    ----------
    Marsaglia, G. and Tsang, W. W. (2000). A simple method for generating gamma variables. ACM
        Transactions on Mathematical Software 26(3), 363-372.
    """

    name = "gamma.numpy"

    def prepare(self) -> None:
        require_safe("a", self.a, "; use gamma.marsaglia_tsang")
        require(
            self.a >= 0.03 or self.scale <= 4,
            "for so small a shape NumPy's variates underflow before they are scaled up; "
            "use gamma.marsaglia_tsang",
        )

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        return rng.gamma(self.a, self.scale, n)


@SAMPLERS.register
class NumpyBeta(families.Beta, NumpyWrapper):
    """NumPy's Generator.beta.

    NumPy uses Johnk's method if neither shape is above 1, and otherwise X / (X + Y) of two gammas.

    References
    ----------
    Johnk, M. D. (1964). Erzeugung von betaverteilten und gammaverteilten Zufallszahlen. Metrika
        8(1), 5-15.
    """

    name = "beta.numpy"

    def prepare(self) -> None:
        require_safe("a + b", self.a + self.b, "; use beta.cheng")

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        return rng.beta(self.a, self.b, n)


@SAMPLERS.register
class NumpyPoisson(families.Poisson, NumpyWrapper):
    """NumPy's Generator.poisson.

    NumPy uses PTRS from lam = 10, and the product of uniforms below that.

    References
    ----------
    Hormann, W. (1993). The transformed rejection method for generating Poisson random variables.
        Insurance: Mathematics and Economics 12(1), 39-45.
    """

    name = "poisson.numpy"

    def prepare(self) -> None:
        require_safe("lam", self.lam, "; use poisson.ptrs")

    def call(self, rng: np.random.Generator, n: int) -> Ints:
        return rng.poisson(self.lam, n)


@SAMPLERS.register
class NumpyBinomial(families.Binomial, NumpyWrapper):
    """NumPy's Generator.binomial.

    NumPy uses algorithm BTPE, or inversion if few successes or few failures are expected.

    References
    ----------
    Kachitvichyanukul, V. and Schmeiser, B. W. (1988). Binomial random variate generation.
        Communications of the ACM 31(2), 216-222.
    """

    name = "binomial.numpy"

    def prepare(self) -> None:
        require_safe("n", self.n, "")

    def call(self, rng: np.random.Generator, n: int) -> Ints:
        return rng.binomial(self.n, self.p, n)


@SAMPLERS.register
class NumpyIntegers(families.DiscreteUniform, NumpyWrapper):
    """NumPy's Generator.integers.

    References
    ----------
    Lemire, D. (2019). Fast random integer generation in an interval. ACM Transactions on Modeling
        and Computer Simulation 29(1).
    """

    name = "discrete_uniform.numpy"

    def call(self, rng: np.random.Generator, n: int) -> Ints:
        return rng.integers(self.low, self.high, n)
