"""The peaks of the discrete Fourier transform."""

import math
from functools import cached_property

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.stats.pvalues import normal_two_sided
from rngharness.suites.nist.base import Evaluation, SequenceTest
from rngharness.suites.nist.bits import Bits
from rngharness.suites.nist.evidence import CountEValue, bernoulli

# The share of frequencies that should exceed the threshold.
_HIGH = 0.05
# The variance of the count is n 0.95 0.05 over this; simulation bears out the second.
_REFERENCE_DIVISOR, _CORRECTED_DIVISOR = 4, 3.8
# The count's mean is off by little at any length: about +0.033 from the constant term, whose
# modulus is half-normal, and -0.037 from the first Edgeworth term of all the others.
_ALLOWANCE = 0.5


class Transform:
    """Bailey's four-step FFT: short transforms stay in cache, which halves the time."""

    def __init__(self, length: int) -> None:
        self._rows = next(n for n in range(math.isqrt(length), 0, -1) if length % n == 0)
        # The bits are real, so half of the rows suffice; the rest are their mirror images.
        row, column = np.ogrid[: self._rows // 2 + 1, : length // self._rows]
        self._twiddles = np.exp(-2j * np.pi / length * (row * column))
        frequency = row + self._rows * column
        folded = np.minimum(frequency, length - frequency)
        mirrors_itself = 2 * row % self._rows == 0
        self._wanted = (folded < length // 2) & ((frequency == folded) | ~mirrors_itself)

    def count_peaks(self, bits: Bits, threshold: float) -> int:
        """How many of the lower half of the frequencies reach it, the bits being -1 and +1."""
        from scipy import fft

        # Halving both sides saves a pass over the sequence.
        spectrum = fft.rfft(bits.reshape(self._rows, -1) - 0.5, axis=0)
        spectrum *= self._twiddles
        spectrum = fft.fft(spectrum, axis=1, overwrite_x=True)
        return int(np.count_nonzero((np.abs(spectrum) >= threshold / 2) & self._wanted))


@register_test
class Spectral(SequenceTest):
    """Whether too many or too few frequencies stand out.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.6.
    """

    name = "nist_dft"
    position = 7
    heading = "FFT"
    title = "Fourier transform"
    uses = ("corrected",)
    least_length = 1000

    @cached_property
    def _transform(self) -> Transform:
        return Transform(self.length)

    def count(self, bits: Bits) -> Array:
        threshold = math.sqrt(-math.log(_HIGH) * self.length)
        return np.array([self._transform.count_peaks(bits, threshold)])

    def evaluate(self, counts: Array) -> Evaluation:
        divisor = _CORRECTED_DIVISOR if self.settings.corrected else _REFERENCE_DIVISOR
        excess = self.length // 2 - counts - (1 - _HIGH) * self.length / 2
        statistics = excess / math.sqrt(self.length * _HIGH * (1 - _HIGH) / divisor)
        return statistics, normal_two_sided(statistics)

    @cached_property
    def e_value(self) -> CountEValue:
        # No exact distribution is known. The spectrum's total power is fixed, so peaks compete:
        # taking them for independent allows 1.9 times the true variance.
        quantity = "the number of frequencies above the 95% threshold"
        return CountEValue(bernoulli(_HIGH), [quantity], self.length // 2, allowance=_ALLOWANCE)
