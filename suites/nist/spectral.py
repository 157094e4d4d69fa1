"""Section 2.6: the peaks of the discrete Fourier transform."""

import math
from functools import cached_property

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.pvalues import normal_two_sided
from rngharness.suites.nist.base import Counts, Grades, SequenceTest
from rngharness.suites.nist.bits import Bits
from rngharness.suites.nist.evidence import Tally, coins

# The share of frequencies that should exceed the threshold.
_HIGH = 0.05
# The variance of the count is n 0.95 0.05 over this; the second is Pareschi, Rovatti and Setti's.
_REFERENCE_DIVISOR, _CORRECTED_DIVISOR = 4, 3.8
# The count's mean is off by less than 0.1 at any length: +0.033 from the constant term, whose
# modulus is half-normal, and -0.037 from the first Edgeworth term of all the others.
_ALLOWANCE = 0.5


@register_test
class Spectral(SequenceTest):
    """Whether too many or too few frequencies stand out."""

    name = "nist_dft"
    position = 7
    heading = "FFT"
    title = "Fourier transform"
    uses = ("corrected",)

    @property
    def least_length(self) -> int:
        return 1000

    def count(self, bits: Bits) -> Counts:
        from scipy import fft

        # Steps of 1/2 in place of 1 save a pass over the sequence.
        spectrum = fft.rfft(bits - 0.5, overwrite_x=True)[: self.length // 2]
        threshold = math.sqrt(-math.log(_HIGH) * self.length) / 2
        return np.array([np.count_nonzero(np.abs(spectrum) >= threshold)])

    def grade(self, counts: Counts) -> Grades:
        divisor = _CORRECTED_DIVISOR if self.settings.corrected else _REFERENCE_DIVISOR
        excess = self.length // 2 - counts - (1 - _HIGH) * self.length / 2
        statistics = excess / math.sqrt(self.length * _HIGH * (1 - _HIGH) / divisor)
        return statistics, normal_two_sided(statistics)

    @cached_property
    def witness(self) -> Tally:
        # No exact law is known. The spectrum's total power is fixed, so peaks compete: taking
        # them for independent allows 1.9 times the true variance.
        quantity = "the number of frequencies above the 95% threshold"
        return Tally(coins(_HIGH), [quantity], self.length // 2, allowance=_ALLOWANCE)

    def testify(self, counts: Counts) -> None:
        self.witness.add(counts)
