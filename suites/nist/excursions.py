"""The states that the running sum visits between its returns to zero.

The standard leaves out sequences with few cycles, and ends the last cycle where the sequence
ends. Either would bias the counts of many sequences, so the verdict takes every sequence and
allows for whatever the unfinished cycle might still have done.
"""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.stats.pvalues import normal_two_sided
from rngharness.suites.nist.base import Evaluation, SequenceTest, chi_square_test
from rngharness.suites.nist.bits import Bits
from rngharness.suites.nist.classes import open_ended
from rngharness.suites.nist.evidence import CountEValue, Increment, bernoulli

# The standard's other bound, 0.005 sqrt(n), is lower at every length allowed.
_LEAST_CYCLES = 500
# The last class holds the cycles with at least this many visits.
_MOST_VISITS = 5


class _WalkTest(SequenceTest):
    # The states run from -reach to +reach, without zero.
    reach: ClassVar[int]
    advised_length = 10**6
    least_length = 2 * _LEAST_CYCLES

    @cached_property
    def states(self) -> Array:
        return np.delete(np.arange(-self.reach, self.reach + 1), self.reach)

    @cached_property
    def escape(self) -> Floats:
        """The chance that a cycle reaches each state, and that it ends without another visit."""
        return 0.5 / np.abs(self.states)

    @property
    def labels(self) -> list[str]:
        return [f"{self.heading} x={state:+}" for state in self.states]

    @property
    def usual_cycles(self) -> float:
        return math.sqrt(2 * self.length / math.pi)

    def skip_reason(self) -> str:
        if not self.sequences:
            return super().skip_reason()
        return f"needs a sequence whose running sum returns to zero {_LEAST_CYCLES} times"


@register_test
class RandomExcursions(_WalkTest):
    """Whether each cycle of the running sum visits the states near zero as it should.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.14.
    """

    name = "nist_random_excursions"
    position = 12
    heading = "RandomExcursions"
    title = "random excursions"
    reach = 4

    @cached_property
    def _chances(self) -> Floats:
        """For each state and class, the chance that a cycle visits it so many times."""
        escape = self.escape[:, None]
        at_least = escape * (1 - escape) ** np.arange(_MOST_VISITS)
        return -np.diff(at_least, prepend=1, append=0)

    def count(self, bits: Bits) -> Array:
        return np.delete(_cycles_by_visits(_near_zero(bits, self.reach), self.reach), self.reach, 0)

    def evaluate(self, counts: Array) -> Evaluation:
        counts = counts[counts[:, 0].sum(axis=1) >= _LEAST_CYCLES]
        expected = counts.sum(axis=2, keepdims=True) * self._chances
        return chi_square_test(((counts - expected) ** 2 / expected).sum(axis=2), _MOST_VISITS)

    @cached_property
    def e_value(self) -> CountEValue:
        quantities = [
            f"the number of cycles of the running sum whose visits to {state:+} number {times}"
            for state in self.states
            for times in open_ended(0, _MOST_VISITS)
        ]
        increment, trials = bernoulli(self._chances), self.usual_cycles
        return CountEValue(increment, quantities, trials, group=_MOST_VISITS + 1, allowance=1)

    def accumulate(self, counts: Array) -> None:
        cycles = counts[:, :1].sum(axis=2)
        self.e_value.add(counts.reshape(len(counts), -1), cycles)


@register_test
class RandomExcursionsVariant(_WalkTest):
    """Whether the running sum visits each state near zero as often as zero itself.

    References
    ----------
    Rukhin, A. et al. (2010). A Statistical Test Suite for Random and Pseudorandom Number Generators
        for Cryptographic Applications. NIST SP 800-22 rev. 1a, section 2.15.
    """

    name = "nist_random_excursions_variant"
    position = 13
    heading = "RandomExcursionsVariant"
    title = "random excursions variant"
    reach = 9

    def count(self, bits: Bits) -> Array:
        return np.bincount(_near_zero(bits, self.reach) + self.reach, minlength=2 * self.reach + 1)

    def _split(self, counts: Array) -> tuple[Array, Array]:
        """The visits to each state, and the number of cycles."""
        return np.delete(counts, self.reach, axis=1), counts[:, self.reach, None]

    def evaluate(self, counts: Array) -> Evaluation:
        visits, cycles = self._split(counts[counts[:, self.reach] >= _LEAST_CYCLES])
        z = (visits - cycles) / np.sqrt(cycles * (4 * np.abs(self.states) - 2))
        return visits, normal_two_sided(z)

    @cached_property
    def e_value(self) -> CountEValue:
        escape = self.escape[:, None]

        def cumulant(tilts: Floats) -> Floats:
            # The visits of a cycle that gets there are geometric, so a large tilt has no mean.
            room = np.maximum(np.exp(-tilts) - (1 - escape), 0)
            with np.errstate(divide="ignore"):
                return np.asarray(np.log(1 - escape + escape**2 / room))

        increment = Increment(np.ones(len(self.states)), 4.0 * np.abs(self.states) - 2, cumulant)
        quantities = [f"the number of visits of the running sum to {x:+}" for x in self.states]
        # On average, the unfinished cycle has at most 2|x| visits to come.
        return CountEValue(increment, quantities, self.usual_cycles, group=1, allowance=1 / escape)

    def accumulate(self, counts: Array) -> None:
        self.e_value.add(*self._split(counts))


@kernel
def _near_zero(bits: Any, reach: int) -> Array:
    """The running sums within `reach` of zero, in order, ending with a zero."""
    near = np.empty(len(bits) + 1, np.int8)
    kept = height = 0
    for i in range(len(bits)):
        height += 2 * int(bits[i]) - 1
        if -reach <= height <= reach:
            near[kept] = height
            kept += 1
    near[kept] = 0
    return near[: kept + (height != 0)]


@kernel
def _cycles_by_visits(heights: Any, reach: int) -> Array:
    cycles = np.zeros((2 * reach + 1, _MOST_VISITS + 1), np.int64)
    visits = np.zeros(2 * reach + 1, np.int64)
    for height in heights:
        visits[height + reach] += 1
        if height == 0:
            for state in range(len(visits)):
                cycles[state, min(visits[state], _MOST_VISITS)] += 1
                visits[state] = 0
    return cycles
