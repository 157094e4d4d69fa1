"""What the poker and coupon tests share: hexadecimal digits from the top and bottom of words."""

from abc import abstractmethod
from functools import cache
from typing import ClassVar

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test
from rngharness.core.arrays import Floats, Ints
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.suites.empirical.fields import Packing, Words
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import fit_table, misfit, worst_span

DIGITS = 16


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


class DigitTest(Test[Stream, Block]):
    """Counts whole-number outcomes of one digit from each word."""

    suite = "empirical"
    # What is counted, and a template that names some outcomes, both in the plural.
    things: ClassVar[str]
    outcomes: ClassVar[str]

    def __init__(self, stream: Stream, chances: Floats, digits_each: float) -> None:
        super().__init__(stream)
        self._packing = Packing.own(stream)
        self._chances = chances
        self._values_each = digits_each * self._packing.width / stream.lane_bits
        fields = self._packing.fields(4)[:2]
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
            label = f"{field} of {self._packing.noun}"
            yield fit_table(label, table, self._chances, self._values_each)

    def explain(self, measurement: Measurement) -> Finding:
        worst = self.outcomes.format(worst_span(measurement))
        text = misfit(measurement, f"{self.things}, taken from {measurement.label},", worst)
        return Finding("dependent", text, harm=impact.DEPENDENT)
