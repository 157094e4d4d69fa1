"""The rank of binary matrices."""

import math
from typing import Any

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.nist.bits import Bits, in_blocks
from rngharness.suites.nist.classes import ClassTest

_SIDE = 32
_LEAST_MATRICES = 38


@register_test
class Rank(ClassTest):
    """Whether runs of 32 bits depend linearly on their neighbours.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.5.
    """

    name = "nist_rank"
    position = 6
    heading = "Rank"
    title = "matrix rank"
    harm = impact.SUBTLE
    block_bits = _SIDE * _SIDE
    least_length = _LEAST_MATRICES * block_bits

    def classes(self) -> list[str]:
        ranks = (_SIDE, _SIDE - 1, f"at most {_SIDE - 2}")
        return [f"{_SIDE} by {_SIDE} bit matrices of rank {rank}" for rank in ranks]

    def exact_chances(self) -> Floats:
        full, short_of_one = _chance_of_rank(_SIDE), _chance_of_rank(_SIDE - 1)
        return np.array([full, short_of_one, 1 - full - short_of_one])

    def count(self, bits: Bits) -> Array:
        rows = np.packbits(in_blocks(bits, self.block_bits)).view(np.uint32).reshape(-1, _SIDE)
        return np.bincount(np.minimum(_deficiencies(rows.T.copy()), 2), minlength=3)


def _chance_of_rank(rank: int) -> float:
    ways = math.prod((1 - 2.0 ** (i - _SIDE)) ** 2 / (1 - 2.0 ** (i - rank)) for i in range(rank))
    return ways * 2.0 ** -((_SIDE - rank) ** 2)


@kernel
def _deficiencies(rows: Any) -> Array:
    """Gaussian elimination, in place, of the matrices that stand side by side in `rows`."""
    deficiencies = np.zeros(rows.shape[1], np.int64)
    for i in range(len(rows)):
        pivots = rows[i]
        for k in range(len(pivots)):
            deficiencies[k] += pivots[k] == 0
        for j in range(i + 1, len(rows)):
            others = rows[j]
            for k in range(len(pivots)):
                # The smaller of the two lacks the pivot's highest bit.
                others[k] = min(others[k], np.uint32(others[k] ^ pivots[k]))
    return deficiencies
