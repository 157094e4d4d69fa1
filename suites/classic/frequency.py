"""Is every bit fair, and every byte and 16-bit value as common as the others?"""

import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import Ints, read_only
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import (
    LEAST_EXPECTED,
    binomial_tails,
    binomial_two_sided,
    fit,
    least_of,
)
from rngharness.stats.words import rounded_up
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.bit_counts import count_bits
from rngharness.suites.generator_toolkit.tables import misfit, needs, share_of_time

_BY_WORD = "bits of 64-bit words"
_COMMONEST = "commonest value"
_POOLED = "16-bit values, all positions together"
# From this many values on, the bits alone show a stuck source at any alpha.
_FEW_VALUES = 64
_BITS_OF_BYTES = np.arange(256)[:, None] >> np.arange(8) & 1


@kernel
def _count_quarters(words: Any, table: Any) -> None:
    for i in range(len(words)):
        word = words[i]
        for quarter in range(4):
            piece = word >> np.uint64(16 * quarter) & np.uint64(0xFFFF)
            table[piece + np.uint64(quarter << 16)] += 1


def count_pieces(words: NDArray[np.uint64], tables: Ints) -> None:
    """Add to a table for each 16-bit quarter of the words."""
    # One-byte counts stay in the cache. If one overflows, the stream is far from sound.
    small = np.zeros(tables.shape, np.uint8)
    _count_quarters(words, small.ravel())
    if small.sum(dtype=np.uint32) == 4 * len(words):
        tables += small
        return
    for table, pieces in zip(tables, words.view(np.uint16).reshape(-1, 4).T, strict=True):
        table += np.bincount(pieces, minlength=len(table))


def chance_of_one(low: int, size: int, bit: int) -> float:
    """The part of the integers low, ..., low + size - 1 that have `bit` set."""

    def ones_below(limit: int) -> int:
        cycles, rest = divmod(limit, 2 << bit)
        return (cycles << bit) + max(0, rest - (1 << bit))

    return (ones_below(low + size) - ones_below(low)) / size


def _table_finding(measurement: Measurement) -> Finding:
    facts = measurement.parameters
    things = "{} in {}".format(*measurement.label.split(", ", 1))
    if not facts["too_even"]:
        worst = f"those equal to {facts['worst_cell']:#x}"
        return Finding("uneven", misfit(measurement, f"The {things}", worst), harm=impact.BITS)
    # Drawing a share of a balanced stock without replacement takes that share off the variance.
    shortfall = 1 - measurement.statistic / facts["df"]
    text = (
        f"The counts of the {things} are too even: they vary {shortfall:.1%} less than chance "
        "would have them, as when a generator has used that much of its period."
    )
    harm = "A run of this length draws without replacement, so its results vary too little."
    return Finding("too_even", text, {"width": facts["width"], "shortfall": shortfall}, harm)


@register_test
class Frequency(Test[Stream, Block]):
    """A bias in any bit position, byte or 16-bit value.

    An exact binomial test of each bit, and the equidistribution test on bytes and 16-bit values.
    Counts that are too even fail as well, which shows a generator that has used up a noticeable
    part of its period. A small sample also gets a binomial test of its commonest value.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "frequency"
    suite = "classic"
    position = 1

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        width = 8 * stream.dtype().itemsize
        # Bits are those of the user's own values wherever these are plain unsigned integers.
        self._low = stream.low if 0 <= stream.low <= (1 << width) - stream.size else 0
        self._packed = stream.fills_words and self._low == 0
        self._lane = stream.lane_bits if self._packed else width
        self._ones = np.zeros(64, np.int64)
        self._words = 0
        self._rest = np.zeros(self._lane, np.int64)
        self._values = 0
        self._first = Counter[int]()
        bits = range(self._lane)
        self._chances = np.array([chance_of_one(self._low, stream.size, bit) for bit in bits])
        self._quarters = np.zeros((4, 1 << 16), np.int64)

    def update(self, block: Block) -> None:
        if self._packed:
            words = block.words  # the tables of their quarters hold the counts of their bits
        else:
            values = block.values + self._low if self._low else block.values
            whole = len(values) - len(values) % (64 // self._lane)
            words = read_only(values[:whole]).view(np.uint64)
            count_bits(words, self._ones)
        self._words += len(words)
        self._values += len(block)
        if self._values < _FEW_VALUES:
            self._first.update(block.values.tolist())
        for value in block.values[len(words) * (64 // self._lane) :].tolist():
            self._rest += [(value + self._low) >> bit & 1 for bit in range(self._lane)]
        count_pieces(block.words, self._quarters)

    def measure(self) -> Measurements:
        squares = self._quarters.reshape(4, 256, 256)
        octets = np.stack([squares.sum(axis=1), squares.sum(axis=2)], axis=1).reshape(8, 256)
        if self._packed:
            self._ones = (octets @ _BITS_OF_BYTES).ravel()
        if self._values:
            yield from self._bits()
        else:
            yield needs("bits", 1)
        if 1 < self._values < _FEW_VALUES and self.stream.size > 2:
            yield self._commonest()
        if self._packed and self._lane < 64 and self._words:
            yield self._bits_by_word()
        yield from self._piece_tables("bytes", 8, octets)
        yield from self._piece_tables("16-bit values", 16, self._quarters)

    def _bits(self) -> Measurements:
        ones = self._ones.reshape(-1, self._lane).sum(axis=0) + self._rest
        bits = np.flatnonzero((self._chances > 0) & (self._chances < 1))
        chances = 0.5 if (self._chances[bits] == 0.5).all() else self._chances[bits]
        p_values = binomial_two_sided(ones[bits], self._values, chances)
        for bit, p in zip(bits.tolist(), p_values.tolist(), strict=True):
            facts = {"bit": bit, "expected": float(self._chances[bit])}
            rate = int(ones[bit]) / self._values
            label, weight = f"bit {bit}", 8 / len(bits)
            yield Measurement(label, rate, p, self._values, facts, weight=weight, randomised=False)

    def _commonest(self) -> Measurement:
        """A stuck die shows in its values long before it does in any one bit."""
        [(value, count)] = self._first.most_common(1)
        n, size = self._values, float(self.stream.size)
        p = least_of(binomial_tails(count, n, 1 / size)[1], size)
        facts = {"value": value + self.stream.low}
        return Measurement(_COMMONEST, count, p, n, facts, weight=8, randomised=False)

    def _bits_by_word(self) -> Measurement:
        """Wider words may have been read as narrower ones, which would dilute a bias."""
        bit = int(np.abs(2 * self._ones - self._words).argmax())
        p = least_of(binomial_two_sided(self._ones[bit], self._words, 0.5), 64)
        facts = {"bit": bit, "expected": 0.5}
        return Measurement(_BY_WORD, self._ones[bit] / self._words, p, self._words, facts, weight=4)

    def _piece_tables(self, noun: str, width: int, counts: Ints) -> Measurements:
        """`counts` has a row for each place in a 64-bit word."""
        span = max(16, self.stream.lane_bits)
        if counts[0].sum() * (64 // span) < LEAST_EXPECTED << width:
            yield needs(noun, (LEAST_EXPECTED << width) * span / self.stream.lane_bits)
            return
        tables = counts.reshape(-1, span // width, 1 << width).sum(axis=0)
        for place, table in enumerate(tables):
            yield fit(table).measurement(f"{noun}, {self._place(place, width)}", width=width)
        if width == 16 and len(tables) > 1:
            yield fit(tables.sum(axis=0)).measurement(_POOLED, width=width)

    def _place(self, place: int, width: int) -> str:
        lane = self.stream.lane_bits
        span = f"bits {place * width} to {(place + 1) * width - 1}"
        if lane < 16:
            return f"{span} of packed values"
        return span if self.stream.fills_words else f"{span} when scaled to {lane} bits"

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        if measurement.label == _COMMONEST:
            times = f"{measurement.statistic:.0f} times in {measurement.n}"
            text = f"The value {facts['value']} occurs {times}, which is too often."
            return Finding("uneven", text, facts, impact.UNEVEN)
        if "bit" not in facts:
            return _table_finding(measurement)
        rate, bit, expected = measurement.statistic, facts["bit"], facts["expected"]
        if rate in (0, 1):
            how = "always set" if rate else "never set"
        else:
            how = f"set {share_of_time(rate, expected)} of the time"
            how += "" if round(expected, 6) == 0.5 else f", not {share_of_time(expected, rate)}"
        if measurement.label != _BY_WORD:
            return Finding("bit", f"Bit {bit} is {how}.", {"bit": bit, "rate": rate}, impact.BITS)
        place, own = divmod(bit, self._lane)
        where = f"value {place + 1} of every {64 // self._lane} (bit {bit} of 64-bit words)"
        text = f"Bit {own} is {how} in {where}."
        return Finding("bit", text, {"bit": own, "rate": rate, "word_bit": bit}, impact.BITS)

    def rules_out(self, threshold: float) -> str | None:
        # The bits hold at least a third of this test's weight; 2.33 more makes the power 99%.
        bits = np.count_nonzero((self._chances > 0) & (self._chances < 1))
        z = -special.ndtri(threshold / (6 * bits)) + 2.33
        # Counts are whole, so the threshold may lie one count further out.
        bias = z / (2 * math.sqrt(self._values)) + 1 / self._values
        if bias >= 0.5:
            return None
        points = rounded_up(100 * bias)
        return f"A bit biased by {points} percentage points would have been found (99% sure)."
