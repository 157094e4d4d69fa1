"""How far the running sum of the bits, taken as -1 and +1, strays from zero."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.jit import kernel
from rngharness.stats.pvalues import binomial_tails
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.nist.base import Evaluation, SequenceTest
from rngharness.suites.nist.bits import Bits
from rngharness.suites.nist.evidence import CountEValue, bernoulli

# The verdict counts the walks that get this far, in units of the root of the length.
_MARKS = (0.3, 0.5, 0.7, 1, 1.5, 2, 3, 4, 5.5, 7, 8, 9, 10)
# Beyond this many standard deviations, a term of the standard's series is below 1e-300.
_NEGLIGIBLE = 38


@register_test
class CumulativeSums(SequenceTest):
    """Whether ones or zeros get too far ahead, from the start or from the end.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.13.
    """

    name = "nist_cumulative_sums"
    position = 3
    heading = "CumulativeSums"
    title = "cumulative sums"
    harm = impact.UNEVEN
    labels = f"{heading} forward", f"{heading} reverse"

    def count(self, bits: Bits) -> Array:
        lowest, highest, end = _extremes(bits)
        return np.array([max(highest, -lowest), max(highest - end, end - lowest)])

    def evaluate(self, counts: Array) -> Evaluation:
        # The standard's two sums, rearranged as one series of tails, which keeps small p-values.
        reach = counts / math.sqrt(self.length)
        terms = np.arange(math.ceil(_NEGLIGIBLE / 2 / reach.min()))
        tails = special.ndtr(-reach[..., None] * (2 * terms + 1))
        return counts, (4 * (-1) ** terms * tails).sum(axis=2).clip(0, 1)

    @cached_property
    def _marks(self) -> Array:
        return np.array([math.ceil(mark * math.sqrt(self.length)) for mark in _MARKS])

    @cached_property
    def e_value(self) -> CountEValue:
        chances = [chance_of_reaching(mark, self.length) for mark in self._marks]
        quantities = [
            f"the number of sequences in which, counting from the {end}, "
            f"ones or zeros get {mark:,} ahead"
            for end in ("start", "end")
            for mark in self._marks
        ]
        return CountEValue(bernoulli(chances * 2), quantities, 1, group=len(chances))

    def accumulate(self, counts: Array) -> None:
        self.e_value.add((counts[..., None] >= self._marks).reshape(len(counts), -1))


def chance_of_reaching(distance: int, steps: int) -> float:
    """The exact chance that a simple random walk gets `distance` from zero, by reflection."""
    images = np.arange(distance, steps + 1, 2 * distance)
    at_least = binomial_tails((steps + images + 1) // 2, steps, 0.5)[1]
    beyond = binomial_tails((steps - images - 1) // 2, steps, 0.5)[0]
    one_way = at_least + np.where(images < steps, beyond, 0)
    return min(1.0, 2 * float(one_way[::2].sum() - one_way[1::2].sum()))


@kernel
def _extremes(bits: Any) -> tuple[int, int, int]:
    lowest = highest = height = 0
    for i in range(len(bits)):
        height += 2 * int(bits[i]) - 1
        lowest, highest = min(lowest, height), max(highest, height)
    return lowest, highest, height
