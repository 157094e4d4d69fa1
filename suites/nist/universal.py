"""Maurer's universal test, of how far back each word was last seen."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.jit import kernel
from rngharness.stats.pvalues import normal_two_sided
from rngharness.suites.nist.base import Evaluation, SequenceTest
from rngharness.suites.nist.bits import Bits, in_blocks
from rngharness.suites.nist.evidence import CountEValue, tabulated

# The mean and variance of log2(distance) for each width of word, as the standard rounds them.
_MOMENTS = {
    6: (5.2177052, 2.954),
    7: (6.1962507, 3.125),
    8: (7.1836656, 3.238),
    9: (8.1764248, 3.311),
    10: (9.1723243, 3.356),
    11: (10.170032, 3.384),
    12: (11.168765, 3.401),
}
# For each possible word: the words that only fill the table, and the least that are tested.
_FILLING, _TESTED = 10, 1000
# A word not yet seen counts from the start, which lowers a sequence's sum by under 2^L / e^10.
_ALLOWANCE = 0.2


def _least_length(width: int) -> int:
    return (_FILLING + _TESTED) * width << width


@register_test
class Universal(SequenceTest):
    """Whether the sequence could be compressed.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.9.
    Maurer, U. M. (1992). A universal statistical test for random bit generators. Journal of
        Cryptology 5(2), 89-105.
    """

    name = "nist_universal"
    position = 10
    heading = "Universal"
    title = "universal"
    least_length = _least_length(min(_MOMENTS))

    @property
    def _width(self) -> int:
        return max(width for width in _MOMENTS if self.length >= _least_length(width))

    @property
    def _tested(self) -> int:
        return self.length // self._width - (_FILLING << self._width)

    def count(self, bits: Bits) -> Array:
        distances = _distances(in_blocks(bits, self._width))
        return np.array([np.log2(distances[-self._tested :]).sum()])

    def evaluate(self, counts: Array) -> Evaluation:
        width, words = self._width, self._tested
        mean, variance = _MOMENTS[width]
        factor = 0.7 - 0.8 / width + (4 + 32 / width) * words ** (-3 / width) / 15
        statistics = counts / words
        z = (statistics - mean) / (factor * math.sqrt(variance / words))
        return statistics, normal_two_sided(z)

    @cached_property
    def e_value(self) -> CountEValue:
        # Each distance is geometric, and they are negatively correlated: taking them for
        # independent allows over twice the true variance.
        distances = np.arange(1.0, 50 << self._width)
        increment = tabulated(np.log2(distances), distances * math.log1p(-(2.0**-self._width)))
        quantity = f"the sum of log2 of the distances between equal {self._width}-bit words"
        return CountEValue(increment, [quantity], self._tested, allowance=_ALLOWANCE)


@kernel
def _distances(words: Any) -> Array:
    last_seen = np.zeros(1 << words.shape[1], np.int64)
    distances = np.empty(len(words), np.float64)
    for i in range(len(words)):
        word = np.uint64(0)
        for j in range(words.shape[1]):
            word = word + word + np.uint64(words[i, j])
        distances[i] = i + 1 - last_seen[word]
        last_seen[word] = i + 1
    return distances
