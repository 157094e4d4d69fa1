"""How often given patterns occur in a block."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.suites.nist.base import Evaluation, SequenceTest, chi_square_test
from rngharness.suites.nist.bits import Bits, count_patterns, in_blocks
from rngharness.suites.nist.classes import ClassTest, open_ended
from rngharness.suites.nist.evidence import CountEValue, bernoulli

_BLOCKS = 8
_OVERLAPPING_BLOCK = 1032
# The last class holds the blocks with at least this many matches.
_MOST_MATCHES = 5
_LEAST_EXPECTED = 5


def aperiodic_templates(width: int) -> list[str]:
    """The patterns that cannot overlap themselves, in rising order."""
    patterns = (f"{number:0{width}b}" for number in range(1 << width))
    return [p for p in patterns if not any(p[:k] == p[-k:] for k in range(1, width))]


def _advice_on_width(width: int) -> Iterator[str]:
    if width not in (9, 10):
        yield f"templates of 9 or 10 bits, not {width}"


@register_test
class NonOverlappingTemplate(SequenceTest):
    """Whether each pattern that cannot overlap itself occurs as often as it should.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.7.
    """

    name = "nist_non_overlapping_template"
    position = 8
    heading = "NonOverlappingTemplate"
    title = "non-overlapping template"
    uses = ("template_length",)

    @cached_property
    def _templates(self) -> list[str]:
        return aperiodic_templates(self.settings.template_length)

    @cached_property
    def _numbers(self) -> Array:
        return np.array([int(template, 2) for template in self._templates])

    @property
    def _places(self) -> int:
        """Where a template can start in a block."""
        return self.length // _BLOCKS - self.settings.template_length + 1

    @cached_property
    def labels(self) -> list[str]:
        return [f"{self.heading} {template}" for template in self._templates]

    @property
    def least_length(self) -> int:
        # The standard names none; this is one expected match in a block.
        return _BLOCKS << self.settings.template_length

    def unmet_advice(self) -> Iterator[str]:
        return _advice_on_width(self.settings.template_length)

    def count(self, bits: Bits) -> Array:
        # Matches of these templates never overlap, so one count of all patterns serves them all.
        width, blocks = self.settings.template_length, in_blocks(bits, self.length // _BLOCKS)
        return np.stack([count_patterns(block, width)[self._numbers] for block in blocks[:_BLOCKS]])

    def evaluate(self, counts: Array) -> Evaluation:
        width = self.settings.template_length
        chance = 2.0**-width
        variance = self.length // _BLOCKS * (chance - (2 * width - 1) * chance**2)
        squares = (counts - self._places * chance) ** 2
        return chi_square_test(squares.sum(axis=1) / variance, _BLOCKS)

    @cached_property
    def e_value(self) -> CountEValue:
        # With f(n) = E[z^matches] in n bits, f(n) = f(n-1) + (z-1) f(n-m) / 2^m. Since f is
        # monotonic, that is at most f(n-1) (1 + (z-1) / 2^m): a binomial bounds it for every z.
        increment = bernoulli(np.full(len(self._templates), 2.0**-self.settings.template_length))
        quantities = [f"the count of the pattern {template}" for template in self._templates]
        return CountEValue(increment, quantities, _BLOCKS * self._places, group=1)

    def accumulate(self, counts: Array) -> None:
        self.e_value.add(counts.sum(axis=1))


@register_test
class OverlappingTemplate(ClassTest):
    """Whether a run of ones occurs in each block as often as it should.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.8.
    Hamano, K. and Kaneko, T. (2007). Correction of overlapping template matching test included in
        NIST randomness test suite. IEICE Transactions on Fundamentals of Electronics,
        Communications and Computer Sciences E90-A(9), 1788-1792.
    """

    name = "nist_overlapping_template"
    position = 9
    heading = "OverlappingTemplate"
    title = "overlapping template"
    uses = ("overlapping_length", "corrected")
    advised_length = 10**6
    block_bits = _OVERLAPPING_BLOCK

    def unmet_advice(self) -> Iterator[str]:
        yield from super().unmet_advice()
        yield from _advice_on_width(self.settings.overlapping_length)

    @cached_property
    def least_length(self) -> int:
        return math.ceil(_LEAST_EXPECTED / float(self.exact_chances().min())) * self.block_bits

    def classes(self) -> list[str]:
        ones = self.settings.overlapping_length
        return [
            f"{self.block_bits:,}-bit blocks whose count of {ones} ones in a row is {times}"
            for times in open_ended(0, _MOST_MATCHES)
        ]

    def exact_chances(self) -> Floats:
        """Hamano and Kaneko's, here from a Markov chain on the matches and the current run."""
        width = self.settings.overlapping_length
        states = np.arange((_MOST_MATCHES + 1) * width).reshape(-1, width)
        step = np.zeros((states.size, states.size))
        for (matches, run), state in np.ndenumerate(states):
            matched = min(matches + 1, _MOST_MATCHES), run
            step[state, states[matches, 0]] += 0.5
            step[state, states[matched if run == width - 1 else (matches, run + 1)]] += 0.5
        reached: Floats = np.linalg.matrix_power(step, self.block_bits)[0]
        return np.asarray(reached[states].sum(axis=1))

    def reference_chances(self) -> Floats:
        """The compound Poisson limit of section 3.8."""
        width = self.settings.overlapping_length
        eta = (self.block_bits - width + 1) / 2 ** (width + 1)
        weights = [1.0] + [
            sum(math.comb(u - 1, k - 1) * eta**k / math.factorial(k) for k in range(1, u + 1))
            / 2**u
            for u in range(1, _MOST_MATCHES)
        ]
        chances = math.exp(-eta) * np.array(weights)
        return np.append(chances, 1 - chances.sum())

    def count(self, bits: Bits) -> Array:
        matches = _matches(in_blocks(bits, self.block_bits), self.settings.overlapping_length)
        return np.bincount(np.minimum(matches, _MOST_MATCHES), minlength=_MOST_MATCHES + 1)


@kernel
def _matches(blocks: Any, width: int) -> Array:
    matches = np.empty(len(blocks), np.int64)
    for i in range(len(blocks)):
        found = run = 0
        for j in range(blocks.shape[1]):
            run = (run + 1) & -int(blocks[i, j] == 1)
            found += run >= width
        matches[i] = found
    return matches
