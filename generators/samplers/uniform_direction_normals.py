"""Directions as a vector of independent normals over its length."""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler
from rngharness.core.arrays import Floats
from rngharness.core.jit import kernel
from rngharness.generators.samplers.normal_ziggurat import UNIFORMS_PER_NORMAL, next_normal
from rngharness.generators.samplers.object_families import UniformDirectionSampler


@SAMPLERS.register
class NormalisedNormals(UniformDirectionSampler, VariableCostSampler):
    """Z / |Z| of ziggurat normals.

    References
    ----------
    Muller, M. E. (1959). A note on a method for generating points uniformly on n-dimensional
        spheres. Communications of the ACM 2(4), 19-20.
    """

    name = "uniform_direction.normals"

    def prepare(self) -> None:
        self.expected_uniforms = self.dim * UNIFORMS_PER_NORMAL

    def run(self, u: Floats, out: Floats) -> tuple[int, int]:
        return _run(u, out)


@kernel
def _run(u: Floats, out: Floats) -> tuple[int, int]:
    dim, used, made = out.shape[1], 0, 0
    while made < len(out):
        i, squares = used, 0.0
        for j in range(dim):
            z, i = next_normal(u, i)
            out[made, j] = z
            squares += z * z
        if i > len(u):
            break
        used = i
        # The origin has no direction.
        if squares > 0:
            length = math.sqrt(squares)
            for j in range(dim):
                out[made, j] /= length
            made += 1
    return used, made
