"""Subsets in a random order, as the first k steps of a shuffle."""

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import FixedCostSampler
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.arrays import Floats, Ints
from rngharness.core.checks import require
from rngharness.core.jit import kernel
from rngharness.generators.samplers.object_families import SubsetSampler

_MOST_HELD = 10**7


@SAMPLERS.register
class PartialShuffle(SubsetSampler, FixedCostSampler):
    """A partial shuffle: for i from 0 to k - 1, swap places i and i + floor((n - i) U).

    References
    ----------
    Durstenfeld, R. (1964). Algorithm 235: Random permutation. Communications of the ACM 7(7), 420.
    """

    name = "subset.partial_shuffle"
    ordered = True

    def prepare(self) -> None:
        require(self.n <= _MOST_HELD, "it holds every item, so n is at most 10^7; use subset.floyd")
        self.expected_uniforms = self.k

    def attach(self, uniforms: Uniforms) -> None:
        super().attach(uniforms)
        self._items = np.arange(self.n, dtype=np.int64)

    def transform(self, u: Floats, out: Ints) -> None:
        _deal(u, out, self._items)


@kernel
def _deal(u: Floats, out: Ints, items: Ints) -> None:
    n, k = len(items), out.shape[1]
    for row in range(len(out)):
        for i in range(k):
            j = i + int((n - i) * u[row * k + i])
            out[row, i] = items[j]
            items[j] = items[i]
        # Only the places of the dealt items were disturbed, so k steps put the rest in order.
        for i in range(k):
            items[out[row, i]] = out[row, i]
            items[i] = i
