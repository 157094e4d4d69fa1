"""Subsets by Floyd's algorithm, whose time and memory depend on k alone."""

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import FixedCostSampler
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import inlined, kernel
from rngharness.generators.samplers.object_families import SubsetSampler

_EMPTY = -1


@SAMPLERS.register
class Floyd(SubsetSampler, FixedCostSampler):
    """Floyd's algorithm: for j from n - k to n - 1, take floor((j + 1) U), or j if that is taken.

    References
    ----------
    Bentley, J. and Floyd, B. (1987). Programming pearls: a sample of brilliance. Communications of
        the ACM 30(9), 754-757.
    """

    name = "subset.floyd"

    def prepare(self) -> None:
        self.expected_uniforms = self.k

    def transform(self, u: Floats, out: Ints) -> None:
        # A hash set that is at most a quarter full.
        _choose(u, out, self.n, np.empty(4 << self.k.bit_length(), np.int64))


@kernel
def _choose(u: Floats, out: Ints, n: int, taken: Ints) -> None:
    k = out.shape[1]
    for row in range(len(out)):
        for slot in range(len(taken)):
            taken[slot] = _EMPTY
        for i in range(k):
            j = n - k + i
            item = int((j + 1) * u[row * k + i])
            slot = _slot_for(item, taken)
            if taken[slot] == item:
                item, slot = j, _slot_for(j, taken)
            out[row, i] = taken[slot] = item


@inlined
def _slot_for(item: int, taken: Ints) -> int:
    """Linear probing. The items are random, so their low bits serve as the hash."""
    mask = len(taken) - 1
    slot = item & mask
    while taken[slot] != _EMPTY and taken[slot] != item:
        slot = (slot + 1) & mask
    return slot
