"""Linear algebra on packed bits, and the exact distributions of its results for fair bits."""

import math
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Ints
from rngharness.core.jit import inlined, kernel
from rngharness.suites.structure.carryless import transform

_ZERO, _ONE, _LAST = np.uint64(0), np.uint64(1), np.uint64(63)
# Zero words after a series, so that a block of steps may read past its end.
_PADDING = 4


def linear_complexities(integers: Array, bits: list[int]) -> list[int]:
    """For each of `bits`, the length of the shortest shift register that gives that bit."""
    count = len(integers)
    series = np.zeros((len(bits), count // 64 + _PADDING), np.uint64)
    columns = np.ascontiguousarray(integers).view(np.uint8).reshape(count, -1)
    planes = {byte: columns[:, byte].copy() for byte in {bit // 8 for bit in bits}}
    for row, bit in zip(series, bits, strict=True):
        packed = np.packbits(planes[bit // 8] & (1 << bit % 8), bitorder="little")
        row.view(np.uint8)[: len(packed)] = packed
    earlier = np.empty(series.shape[1], np.uint64)
    product = np.empty((2, series.shape[1]), np.uint64)
    return [_berlekamp_massey(row, count, earlier, product) for row in series]


def recurrence_lags(integers: Array, bit: int, degree: int) -> Ints:
    """The lags, 0 among them, at which `bit` has an XOR of 0, given its linear complexity."""
    count = 2 * degree
    # The kernel multiplies the whole series by the register's polynomial, so a lone 1 that stands
    # clear of the bits turns into that polynomial.
    gap = degree + 1
    bits = np.zeros(64 * ((count + 2 * gap) // 64 + _PADDING), np.uint8)
    bits[:count], bits[count + gap] = integers[:count] >> bit & 1, 1
    series = np.packbits(bits, bitorder="little").view(np.uint64)
    _berlekamp_massey(series, count, np.empty_like(series), np.empty((2, len(series)), np.uint64))
    return np.flatnonzero(np.unpackbits(series.view(np.uint8), bitorder="little")[gap : 2 * gap])


def complexity_at_most(degree: int, count: int) -> float:
    """The chance that `count` fair bits have no greater linear complexity (Rueppel 1986)."""
    if 2 * degree <= count:
        return (math.ldexp(2, 2 * degree - count) + math.ldexp(1, -count)) / 3
    return 1 - (math.ldexp(1, count - 2 * degree) - math.ldexp(1, -count)) / 3


@kernel
def _berlekamp_massey(current: Any, count: int, earlier: Any, product: Any) -> int:
    """Only the degree is wanted, so this updates discrepancies in place of the polynomials.

    `current` starts as the bits. Bit i of it is how the present register errs i steps from now,
    and `earlier` is the same for the register last replaced. Up to 128 steps at a time are worked
    out on the leading words, as a matrix that is then applied to the rest.
    """
    carry = _ONE
    for i in range(len(current)):
        earlier[i], carry = (current[i] << _ONE) | carry, current[i] >> _LAST
    done = degree = 0
    while done < count:
        matrix, steps, degree = _leading_steps(current, earlier, done, count, degree)
        words = len(current) - (done + 63) // 64
        transform(current, earlier, matrix, product, words)
        done += steps
        _drop_bits(product[0, steps // 64 : words], current, np.uint64(steps % 64))
        _drop_bits(product[1, steps // 64 : words], earlier, np.uint64(steps % 64))
    return degree


@inlined
def _leading_steps(current: Any, earlier: Any, done: int, count: int, degree: int) -> Any:
    low, high, earlier_low, earlier_high = current[0], current[1], earlier[0], earlier[1]
    a, b, c, d = _ONE, _ZERO, _ZERO, _ONE
    steps, most = 0, min(128, count - done)
    # Masks in place of branches, which would be mispredicted half of the time.
    while steps < most and not (c | d) >> _LAST:
        errs = _ZERO - (low & _ONE)
        jump = done + steps + 1 - 2 * degree
        grows = errs & np.uint64(-jump >> 63)
        degree += int(jump & np.int64(grows))
        low, high = low ^ (earlier_low & errs), high ^ (earlier_high & errs)
        a, b = a ^ (c & errs), b ^ (d & errs)
        earlier_low, earlier_high = earlier_low ^ (low & grows), earlier_high ^ (high & grows)
        c, d = (c ^ (a & grows)) << _ONE, (d ^ (b & grows)) << _ONE
        low, high = (low >> _ONE) | (high << _LAST), high >> _ONE
        steps += 1
    return (a, b, c, d), steps, degree


@inlined
def _drop_bits(source: Any, target: Any, shift: np.uint64) -> None:
    for i in range(len(source) - 1):
        target[i] = (source[i] >> shift) | (source[i + 1] << _ONE << (_LAST - shift))


def rank(rows: Array) -> int:
    """The rank of a matrix whose rows are packed into uint64. It is overwritten.

    The method of Four Russians: eight columns are cleared at a time, from a table of every sum
    of their pivot rows.
    """
    return _eliminate(rows, np.empty(256, np.bool_))


@kernel
def _eliminate(rows: Any, known: Any) -> int:
    height, width = rows.shape
    # Made here, so that the compiler knows that it is as wide as the rows.
    sums = np.zeros((256, width), np.uint64)
    for column in range(0, 64 * width, 8):
        word, shift = column // 64, np.uint64(column % 64)
        for byte in range(256):
            known[byte] = byte == 0
        # Going upwards, a pivot can leave by taking the last row, which is done, into its place.
        for row in range(height - 1, -1, -1):
            byte = int(np.int64(rows[row, word] >> shift) & 255)
            if known[byte]:
                for i in range(np.uint64(word), np.uint64(width)):
                    rows[row, i] ^= sums[byte, i]
                continue
            for old in range(256):
                if known[old] and not known[old ^ byte]:
                    _set_xor(sums, old ^ byte, sums, old, rows, row, word)
                    known[old ^ byte] = True
            height -= 1
            _set_xor(rows, row, rows, height, sums, 0, word)
    return len(rows) - int(height)


@inlined
def _set_xor(target: Any, i: int, first: Any, j: int, second: Any, k: int, start: int) -> None:
    for word in range(np.uint64(start), np.uint64(target.shape[1])):
        target[i, word] = first[j, word] ^ second[k, word]


def sparsest_dependence(rows: Array) -> list[int]:
    """Few columns whose XOR is 0, in a matrix whose rows are packed into uint64. Some must exist.

    The very fewest are NP-hard to find. These are the fewest that elimination from the left shows,
    or else three that it has mixed with a denser dependence.
    """
    width = 64 * rows.shape[1]
    bits = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")
    columns = [int.from_bytes(column.tobytes()) for column in np.packbits(bits, axis=0).T]
    pivots: dict[int, int] = {}
    sparsest = (1 << width) - 1
    for index, column in enumerate(columns):
        # The low bits record which columns have been added up.
        total = column << width | 1 << index
        while pivot := pivots.get(total.bit_length()):
            total ^= pivot
        if total >> width:
            pivots[total.bit_length()] = total
        elif (sparsest := min(sparsest, total, key=int.bit_count)).bit_count() <= 3:
            break
    found = [index for index in range(width) if sparsest >> index & 1]
    return found if len(found) <= 3 else _three_dependent(columns) or found


def _three_dependent(columns: list[int]) -> list[int]:
    """A relation that holds all along a stream has a copy that ends in the last word."""
    places = {column: index for index, column in enumerate(columns)}
    for last in range(len(columns) - 64, len(columns)):
        for index in range(last):
            if (first := places.get(columns[last] ^ columns[index], last)) < index:
                return [first, index, last]
    return []


def rank_at_most(found: int, height: int, width: int) -> float:
    """The chance that a matrix of fair bits, no wider than high, has no greater rank."""

    def log2_chance(r: int) -> float:
        i = np.arange(r)
        factors = (1 - 2.0 ** (i - height)) * (1 - 2.0 ** (i - width)) / (1 - 2.0 ** (i - r))
        return float(np.log2(factors).sum()) - (height - r) * (width - r)

    if found == width:
        return 1.0
    # Each lower rank is rarer by a growing power of two, so a few terms are exact to rounding.
    return min(1.0, sum(2.0 ** log2_chance(r) for r in range(max(found - 8, 0), found + 1)))
