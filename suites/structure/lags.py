"""Does each value follow from two earlier ones, as in a lagged Fibonacci generator?"""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Integers
from rngharness.contracts.test import register_test
from rngharness.results.model import Finding
from rngharness.suites.structure import gf2
from rngharness.suites.structure.lag_search import ADD, CHECKS, MULTIPLY, XOR, combine, find_lags
from rngharness.suites.structure.readings import (
    Reading,
    plain_readings,
    power_text,
    reordered_readings,
)
from rngharness.suites.structure.rounds import (
    Outcome,
    Round,
    SearchTest,
    confirmation,
    distance_from_zero,
)

# Terms after the search on which its answer is tried.
_TRIALS = 87
_OVERHEAD = 1 + CHECKS + _TRIALS
# Window lengths, and the MiB after which they are tried: first for sums and XORs in the values as
# stated, then for every other reading and for products.
_LIKELY = ((1 << 10, 0), (1 << 13, 0), (130 << 10, 0), (1025 << 10, 128), (4100 << 10, 4096))
_UNLIKELY = ((1 << 10, 0), (1 << 13, 0), (130 << 10, 12), (1025 << 10, 2048))
# In a narrower range, a sum give or take a carry matches too often to mean anything.
_LEAST_SIZE_FOR_SUMS = 32
# Chance matches grow as lags^2 / range, and a search can afford about this many.
_CHANCE_MATCHES = 1 << 15
# Bits in which a shift register shorter than the lags would show.
_REGISTER_WINDOW = 256
_SYMBOLS = ("+", "-", "xor", "*")


@register_test
class Lags(SearchTest):
    """Sums, differences, XORs and products of two earlier values, with or without a carry."""

    name = "lag_relations"
    label = "three-point relation"
    depth = 4

    def schedule(self) -> Iterable[Round]:
        readings = plain_readings(self.stream) + reordered_readings(self.stream)
        questions = [(reading, op) for reading in readings for op in _operations(reading)]
        for index, (reading, operation) in enumerate(questions):
            likely = reading.is_stated and operation != MULTIPLY
            longest = (
                math.isqrt(min(reading.size, 1 << 32) * _CHANCE_MATCHES) // 64 * 64 + _OVERHEAD
            )
            search = partial(_search, reading, operation)
            for count, after in _LIKELY if likely else _UNLIKELY:
                staggered = self.mebibytes(after + after * index // len(questions))
                yield reading.round(search, min(count, longest), staggered)
                if count >= longest:
                    break

    def rules_out(self, threshold: float) -> str | None:
        if not self.reach:
            return None
        return f"No value is the sum or difference of two of the {self.reach:,} before it by rule."


def _operations(reading: Reading) -> Iterable[int]:
    if reading.size >= _LEAST_SIZE_FOR_SUMS:
        yield ADD
    # XOR does not care about the order of the bits.
    if reading.is_binary and reading.order in ("plain", "halves exchanged"):
        yield XOR
    if reading.is_binary and reading.order == "plain" and reading.bits >= 31:
        yield MULTIPLY


def _search(reading: Reading, operation: int, data: Integers) -> Outcome | None:
    if len(data) < _OVERHEAD + 2:
        return None
    terms = _terms(reading, operation, data)
    grid = min(reading.size, 1 << 32)
    # Two steps of the range for a carry or lost low bits, and a little for rounding.
    tolerance = 2 * -(-(1 << 32) // grid) + 4 if operation == ADD else 0
    reach = len(data) - _OVERHEAD if reading.is_stated and operation == ADD else 0
    r, s, operation = find_lags(terms[:-_TRIALS], operation, tolerance)
    if not r or (operation == XOR and _has_shorter_register(data, max(r, s))):
        return Outcome(reach=reach)

    trials = np.arange(len(terms) - _TRIALS, len(terms))
    errors = terms[trials] - combine(terms[trials - r], terms[trials - s], operation)
    hits = distance_from_zero(errors) <= tolerance
    # Terms near 0 satisfy every rule, so they count for none.
    for lag in (0, r, s) if reading.size >= _LEAST_SIZE_FOR_SUMS else ():
        hits &= distance_from_zero(terms[trials - lag]) > tolerance
    chance = (2 * tolerance + 1) / 2**32 + (2 if tolerance else 1) / grid
    p_value = confirmation(hits, 2 * chance if operation == MULTIPLY else chance)
    return Outcome(p_value, int(hits.sum()), _finding(reading, data, r, s, operation), reach)


def _terms(reading: Reading, operation: int, data: Integers) -> NDArray[np.uint32]:
    """32 bits of each value in which the rule would hold, with any added constant taken out."""
    if operation == MULTIPLY:
        # Factors are odd, so a generator either shows a lowest bit of 1 or drops it.
        low = data[1:].astype(np.uint32)
        return low if reading.bits > 31 and np.all(low[:CHECKS] & 1) else 2 * low + 1
    if operation == XOR:
        low = data.astype(np.uint32, copy=False)
        return low[1:] ^ low[:-1]
    high = data if reading.size == 1 << 32 else reading.fractions(data) >> np.uint64(32)
    return np.diff(high.astype(np.uint32, copy=False))


def _has_shorter_register(data: Integers, lag: int) -> bool:
    """Any small linear generator obeys some XOR rule with long lags; its degree says more."""
    tail = data[-_REGISTER_WINDOW:]
    return gf2.linear_complexities(tail, [0])[0] < min(lag, len(tail) // 2 - 16)


def _finding(reading: Reading, data: Integers, r: int, s: int, operation: int) -> Finding:
    if _SYMBOLS[operation] != "-":
        r, s = sorted((r, s))
    rule = f"x[n] = x[n-{r}] {_SYMBOLS[operation]} x[n-{s}]"
    trials = np.arange(len(data) - _TRIALS, len(data))
    now, first, second = (data[trials - lag].astype(object) + reading.low for lag in (0, r, s))
    half = reading.size // 2
    errors = set((now - combine(first, second, operation) + half) % reading.size - half)
    if operation != XOR:
        rule += f" modulo {power_text(reading.size)}"
    if errors == {0}:
        caveat = ""
    elif operation == MULTIPLY:
        caveat = ", once a lowest bit of 1 is put back"
    elif (worst := max(map(abs, errors))) <= 3:
        caveat = f", give or take {worst} (a carry, or low bits that were dropped)"
    else:
        caveat = ", but for a constant or some of the bits"
    return Finding(
        "lagged",
        f"{reading.subject} follow the rule {rule}{caveat}.",
        {"lags": sorted((r, s)), "operation": _SYMBOLS[operation]},
        f"This biases simulations in which one result draws on values {max(r, s):,} apart, "
        "as random walks and cluster algorithms can.",
    )
