"""Find two earlier terms from which a term follows, in time linear in the longest lag."""

from typing import Any

import numpy as np

from rngharness.jit import inlined, kernel

ADD, SUBTRACT, XOR, MULTIPLY = range(4)
# A pair of lags must explain this many terms in a row.
CHECKS = 40

_MASK = 0xFFFFFFFF
_SCATTER = 0x61C88647


@kernel
def find_lags(terms: Any, operation: int, tolerance: int) -> tuple[int, int, int]:
    """(r, s, operation) such that terms[n] is terms[n-r] op terms[n-s] for the last CHECKS terms.

    The terms are uint32. ADD tries SUBTRACT too, and these two may err by `tolerance`. Of several
    answers the one with the least long lag is given; with none, the lags are 0.
    """
    target = len(terms) - CHECKS
    table_bits = 1
    while 1 << table_bits < 2 * target and 1 << (31 - table_bits) > 2 * tolerance:
        table_bits += 1
    shift = 31 - table_bits
    # Chains of lags by key, the shortest first. Terms near 0 would explain anything.
    first = np.zeros((1 << table_bits) + 2, np.int32)
    following = np.empty(target + 1, np.int32)
    for s in range(target, 0, -1):
        term = np.int64(terms[target - s])
        if _size(term) > tolerance:
            slot = _key(term, operation) >> shift
            following[s], first[slot] = first[slot], s

    best, longest = (0, 0, operation), target + 1
    # A stream with few different values makes long chains; other tests will report it.
    patience = 8 * target + (1 << 21)
    for r in range(1, target + 1):
        if r >= longest or patience < 0:
            break
        key = _key(
            _other(np.int64(terms[target]), np.int64(terms[target - r]), operation), operation
        )
        for slot in range(max(key - tolerance, 0) >> shift, ((key + tolerance) >> shift) + 1):
            s = np.int64(first[slot])
            while 0 < s < longest:
                patience -= 1
                for tried in range(operation, operation + 1 + (operation == ADD)):
                    if s != r and _explains(terms, target, r, s, tried, tolerance):
                        best, longest = (r, s, tried), max(r, s)
                s = np.int64(following[s])
    return best


@inlined
def _size(term: int) -> int:
    return min(term & _MASK, -term & _MASK)


@inlined
def _key(term: int, operation: int) -> int:
    """At most 2^31. A sum's key ignores the sign, so that one look-up finds differences too."""
    return _size(term) if operation == ADD else (term * _SCATTER & _MASK) >> 1


@inlined
def _other(result: int, known: int, operation: int) -> int:
    """The operand that gives `result` with the `known` one."""
    if operation == ADD:
        return result - known
    if operation == XOR:
        return result ^ known
    # An odd number is its own inverse to 3 bits, and each of Newton's steps doubles that.
    inverse = known
    for _ in range(4):
        inverse *= 2 - known * inverse
    return result * inverse


@inlined
def _explains(terms: Any, target: int, r: int, s: int, operation: int, tolerance: int) -> bool:
    for n in range(target, len(terms)):
        expected = _combine(np.int64(terms[n - r]), np.int64(terms[n - s]), operation)
        if _size(np.int64(terms[n]) - expected) > tolerance:
            return False
    return True


def combine(first: Any, second: Any, operation: int) -> Any:
    if operation == ADD:
        return first + second
    if operation == SUBTRACT:
        return first - second
    return first ^ second if operation == XOR else first * second


_combine = inlined(combine)
