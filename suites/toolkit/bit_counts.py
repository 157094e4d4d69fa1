"""How often each of the 64 bit positions is set."""

from typing import Any

import numpy as np

from rngharness.jit import inlined, kernel

_NIBBLE_ONES = np.uint64(0x1111111111111111)
_LOW_NIBBLES = np.uint64(0x0F0F0F0F0F0F0F0F)
_COLUMNS = 64
# A nibble holds a count up to 15, and a byte 17 such counts.
_ROWS_PER_NIBBLE = 15
_ROWS_PER_BYTE = 255


@kernel
def count_bits(words: Any, counts: Any) -> None:
    """Add to `counts[j]` the number of uint64 `words` with bit j set.

    The words are taken as rows, and sixteen counters share each accumulator of a column, so that
    the inner loops are plain vector additions.
    """
    rows = len(words) // _COLUMNS
    nibbles = np.zeros(4 * _COLUMNS, np.uint64)
    octets = np.zeros(8 * _COLUMNS, np.uint64)
    for row in range(rows):
        line = words[row * _COLUMNS : (row + 1) * _COLUMNS]
        for column in range(_COLUMNS):
            word = line[column]
            nibbles[column] += word & _NIBBLE_ONES
            nibbles[column + _COLUMNS] += (word >> np.uint64(1)) & _NIBBLE_ONES
            nibbles[column + 2 * _COLUMNS] += (word >> np.uint64(2)) & _NIBBLE_ONES
            nibbles[column + 3 * _COLUMNS] += (word >> np.uint64(3)) & _NIBBLE_ONES
        if (row + 1) % _ROWS_PER_NIBBLE == 0 or row + 1 == rows:
            _spill_nibbles(nibbles, octets)
        if (row + 1) % _ROWS_PER_BYTE == 0 or row + 1 == rows:
            _spill_octets(octets, counts)
    for i in range(rows * _COLUMNS, len(words)):
        for bit in range(64):
            counts[bit] += np.int64((words[i] >> np.uint64(bit)) & np.uint64(1))


@inlined
def _spill_nibbles(nibbles: Any, octets: Any) -> None:
    for i in range(4 * _COLUMNS):
        octets[i] += nibbles[i] & _LOW_NIBBLES
        octets[i + 4 * _COLUMNS] += (nibbles[i] >> np.uint64(4)) & _LOW_NIBBLES
        nibbles[i] = 0


@inlined
def _spill_octets(octets: Any, counts: Any) -> None:
    for bit in range(8):
        line = octets[bit * _COLUMNS : (bit + 1) * _COLUMNS]
        for byte in range(8):
            total = np.uint64(0)
            for column in range(_COLUMNS):
                total += (line[column] >> np.uint64(8 * byte)) & np.uint64(0xFF)
            counts[8 * byte + bit] += np.int64(total)
        for column in range(_COLUMNS):
            line[column] = 0
