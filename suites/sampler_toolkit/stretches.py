"""A stretch of draws that comes twice, at any distance."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.core.arrays import read_only
from rngharness.core.jit import inlined, kernel
from rngharness.core.results.model import Finding, Measurement, Skip

_LABEL = "stretches seen twice"
# A stretch is long enough to hold this many bits, twice what rules out a chance match.
_BITS = 220
_LONGEST = 1 << 15
_SLOT_BITS = 17
_ENOUGH_MATCHES = 8
_PICK = np.uint64(0x9E3779B97F4A7C15)
_CHECK = np.uint64(0xD1342543DE82EF95)
_STORED, _MATCHES, _EARLIER, _LATER = range(4)


class StretchFinder:
    """A rolling hash picks the stretches to remember, so a copy picks the same as its original."""

    def __init__(self, likeliest: float) -> None:
        """`likeliest` is the greatest probability of one draw."""
        self._likeliest = likeliest
        self._length = math.ceil(_BITS / max(-math.log2(likeliest), 1e-9))
        # For each slot, a second hash of a stretch and where it ended.
        self._slots = np.zeros((1 << _SLOT_BITS, 2), np.uint64)
        self._tally = np.zeros(4, np.int64)
        self._n = 0

    def update(self, words: NDArray[np.uint64], start: int) -> None:
        self._n += len(words)
        if self._length <= _LONGEST and self._tally[_MATCHES] < _ENOUGH_MATCHES:
            # Ever fewer stretches are picked, so that the slots last.
            picked = np.uint64(2**64 - 1 >> (self._n >> _SLOT_BITS - 1).bit_length())
            _scan(read_only(words), start, self._length, picked, self._slots, self._tally)

    def measure(self, commonest: int = 0) -> Measurement | Skip:
        """`commonest` is how often the commonest value occurred, where that is known."""
        if self._length > _LONGEST:
            return Skip(_LABEL, "the distribution gives nearly always the same value")
        if self._n <= self._length:
            return Skip(_LABEL, f"needs more than {self._length:,} draws")
        matches = int(self._tally[_MATCHES])
        # Stretches also recur if a few values are far too common; that is another fault.
        likeliest = max(self._likeliest, commonest / self._n)
        by_chance = self._n**2 / 2 * likeliest**self._length
        by_hash = (self._tally[_STORED] * 2.0**-60) ** matches
        p_value = min(1.0, float(by_chance + by_hash))
        return Measurement(_LABEL, matches, p_value, self._n, {"length": self._length})

    def finding(self) -> Finding:
        earlier, later = (int(self._tally[end]) - self._length + 1 for end in (_EARLIER, _LATER))
        text = (
            f"The draws repeat: those from number {later:,} on are the same as those from number "
            f"{earlier:,}, {later - earlier:,} earlier, for at least {self._length:,} in a row."
        )
        harm = "There are fewer independent draws than it seems; look for workers sharing a seed."
        return Finding("repeat", text, {"distance": later - earlier}, harm)


@inlined
def _mixed(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(32))) * np.uint64(0xBEA225F9EB34556D)
    return word ^ (word >> np.uint64(29))


@kernel
def _scan(bits: Any, start: int, length: int, picked: np.uint64, slots: Any, tally: Any) -> None:
    pick = check = np.uint64(0)
    pick_power = check_power = np.uint64(1)
    for _ in range(length):
        pick_power, check_power = pick_power * _PICK, check_power * _CHECK
    for i in range(len(bits)):
        new = _mixed(bits[i])
        old = _mixed(bits[i - length]) if i >= length else np.uint64(0)
        pick = pick * _PICK + (new - old * pick_power)
        check = check * _CHECK + (new - old * check_power)
        if pick <= picked and i >= length - 1:
            slot = _mixed(pick) >> np.uint64(64 - _SLOT_BITS)
            if slots[slot, 0] == check and slots[slot, 1]:
                if not tally[_MATCHES]:
                    tally[_EARLIER], tally[_LATER] = slots[slot, 1], start + i + 1
                tally[_MATCHES] += 1
            slots[slot, 0], slots[slot, 1] = check, start + i + 1
            tally[_STORED] += 1
