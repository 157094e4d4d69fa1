"""Normal vectors as mean + L Z, where L is the Cholesky factor of the covariance."""

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler
from rngharness.core.arrays import Floats
from rngharness.core.errors import HarnessError
from rngharness.core.jit import kernel
from rngharness.generators.samplers.normal_ziggurat import UNIFORMS_PER_NORMAL, next_normal
from rngharness.generators.samplers.object_families import MultivariateNormalSampler


@SAMPLERS.register
class Cholesky(MultivariateNormalSampler, VariableCostSampler):
    """mean + L Z, with the Cholesky factor L of cov and ziggurat normals Z.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, chapter XI.
    """

    name = "multivariate_normal.cholesky"

    def prepare(self) -> None:
        try:
            self._factor = self.scales[:, None] * np.linalg.cholesky(self.correlation)
        except np.linalg.LinAlgError:
            raise HarnessError("cov is singular; use multivariate_normal.numpy") from None
        self.expected_uniforms = len(self.mean) * UNIFORMS_PER_NORMAL

    def run(self, u: Floats, out: Floats) -> tuple[int, int]:
        return _run(u, out, self.mean, self._factor)


@kernel
def _run(u: Floats, out: Floats, mean: Floats, factor: Floats) -> tuple[int, int]:
    dim, used = len(mean), 0
    for row in range(len(out)):
        i = used
        for j in range(dim):
            out[row, j], i = next_normal(u, i)
        if i > len(u):
            return used, row
        used = i
        # Last to first, in place. BLAS would round differently for each number of rows.
        for j in range(dim - 1, -1, -1):
            total = 0.0
            for m in range(j + 1):
                total += factor[j, m] * out[row, m]
            out[row, j] = mean[j] + total
    return used, len(out)
