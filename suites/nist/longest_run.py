"""The longest run of ones in a block."""

from typing import Any, NamedTuple

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.suites.nist.bits import Bits, in_blocks
from rngharness.suites.nist.classes import ClassTest, open_ended


class _Blocking(NamedTuple):
    least_length: int
    block_bits: int
    # The runs of the first and last classes.
    shortest: int
    longest: int
    # Section 3.4's chances, which the reference program takes though they are not exact.
    printed: tuple[float, ...] | None = None


_BLOCKINGS = (
    _Blocking(750_000, 10_000, 10, 16, (0.0882, 0.2092, 0.2483, 0.1933, 0.1208, 0.0675, 0.0727)),
    _Blocking(6272, 128, 4, 9),
    _Blocking(128, 8, 1, 4),
)


@register_test
class LongestRun(ClassTest):
    """Whether the longest run of ones in a block is as long as it should be.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.4.
    """

    name = "nist_longest_run"
    position = 5
    heading = "LongestRun"
    title = "longest run"
    uses = ("corrected",)
    least_length = _BLOCKINGS[-1].least_length

    @property
    def _blocking(self) -> _Blocking:
        return next(one for one in _BLOCKINGS if self.length >= one.least_length)

    @property
    def block_bits(self) -> int:
        return self._blocking.block_bits

    def classes(self) -> list[str]:
        runs = open_ended(self._blocking.shortest, self._blocking.longest)
        return [f"{self.block_bits:,}-bit blocks whose longest run of ones is {n}" for n in runs]

    def exact_chances(self) -> Floats:
        runs = range(self._blocking.shortest, self._blocking.longest)
        return np.diff([0, *(_chance_of_at_most(run, self.block_bits) for run in runs), 1])

    def reference_chances(self) -> Floats:
        return np.array(self._blocking.printed or self.exact_chances())

    def count(self, bits: Bits) -> Array:
        _, size, shortest, longest, _ = self._blocking
        runs = _longest_runs(in_blocks(bits, size)).clip(shortest, longest)
        return np.bincount(runs, minlength=longest + 1)[shortest:]


def _chance_of_at_most(run: int, bits: int) -> float:
    # A Markov chain on the length of the current run, which loses what grows too long.
    step = np.eye(run + 1, k=1) / 2
    step[:, 0] = 0.5
    return float(np.linalg.matrix_power(step, bits)[0].sum())


@kernel
def _longest_runs(blocks: Any) -> Array:
    runs = np.empty(len(blocks), np.int64)
    for i in range(len(blocks)):
        longest = run = 0
        for j in range(blocks.shape[1]):
            run = (run + 1) & -int(blocks[i, j] == 1)
            longest = max(longest, run)
        runs[i] = longest
    return runs
