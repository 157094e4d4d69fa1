"""The balance of ones, overall and in blocks, and of changes."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import special

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.stats.pvalues import binomial_tails, normal_two_sided
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.nist.base import Evaluation, SequenceTest, chi_square_test
from rngharness.suites.nist.bits import Bits, in_blocks
from rngharness.suites.nist.evidence import CountEValue, bernoulli, tabulated
from rngharness.suites.nist.settings import Settings


class _BinomialEValue(CountEValue):
    """Tests the successes in fair trials, and whether they are too often close to half."""

    def __init__(self, successes: str, trials: int) -> None:
        # A tenth of a standard deviation either side of the middle.
        self._fewest = math.floor(trials / 2 - math.sqrt(trials) / 20)
        self._most = trials - self._fewest
        close = 1 - 2 * binomial_tails(self._fewest - 1, trials, 0.5)[0]
        quantities = [
            f"the number of {successes}",
            f"the number of sequences with {self._fewest:,} to {self._most:,} {successes}",
        ]
        super().__init__(bernoulli([0.5, close]), quantities, [trials, 1])

    def add(self, counts: Array, trials: Array | None = None) -> None:
        """The last of each sequence's counts is its successes."""
        last = counts[:, -1]
        super().add(np.column_stack([last, (self._fewest <= last) & (last <= self._most)]))


@register_test
class Monobit(SequenceTest):
    """Whether ones and zeros are equally common.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.1.
    """

    name = "nist_frequency"
    position = 1
    heading = "Frequency"
    title = "frequency"
    harm = impact.UNEVEN

    def count(self, bits: Bits) -> Array:
        return np.array([np.count_nonzero(bits)])

    def evaluate(self, counts: Array) -> Evaluation:
        statistics = np.abs(2 * counts - self.length) / math.sqrt(self.length)
        return statistics, normal_two_sided(statistics)

    @cached_property
    def e_value(self) -> _BinomialEValue:
        return _BinomialEValue("ones", self.length)


@register_test
class BlockFrequency(SequenceTest):
    """Whether the share of ones varies from block to block as it should.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.2.
    """

    name = "nist_block_frequency"
    position = 2
    heading = "BlockFrequency"
    title = "block frequency"
    uses = ("frequency_block",)

    @property
    def least_length(self) -> int:
        return self.settings.frequency_block

    def unmet_advice(self) -> Iterator[str]:
        size, least = self.settings.frequency_block, max(20, self.length // 100 + 1)
        if size < least:
            usual = " (its own program's default)" if size == Settings.frequency_block else ""
            yield f"blocks of at least {least:,} bits at this length, not {size:,}{usual}"

    def count(self, bits: Bits) -> Array:
        size = self.settings.frequency_block
        ones = in_blocks(bits, size).sum(axis=1, dtype=np.int32)
        return np.array([np.square(2.0 * ones - size).sum() / size])

    def evaluate(self, counts: Array) -> Evaluation:
        return chi_square_test(counts, self.length // self.settings.frequency_block)

    @cached_property
    def e_value(self) -> CountEValue:
        size = self.settings.frequency_block
        ones = np.arange(size + 1.0)
        log_ways = -special.gammaln(ones + 1) - special.gammaln(size - ones + 1)
        increment = tabulated((2 * ones - size) ** 2 / size, log_ways)
        quantity = f"the imbalance (chi-square) of ones and zeros in blocks of {size:,} bits"
        return CountEValue(increment, [quantity], self.length // size)


@register_test
class BitRuns(SequenceTest):
    """Whether a bit differs from the one before it half of the time.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.3.
    """

    name = "nist_runs"
    position = 4
    heading = "Runs"
    title = "runs"

    def count(self, bits: Bits) -> Array:
        return np.array([np.count_nonzero(bits), np.count_nonzero(bits[1:] != bits[:-1])])

    def evaluate(self, counts: Array) -> Evaluation:
        share, runs = counts[:, :1] / self.length, counts[:, 1:] + 1.0
        # The standard gives 0 to a sequence that is far from passing the frequency test.
        balanced = np.abs(share - 0.5) <= 2 / math.sqrt(self.length)
        change = np.where(balanced, 2 * share * (1 - share), 0.5)
        z = (runs - self.length * change) / (change * math.sqrt(self.length))
        return runs, np.where(balanced, normal_two_sided(z), 0.0)

    @cached_property
    def e_value(self) -> _BinomialEValue:
        return _BinomialEValue("changes from one bit to the next", self.length - 1)
