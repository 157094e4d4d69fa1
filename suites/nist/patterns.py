"""The frequencies of all overlapping patterns of one width."""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.suites.nist.base import Evaluation, SequenceTest, chi_square_test
from rngharness.suites.nist.bits import Bits, count_patterns
from rngharness.suites.nist.prediction import ContextEValue


class _PatternTest(SequenceTest):
    """Counts the patterns within a sequence, and apart from them those that wrap round its end."""

    @property
    @abstractmethod
    def width(self) -> int: ...

    def count(self, bits: Bits) -> Array:
        seam = np.concatenate([bits[1 - self.width :], bits[: self.width - 1]])
        return np.stack([count_patterns(bits, self.width), count_patterns(seam, self.width)])

    @cached_property
    def e_value(self) -> ContextEValue:
        return ContextEValue(self.width - 1, self.length)

    def accumulate(self, counts: Array) -> None:
        self.e_value.add(counts[:, 0])


def _cyclic(counts: Array) -> Floats:
    return np.asarray(counts[:, 0] + counts[:, 1], float)


def _shortened(patterns: Floats) -> Floats:
    """The counts of the patterns that are one bit shorter."""
    return patterns[:, ::2] + patterns[:, 1::2]


@register_test
class ApproximateEntropy(_PatternTest):
    """Whether a bit adds a whole bit of entropy to those before it.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.12.
    """

    name = "nist_approximate_entropy"
    position = 11
    heading = "ApproximateEntropy"
    title = "approximate entropy"
    uses = ("entropy_length",)

    @property
    def width(self) -> int:
        return self.settings.entropy_length + 1

    @property
    def least_length(self) -> int:
        return 1 << (self.settings.entropy_length + 6)

    def evaluate(self, counts: Array) -> Evaluation:
        shares = _cyclic(counts) / self.length
        gain = special.entr(shares).sum(axis=1) - special.entr(_shortened(shares)).sum(axis=1)
        statistics = 2 * self.length * (math.log(2) - gain[:, None])
        return chi_square_test(statistics, 1 << (self.width - 1))


@register_test
class Serial(_PatternTest):
    """Whether all patterns of one width are equally common.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.11.
    """

    name = "nist_serial"
    position = 14
    heading = "Serial"
    title = "serial"
    uses = ("serial_length",)
    labels = f"{heading} 1", f"{heading} 2"

    @property
    def width(self) -> int:
        return self.settings.serial_length

    @property
    def least_length(self) -> int:
        return 1 << (self.width + 3)

    def evaluate(self, counts: Array) -> Evaluation:
        patterns, psi_squares = _cyclic(counts), []
        for _ in range(3):
            cells = patterns.shape[1]
            psi_squares.append(np.square(patterns).sum(axis=1) * cells / self.length - self.length)
            patterns = _shortened(patterns)
        psi, shorter, shortest = psi_squares
        differences = np.column_stack([psi - shorter, psi - 2 * shorter + shortest])
        return chi_square_test(differences, [1 << (self.width - 1), 1 << (self.width - 2)])
