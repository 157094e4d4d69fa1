"""The two loops that touch every byte of a table: finding its cells, and reading plain numbers."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.jit import kernel, leading_zeros, mulhi

# What `read_decimals` made of a cell. An odd one is left to Python.
INTEGER, NEGATIVE_INTEGER, FLOAT, ODD = range(4)

_NEWLINE, _SPACE, _TAB, _QUOTE, _PLUS, _MINUS, _ZERO, _EXPONENT = b'\n \t"+-0e'
_LOWER_CASE = 0x20
# Between these powers of ten no product below overflows or is subnormal.
_MOST_POWER = 280
# The most that one more digit can be added to; and to one more than this, a digit up to 5.
_ROOM = np.uint64(2**64 // 10 - 1)


@kernel
def find_cells(
    text: Any, delimiter: int, wanted: Any, ragged: bool, starts: Any, ends: Any
) -> tuple[int, int]:
    """Note where the cells of the wanted columns are. `text` ends with a line end.

    The last of `wanted` is for all further columns, which only `ragged` rows may have. A space as
    the delimiter is any run of blanks. Gives the count, and where a row is malformed, or -1.
    """
    size, width = len(text), len(wanted) - 1
    count = i = 0
    while i < size:
        row_start, row_count, last_filled = i, count, count
        column, filled, quoted = 0, False, False
        while True:
            while text[i] == _SPACE or (text[i] == _TAB and delimiter != _TAB):
                i += 1
            start = end = i
            quoted = text[i] == _QUOTE
            if quoted:
                i += 1
                while i < size - 1 and (text[i] != _QUOTE or text[i + 1] == _QUOTE):
                    i += 2 if text[i] == _QUOTE else 1
                if i >= size - 1:
                    return count, row_start
                end = i
            closing = i
            stop = _TAB if delimiter == _SPACE else delimiter
            while text[i] != delimiter and text[i] != _NEWLINE and text[i] != stop:
                i += 1
            after = i
            while after > start and (text[after - 1] == _SPACE or text[after - 1] == _TAB):
                after -= 1
            if quoted and after == closing + 1:
                start += 1
            else:
                end = after
            if end > start:
                filled = True
                if column >= width and not ragged:
                    return count, row_start
            if wanted[min(column, width)]:
                starts[count], ends[count] = start, end
                count += 1
                if end > start:
                    last_filled = count
            column += 1
            i += 1
            if text[i - 1] == _NEWLINE:
                break
        if not filled and not (quoted and column == 1):
            count = row_count
        elif ragged and filled:
            count = last_filled
        elif not ragged:
            for missing in range(column, width):
                if wanted[missing]:
                    starts[count], ends[count] = i - 1, i - 1
                    return count + 1, -1
    return count, -1


@cache
def powers_of_ten() -> tuple[NDArray[np.uint64], NDArray[np.float64]]:
    """Each power as its leading 64 bits, rounded down, and the weight of the bit above them."""
    leading, weights = [], []
    for power in range(-_MOST_POWER, _MOST_POWER + 1):
        fixed = (10 ** max(power, 0) << 1024) // 10 ** max(-power, 0)
        leading.append(fixed >> (fixed.bit_length() - 64))
        weights.append(2.0 ** (fixed.bit_length() - 1024))
    return np.array(leading, np.uint64), np.array(weights)


@kernel
def read_decimals(
    text: Any, starts: Any, ends: Any, point: int, powers: Any, out: tuple[Any, Any, Any]
) -> None:
    """Write each cell's kind, its value correctly rounded, and an integer's exact bits.

    digits * 10^power is bracketed in 64-bit arithmetic; where both ends round to the same float,
    that is the answer (the idea of Eisel and Lemire). About one number in 500 is left odd.
    """
    kinds, floats, integers = out
    leading, weights = powers
    for cell in range(len(starts)):
        i, end = starts[cell], ends[cell]
        negative = text[i] == _MINUS
        i += negative or text[i] == _PLUS
        digits, power, seen, slack, fraction = np.uint64(0), 0, 0, 2, False
        while i < end:
            digit = np.int64(text[i]) - _ZERO
            if 0 <= digit <= 9:
                seen += 1
                if digits <= _ROOM or (
                    digits - np.uint64(1) == _ROOM and digit <= 5 and slack == 2
                ):
                    digits = digits * np.uint64(10) + np.uint64(digit)
                    power -= fraction
                else:
                    power += not fraction
                    slack = 20
            elif text[i] == point and not fraction:
                fraction = True
            else:
                break
            i += 1
        whole = i == end and not fraction and slack == 2
        if i + 1 < end and end - i <= 5 and text[i] | _LOWER_CASE == _EXPONENT:
            sign = -1 if text[i + 1] == _MINUS else 1
            i += 2 if i + 2 < end and (sign < 0 or text[i + 1] == _PLUS) else 1
            exponent = 0
            while i < end and _ZERO <= text[i] <= _ZERO + 9:
                exponent = 10 * exponent + text[i] - _ZERO
                i += 1
            power += sign * exponent
        kinds[cell] = ODD
        if i < end or not 0 < seen < 64 or abs(power) > _MOST_POWER:
            continue
        value = np.float64(digits)
        if digits and power:
            spare = np.uint64(leading_zeros(digits))
            product = mulhi(digits << spare, leading[power + _MOST_POWER])
            value = np.float64(product)
            if value != np.float64(product + np.uint64(slack)):
                continue
            value = value / np.float64(np.uint64(1) << spare) * weights[power + _MOST_POWER]
        elif slack > 2:
            continue
        floats[cell] = -value if negative else value
        integers[cell] = np.uint64(0) - digits if negative else digits
        if not whole or (negative and digits > np.uint64(1) << np.uint64(63)):
            kinds[cell] = FLOAT
        else:
            kinds[cell] = NEGATIVE_INTEGER if negative and digits else INTEGER
