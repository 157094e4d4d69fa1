"""The length of the shortest linear feedback register that gives a block."""

from typing import Any

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.nist.bits import Bits, in_blocks
from rngharness.suites.nist.classes import ClassTest, open_ended

_LEAST_BLOCKS = 200
# The outer classes hold the complexities at least this far from the commonest.
_REACH = 3
_LANES = 64


@register_test
class LinearComplexity(ClassTest):
    """Whether blocks follow a short linear recurrence.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.10.
    Massey, J. L. (1969). Shift-register synthesis and BCH decoding. IEEE Transactions on
        Information Theory 15(1), 122-127.
    """

    name = "nist_linear_complexity"
    position = 15
    heading = "LinearComplexity"
    title = "linear complexity"
    harm = impact.SUBTLE
    uses = ("complexity_block", "corrected")
    advised_length = 10**6

    @property
    def least_length(self) -> int:
        return _LEAST_BLOCKS * self.block_bits

    @property
    def block_bits(self) -> int:
        return self.settings.complexity_block

    @property
    def _commonest(self) -> int:
        return (self.block_bits + 1) // 2

    @property
    def _direction(self) -> int:
        """The classes of an odd block length are those of an even one, mirrored."""
        return -1 if self.block_bits % 2 else 1

    def classes(self) -> list[str]:
        lengths = open_ended(self._commonest - _REACH, self._commonest + _REACH)
        kinds = [f"{self.block_bits:,}-bit blocks of linear complexity {n}" for n in lengths]
        return kinds[:: self._direction]

    def exact_chances(self) -> Floats:
        # To within 2^-500.
        return np.array([1 / 96, 1 / 32, 1 / 8, 1 / 2, 1 / 4, 1 / 16, 1 / 48])

    def reference_chances(self) -> Floats:
        return np.array([0.01047, *self.exact_chances()[1:-1], 0.020833])

    def count(self, bits: Bits) -> Array:
        offsets = linear_complexities(in_blocks(bits, self.block_bits)) - self._commonest
        classes = (self._direction * offsets).clip(-_REACH, _REACH) + _REACH
        return np.bincount(classes, minlength=2 * _REACH + 1)


def linear_complexities(blocks: Bits) -> Array:
    """Each row's linear complexity."""
    complexities = np.zeros(len(blocks) + -len(blocks) % _LANES, np.int64)
    for start in range(0, len(blocks), _LANES):
        _berlekamp_massey(blocks[start : start + _LANES], complexities[start : start + _LANES])
    return complexities[: len(blocks)]


@kernel
def _berlekamp_massey(blocks: Any, complexities: Any) -> None:
    """Berlekamp-Massey on up to 64 blocks at once, each in one bit of every word.

    In place of the two polynomials it keeps their products with the block, whose coefficients
    are the discrepancies to come, so that a step is one loop that the processor can vectorise.
    """
    size = blocks.shape[1]
    current = np.zeros(size, np.uint64)
    for lane in range(len(blocks)):
        for j in range(size):
            current[j] |= np.uint64(blocks[lane, j]) << np.uint64(lane)
    # Indexed from the present step, so that it moves on by itself.
    earlier = current.copy()
    for step in range(size):
        wrong = current[step]
        short = np.uint64(0)
        for lane in range(len(complexities)):
            short |= np.uint64(2 * complexities[lane] <= step) << np.uint64(lane)
        grows = wrong & short
        for lane in range(len(complexities)):
            old = complexities[lane]
            complexities[lane] = step + 1 - old if (grows >> np.uint64(lane)) & 1 else old
        ahead = current[step + 1 :]
        for j in range(len(ahead)):
            now, before = ahead[j], earlier[j]
            ahead[j] = now ^ (before & wrong)
            earlier[j] = before ^ ((before ^ now) & grows)
