"""Permutations by the Fisher-Yates shuffle, in Durstenfeld's form."""

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import FixedCostSampler
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel
from rngharness.generators.samplers.object_families import PermutationSampler


@SAMPLERS.register
class FisherYates(PermutationSampler, FixedCostSampler):
    """The Fisher-Yates shuffle: for i from n - 1 down to 1, swap places i and floor((i + 1) U).

    References
    ----------
    Durstenfeld, R. (1964). Algorithm 235: Random permutation. Communications of the ACM 7(7), 420.
    """

    name = "permutation.fisher_yates"

    def prepare(self) -> None:
        self.expected_uniforms = self.n - 1

    def transform(self, u: Floats, out: Ints) -> None:
        _shuffle(u, out)


@kernel
def _shuffle(u: Floats, out: Ints) -> None:
    n, used = out.shape[1], 0
    for row in range(len(out)):
        for i in range(n):
            out[row, i] = i
        for i in range(n - 1, 0, -1):
            j = int((i + 1) * u[used])
            used += 1
            out[row, i], out[row, j] = out[row, j], out[row, i]
