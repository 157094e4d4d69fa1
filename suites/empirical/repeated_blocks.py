"""A stretch of output that was delivered before, at any distance and any byte alignment."""

import math
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import read_only
from rngharness.core.jit import byte_matches, inlined, kernel, mulhi, trailing_zeros
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.tables import needs

_LABEL = "stretches seen before"
# Most stretches go to a table that fits the processor's cache and reaches back about 5 MiB. One in
# eight goes to a larger one that reaches about 1 GiB, and one in 2^16 to one that reaches 1 TiB.
_NEAR_BITS = 14
_FAR_BITS = 19
_FARTHEST_BITS = 16
_ONE_FAR_IN = 8
_ONE_FARTHEST_IN = 1 << 16
_NEAR_START = 1 << _FAR_BITS
_FARTHEST_START = _NEAR_START + (1 << _NEAR_BITS)
_BATCH = 1 << 14
# A slot holds a 64-bit digest, and a stretch has more entropy than that.
_STRETCH_BITS = 96


@inlined
def _digest(words: Any, place: int, length: int) -> tuple[np.uint64, np.uint64]:
    """Two hashes of the `length` words that begin at byte `place`."""
    first, shift = place >> 3, np.uint64(8 * (place & 7))
    digest = slot = np.uint64(0x243F6A8885A308D3)
    for i in range(first, first + length):
        word = words[i] >> shift | words[i + 1] << np.uint64(1) << (np.uint64(63) - shift)
        digest = (digest ^ word) * np.uint64(0x9E3779B97F4A7C15)
        digest ^= digest >> np.uint64(29)
        mixed = slot + word
        slot = mixed * np.uint64(0xD6E8FEB86659FD93) ^ mulhi(mixed, np.uint64(0xD6E8FEB86659FD93))
    return digest, slot


@inlined
def _entry_of(slot: np.uint64) -> np.uint64:
    if slot & np.uint64(_ONE_FARTHEST_IN - 1) == 0:
        return (slot >> np.uint64(64 - _FARTHEST_BITS)) + np.uint64(_FARTHEST_START)
    near = (slot >> np.uint64(64 - _NEAR_BITS)) + np.uint64(_NEAR_START)
    return near if slot & np.uint64(_ONE_FAR_IN - 1) else slot >> np.uint64(64 - _FAR_BITS)


@kernel
def _look_up(
    words: Any,
    offset: int,
    markers: np.uint64,
    length: int,
    table: Any,
    distances: Any,
    marked: Any,
) -> tuple[int, int]:
    """Remember each stretch that follows a marker byte. Gives how many there were, and how many
    of them were known; the first distances in bytes go to `distances`."""
    stretches = known = 0
    end = len(words) - length - 7
    for begin in range(0, end, _BATCH):
        count = 0
        for first in range(begin, min(begin + _BATCH, end), 8):
            marks = byte_matches(words, first, markers, ~np.uint64(0))
            marked[np.uint64(count)] = 8 * first + trailing_zeros(marks)
            count += marks != 0
        for place in marked[:count]:
            digest, slot = _digest(words, place, length)
            entry = table[_entry_of(slot)]
            if entry[0] == digest:
                if known < len(distances):
                    distances[known] = offset + place - np.int64(entry[1])
                known += 1
            entry[0], entry[1] = digest, offset + place
        stretches += count
    return stretches, known


@register_test
class RepeatedBlocks(Test[Stream, Block]):
    """A buffer delivered twice, or any other stretch of output that comes again.

    Our own design. The stretches to remember are chosen by their content, as in content-defined
    chunking, so a copy is found at any alignment.

    References
    ----------
    Muthitacharoen, A., Chen, B. and Mazières, D. (2001). A low-bandwidth network file system.
        Proceedings of the 18th ACM Symposium on Operating Systems Principles, 174-187.
    """

    name = "repeated_blocks"
    suite = "empirical"
    depth = 1

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        # Fill-in would make equal values differ, so other ranges are taken as they are stored.
        self._packed = stream.fills_words
        self._bits_each = stream.lane_bits if self._packed else 8 * stream.dtype().itemsize
        values = math.ceil(_STRETCH_BITS / math.log2(stream.size)) + (not self._packed)
        self._length = math.ceil(values * self._bits_each / 64)
        marker = 0xA5 if self._packed else min(0xA5, stream.size - 1)
        self._markers = np.uint64(marker * 0x0101010101010101)
        self._table = np.zeros((_FARTHEST_START + (1 << _FARTHEST_BITS), 2), np.uint64)
        self._distances = np.zeros(64, np.int64)
        self._stretches = self._known = 0

    def update(self, block: Block) -> None:
        data = block.words if self._packed else block.values
        words = read_only(data[: data.nbytes // 8 * 8 // data.itemsize].view(np.uint64))
        offset = block.start * self._bits_each // 8
        free = self._distances[self._known :]
        marked = np.empty(_BATCH // 8 + 1, np.int64)
        stretches, known = _look_up(
            words, offset, self._markers, self._length, self._table, free, marked
        )
        self._stretches += stretches
        self._known += known

    def measure(self) -> Measurements:
        if self._stretches < 2:
            yield needs(_LABEL, 8192 / self._bits_each)
            return
        # Markov's inequality: a stretch matches the one in its slot by chance at most once in 2^63.
        p = min(1.0, self._stretches * 2.0**-63 / self._known) if self._known else 1.0
        facts = {}
        if self._known:
            distances, counts = np.unique(self._distances[: self._known], return_counts=True)
            facts["distance"] = round(8 * int(distances[counts.argmax()]) / self._bits_each)
        yield Measurement(_LABEL, self._known, p, self._stretches, facts)

    def explain(self, measurement: Measurement) -> Finding:
        distance = measurement.parameters["distance"]
        text = (
            f"Stretches of output come twice, as when a buffer is delivered again: "
            f"{measurement.statistic:,.0f} of {measurement.n:,} samples had been seen before, "
            f"for example {distance:,} values earlier."
        )
        return Finding("repeated_block", text, {"distance": distance}, impact.REPEATING)
