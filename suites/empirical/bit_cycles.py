"""One bit may run through a cycle long before whole values do."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import least_of
from rngharness.suites.empirical.fields import Field, Words, WordTest

# Every stretch that begins among so many opening words is remembered. One later stretch in each so
# many is then enough to meet any return to the start.
_OPENING = 1 << 15
# The words in a stretch. It is judged by whether its bit changes, at each of 128 steps.
_STRETCH = 129


def _changes(words: Integers, shift: int) -> NDArray[np.uint8]:
    """These are the same for a bit and its complement."""
    return ((words[..., 1:] ^ words[..., :-1]) >> shift & 1).astype(np.uint8)


class _Opening:
    """The stretches of one bit that begin in the opening words."""

    def __init__(self, words: Integers, shift: int) -> None:
        self._shift = shift
        # Each doubling joins a run of changes to the one that follows it.
        self._runs = _changes(words, shift).astype(np.uint64)
        for length in (1, 2, 4, 8, 16, 32):
            self._runs = self._runs[:-length] | self._runs[length:] << np.uint64(length)
        self._order = np.argsort(self._runs[:_OPENING], kind="stable")
        self._sorted = self._runs[self._order]

    def places_of(self, stretches: Integers) -> NDArray[np.intp]:
        """Where each row of words first stands in the opening, as far as this bit goes; or -1."""
        runs: Words = np.packbits(_changes(stretches, self._shift), 1, "little").view("<u8")
        places = self._order[np.searchsorted(self._sorted, runs[:, 0]) % _OPENING]
        is_there = (self._runs[places] == runs[:, 0]) & (self._runs[places + 64] == runs[:, 1])
        return np.where(is_there, places, -1)


@register_test
class BitCycles(WordTest):
    """A lowest or highest bit that repeats itself, or its complement, from the start.

    Our own design, after Shanks's baby steps and giant steps. It finds the short period of one part
    of a combined generator, and of the low bits of any whose carries run only upward.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.2.1.1. Addison-Wesley.
    """

    name = "bit_cycles"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        packing = self.packing
        shifts = [packing.lowest, packing.width - 1] if stream.is_binary else [packing.width - 1]
        self._bits = [Field(packing, shift, 1) for shift in shifts]
        self._head = np.empty(_OPENING + _STRETCH - 1, f"u{packing.width // 8}")
        self._seen = self._tried = 0
        self._distances: dict[Field, int] = {}

    @cached_property
    def _openings(self) -> list[_Opening]:
        return [_Opening(self._head, bit.shift) for bit in self._bits]

    def update(self, block: Block) -> None:
        words, start = self.packing.view(block.words), self._seen
        self._seen += len(words)
        self._head[start : self._seen] = words[: max(len(self._head) - start, 0)]
        first = max(2 * _OPENING - start, -start % _OPENING)
        places = np.arange(first, len(words) - _STRETCH + 1, _OPENING)
        if not len(places):
            return
        self._tried += len(places)
        stretches = words[places[:, None] + np.arange(_STRETCH)]
        for bit, opening in zip(self._bits, self._openings, strict=True):
            earlier = opening.places_of(stretches)
            for distance in (start + places - earlier)[earlier >= 0][:1].tolist():
                self._distances.setdefault(bit, distance)

    def measure(self) -> Measurements:
        for bit in self._bits:
            label = f"{bit} of {self.packing.noun}"
            if not self._tried:
                yield self.needs_bits(label, 3 * _OPENING * self.packing.width)
                continue
            distance = self._distances.get(bit, 0)
            p_value = least_of(2.0**-128, self._tried * _OPENING) if distance else 1.0
            yield Measurement(label, distance, p_value, self._seen)

    def explain(self, measurement: Measurement) -> Finding:
        distance = int(measurement.statistic)
        text = (
            f"{measurement.label.capitalize()} goes through its opening sequence again, or through "
            f"its complement, {distance:,} {self.packing.noun} later."
        )
        harm = "A run of that length reuses this bit, which harms uses of it such as x mod 2."
        return Finding("bit_cycle", text, {"distance": distance}, harm)
