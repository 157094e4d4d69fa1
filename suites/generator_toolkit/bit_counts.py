"""How often each of the 64 bit positions is set."""

from typing import Any

import numpy as np

from rngharness.core.jit import inlined, kernel

_COLUMNS = 64
_STEP = 8 * _COLUMNS
_BYTE_ONES = np.uint64(0x0101010101010101)
_EVEN_BYTES = np.uint64(0x00FF00FF00FF00FF)
# Where a column's counters start: binary digits worth 1, 2 and 4, then eight words of bytes.
_ONES, _TWOS, _FOURS, _BYTES = (place * _COLUMNS for place in range(4))


@inlined
def _add_three(a: np.uint64, b: np.uint64, c: np.uint64) -> tuple[np.uint64, np.uint64]:
    """The carry and the sum, in each of the 64 positions at once."""
    return a & b | (a ^ b) & c, a ^ b ^ c


@inlined
def _add_rows(rows: Any, state: Any) -> None:
    """Add eight rows. What carries out of the binary digits is worth 8, and goes to the bytes."""
    for i in range(_COLUMNS):
        ones, twos = state[_ONES + i], state[_TWOS + i]
        two_a, ones = _add_three(ones, rows[i], rows[i + _COLUMNS])
        two_b, ones = _add_three(ones, rows[i + 2 * _COLUMNS], rows[i + 3 * _COLUMNS])
        four_a, twos = _add_three(twos, two_a, two_b)
        two_a, ones = _add_three(ones, rows[i + 4 * _COLUMNS], rows[i + 5 * _COLUMNS])
        two_b, ones = _add_three(ones, rows[i + 6 * _COLUMNS], rows[i + 7 * _COLUMNS])
        four_b, twos = _add_three(twos, two_a, two_b)
        eights, state[_FOURS + i] = _add_three(state[_FOURS + i], four_a, four_b)
        state[_ONES + i], state[_TWOS + i] = ones, twos
        for bit in range(8):
            state[_BYTES + bit * _COLUMNS + i] += eights >> np.uint64(bit) & _BYTE_ONES


@inlined
def _empty_bytes(state: Any, counts: Any) -> None:
    for bit in range(8):
        even = odd = np.uint64(0)
        for i in range(_BYTES + bit * _COLUMNS, _BYTES + (bit + 1) * _COLUMNS):
            even += state[i] & _EVEN_BYTES
            odd += state[i] >> np.uint64(8) & _EVEN_BYTES
            state[i] = 0
        for pair in range(4):
            shift = np.uint64(16 * pair)
            counts[16 * pair + bit] += 8 * np.int64(even >> shift & np.uint64(0xFFFF))
            counts[16 * pair + 8 + bit] += 8 * np.int64(odd >> shift & np.uint64(0xFFFF))


@inlined
def _count_plainly(words: Any, worth: int, counts: Any) -> None:
    for bit in range(64):
        total = np.uint64(0)
        for i in range(len(words)):
            total += words[i] >> np.uint64(bit) & np.uint64(1)
        counts[bit] += worth * np.int64(total)


@kernel
def count_bits(words: Any, counts: Any) -> None:
    """Add to `counts[j]` the number of uint64 `words` with bit j set.

    The words are taken as rows and summed by carry-save adders (Harley and Seal), a column apart
    from the others, so that the inner loop is plain vector logic.
    """
    steps = len(words) // _STEP
    state = np.zeros(_BYTES + 8 * _COLUMNS, np.uint64)
    for step in range(steps):
        _add_rows(words[step * _STEP :], state)
        if step % 255 == 254 or step == steps - 1:
            _empty_bytes(state, counts)
    for digit in range(3):
        _count_plainly(state[digit * _COLUMNS : (digit + 1) * _COLUMNS], 1 << digit, counts)
    _count_plainly(words[steps * _STEP :], 1, counts)
