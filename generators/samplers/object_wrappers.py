"""NumPy's samplers of objects on any generator, for comparison; SciPy's where NumPy has none."""

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.core.arrays import Floats, Ints
from rngharness.core.checks import require
from rngharness.generators.samplers import object_families
from rngharness.generators.samplers.numpy_wrappers import NumpyWrapper, require_safe

# An SVD errs in every variance by about 1e-16 of the greatest.
_WIDEST_SCALES = 1e4


@SAMPLERS.register
class NumpyPermutation(object_families.PermutationSampler, NumpyWrapper):
    """NumPy's Generator.permuted, on each row.

    NumPy uses the Fisher-Yates shuffle, and the rows are those of calls of Generator.permutation.

    References
    ----------
    Durstenfeld, R. (1964). Algorithm 235: Random permutation. Communications of the ACM 7(7), 420.
    """

    name = "permutation.numpy"

    def call(self, rng: np.random.Generator, n: int) -> Ints:
        rows = np.tile(np.arange(self.n, dtype=np.int64), (n, 1))
        return rng.permuted(rows, axis=1, out=rows)


@SAMPLERS.register
class NumpySubset(object_families.SubsetSampler, NumpyWrapper):
    """NumPy's Generator.choice without replacement, called once for each draw.

    NumPy uses Floyd's algorithm and then a shuffle or, for a large part of many items, a partial
    shuffle.

    References
    ----------
    Bentley, J. and Floyd, B. (1987). Programming pearls: a sample of brilliance. Communications of
        the ACM 30(9), 754-757.
    """

    name = "subset.numpy"
    ordered = True

    def call(self, rng: np.random.Generator, n: int) -> Ints:
        rows = np.empty((n, self.k), np.int64)
        for row in rows:
            row[:] = rng.choice(self.n, self.k, replace=False)
        return rows


@SAMPLERS.register
class NumpyMultivariateNormal(object_families.MultivariateNormalSampler, NumpyWrapper):
    """NumPy's Generator.multivariate_normal.

    NumPy factors cov at each call, by the singular value decomposition.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, chapter XI.
    """

    name = "multivariate_normal.numpy"

    def prepare(self) -> None:
        require(
            self.scales.max() <= _WIDEST_SCALES * self.scales[self.scales > 0].min(),
            "NumPy's method loses its precision where standard deviations are over "
            f"{_WIDEST_SCALES:g} times apart; use multivariate_normal.cholesky",
        )

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        # It has been checked, and NumPy's tolerance does not scale with it.
        return rng.multivariate_normal(self.mean, self.cov, n, check_valid="ignore")


@SAMPLERS.register
class NumpyDirichlet(object_families.DirichletSampler, NumpyWrapper):
    """NumPy's Generator.dirichlet.

    NumPy divides gammas by their sum or, if every shape is below 0.1, breaks a stick by betas.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, chapter XI.
    """

    name = "dirichlet.numpy"

    def prepare(self) -> None:
        require_safe("alpha", self.alpha.max(), "; use dirichlet.gammas")

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        return rng.dirichlet(self.alpha, n)


@SAMPLERS.register
class ScipyDirection(object_families.UniformDirectionSampler, NumpyWrapper):
    """SciPy's uniform_direction.rvs: NumPy's normals over their length.

    References
    ----------
    Muller, M. E. (1959). A note on a method for generating points uniformly on n-dimensional
        spheres. Communications of the ACM 2(4), 19-20.
    """

    name = "uniform_direction.scipy_rvs"

    def call(self, rng: np.random.Generator, n: int) -> Floats:
        return np.asarray(self.law.rvs(n, random_state=rng))
