"""Knuth's poker and coupon collector's tests, on hexadecimal digits from both ends of words."""

from abc import abstractmethod
from functools import cache
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel, popcount
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.suites.empirical.fields import Words, WordTest
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import fit_table, span_misfit

DIGITS = 16
# A collector gives up here, so that a digit that never comes is counted too.
_LONGEST = 200
_FULL_SET = (1 << DIGITS) - 1


@cache
def distinct_chances(draws: int) -> Floats:
    """Row n, column k: the chance of k different digits in n draws, for n up to `draws`."""
    chances = np.zeros((draws + 1, DIGITS + 1))
    chances[0, 0] = 1
    old = np.arange(DIGITS + 1) / DIGITS
    for n in range(draws):
        chances[n + 1] = chances[n] * old
        chances[n + 1, 1:] += (chances[n] * (1 - old))[:-1]
    return chances


class DigitTest(WordTest):
    """Counts whole-number outcomes of one digit from each word."""

    # What is counted, and a template that names some outcomes, both in the plural.
    things: ClassVar[str]
    outcomes: ClassVar[str]

    def __init__(self, stream: Stream, chances: Floats, digits_each: float) -> None:
        super().__init__(stream)
        self._chances = chances
        self._values_each = digits_each * self.packing.width / stream.lane_bits
        fields = self.packing.fields(4)[:2]
        self._tables = {field: np.zeros(len(chances), np.int64) for field in fields}
        self._states = dict.fromkeys(fields, 0)

    @abstractmethod
    def count(self, hands: Words, state: int, table: Ints) -> int:
        """Count the outcomes in words of 16 digits; gives the state to go on from."""

    def update(self, block: Block) -> None:
        words = block.words[: light_share(block, 1 << 16, len(block.words))]
        for field, table in self._tables.items():
            hands = field.points(words, DIGITS)
            self._states[field] = self.count(hands, self._states[field], table)

    def measure(self) -> Measurements:
        for field, table in self._tables.items():
            label = f"{field} of {self.packing.noun}"
            yield fit_table(label, table, self._chances, self._values_each)

    def explain(self, measurement: Measurement) -> Finding:
        things = f"{self.things}, taken from {measurement.label},"
        text = span_misfit(measurement, things, self.outcomes)
        return Finding("dependent", text, harm=impact.DEPENDENT)


@kernel
def _count_hands(hands: Any, table: Any) -> None:
    for hand in hands:
        present = np.uint64(0)
        for shift in range(0, 64, 4):
            present |= np.uint64(1) << (hand >> np.uint64(shift) & np.uint64(15))
        table[popcount(present)] += 1


@register_test
class Poker(DigitTest):
    """Hands of 16 successive digits with too many or too few different ones.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "poker"
    things = "Hands of 16 hexadecimal digits"
    outcomes = "those with {} different digits"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream, distinct_chances(DIGITS)[-1], DIGITS)

    def count(self, hands: Words, state: int, table: Ints) -> int:
        _count_hands(hands, table)
        return state


@kernel
def _count_waits(hands: Any, state: int, table: Any) -> int:
    wait, held = state >> DIGITS, state & _FULL_SET
    for hand in hands:
        for shift in range(60, -4, -4):
            held |= 1 << (int(np.int64(hand)) >> shift & 15)
            wait += 1
            if held == _FULL_SET or wait == _LONGEST:
                table[wait] += 1
                wait = held = 0
    return wait << DIGITS | held


@register_test
class CouponCollector(DigitTest):
    """Waits for a full set of 16 digits that are too long or too short.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "coupon_collector"
    things = "The waits for all 16 hexadecimal digits"
    outcomes = "those of {} draws"

    def __init__(self, stream: Stream) -> None:
        done = distinct_chances(_LONGEST - 1)[:, DIGITS]
        super().__init__(stream, np.diff(done, prepend=0, append=1), float((1 - done).sum()))

    def count(self, hands: Words, state: int, table: Ints) -> int:
        return _count_waits(hands, state, table)
