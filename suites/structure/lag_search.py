"""Find two earlier terms from which a term follows, in time linear in the longest lag."""

import operator
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rngharness.core.jit import kernel
from rngharness.suites.structure.layouts import distance_from_zero

Operation = Literal["+", "-", "xor", "*"]
Terms = NDArray[np.uint32]
Lags = NDArray[np.intp]

_OPERATIONS: dict[Operation, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "xor": operator.xor,
    "*": operator.mul,
}
# A pair of lags must explain this many terms in a row.
CHECKS = 40
_SCATTER = np.uint32(0x9E3779B1)
# A sieve has at least 2^this cells for each mark, so that few keys pass by chance.
_SPARSENESS = 4


class Rule(NamedTuple):
    """x[n] = x[n-r] operation x[n-s]."""

    r: int
    operation: Operation
    s: int

    @property
    def lags(self) -> list[int]:
        return sorted((self.r, self.s))

    def apply(self, first: Any, second: Any) -> Any:
        return _OPERATIONS[self.operation](first, second)


def find_rule(terms: Terms, operation: Operation, tolerance: int, most_pairs: int) -> Rule | None:
    """The rule with the least long lag that gives the last CHECKS terms to within `tolerance`.

    Asking for "+" tries "-" too. No more than `most_pairs` pairs of lags are followed up, since a
    stream with few different values would offer all of them.
    """
    target = len(terms) - CHECKS
    earlier = terms[:target][::-1].copy()
    wanted = _other_operands(terms[target], earlier, operation)
    if operation == "+":
        # Without their signs, one match finds a sum or a difference.
        keys = distance_from_zero(wanted), distance_from_zero(earlier)
    else:
        keys = wanted * _SCATTER, earlier * _SCATTER
    r, s = (index + 1 for index in _close_pairs(*keys, tolerance, most_pairs))
    r, s = r[r != s], s[r != s]
    tried: list[Operation] = ["+", "-"] if operation == "+" else [operation]
    rules = [rule for one in tried for rule in _checked(terms, r, one, s, tolerance)]
    return min(rules, key=lambda rule: rule.lags[::-1], default=None)


def _other_operands(result: np.uint32, known: Terms, operation: Operation) -> Terms:
    if operation == "+":
        return result - known
    if operation == "xor":
        return result ^ known
    # An odd number is its own inverse to 3 bits, and each of Newton's steps doubles that.
    inverse = known.copy()
    for _ in range(4):
        inverse *= np.uint32(2) - known * inverse
    return result * inverse


def _checked(terms: Terms, r: Lags, operation: Operation, s: Lags, tolerance: int) -> list[Rule]:
    for n in range(len(terms) - CHECKS, len(terms)):
        errors = terms[n] - _OPERATIONS[operation](terms[n - r], terms[n - s])
        holds = distance_from_zero(errors) <= tolerance
        if not holds.any():
            return []
        r, s = r[holds], s[holds]
    return [Rule(one, operation, other) for one, other in zip(r.tolist(), s.tolist(), strict=True)]


def _close_pairs(left: Any, right: Any, tolerance: int, most: int) -> tuple[Lags, Lags]:
    """The first `most` pairs of indices at which the keys differ by no more than `tolerance`."""
    # Sieving by low bits, high bits and low bits again leaves few keys to be sorted.
    i = _sieved(left, right, tolerance, by_high_bits=False)
    j = _sieved(right, left[i], tolerance, by_high_bits=True)
    i = i[_sieved(left[i], right[j], tolerance, by_high_bits=False)]
    j = j[np.argsort(right[j], kind="stable")]
    ordered, sought = right[j].astype(np.int64), left[i].astype(np.int64)
    first = np.searchsorted(ordered, sought - tolerance)
    counts = np.searchsorted(ordered, sought + tolerance, side="right") - first
    ends = np.minimum(np.cumsum(counts), most)
    counts = np.diff(ends, prepend=0)
    places = np.arange(counts.sum()) + np.repeat(first - (ends - counts), counts)
    return np.repeat(i, counts), j[places]


def _sieved(keys: Terms, marks: Terms, tolerance: int, *, by_high_bits: bool) -> Lags:
    """The indices of all the keys within `tolerance` of a mark, and of a few others."""
    bits = max(len(marks).bit_length() + _SPARSENESS, 16)
    shift = (8 * tolerance).bit_length()
    shift = max(shift, 31 - bits) if by_high_bits else shift
    cells, passed = np.zeros(1 << (bits - 6), np.uint64), np.empty(len(keys), np.intp)
    return passed[: _sieve(keys, marks, np.uint64(tolerance), np.uint64(shift), cells, passed)]


@kernel
def _sieve(keys: Any, marks: Any, tolerance: Any, shift: Any, cells: Any, passed: Any) -> int:
    one, six, last = np.uint64(1), np.uint64(6), np.uint64(63)
    mask = np.uint64(len(cells) - 1)
    for i in range(len(marks)):
        # A cell is wider than the tolerance, so these two are all that a mark can reach.
        below = (np.uint64(marks[i]) - tolerance) >> shift
        above = (np.uint64(marks[i]) + tolerance) >> shift
        cells[below >> six & mask] |= one << (below & last)
        cells[above >> six & mask] |= one << (above & last)
    count = np.uint64(0)
    for i in range(len(keys)):
        cell = np.uint64(keys[i]) >> shift
        passed[count] = i
        count += cells[cell >> six & mask] >> (cell & last) & one
    return int(count)
