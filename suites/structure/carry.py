"""Is each 32-bit value a multiple of an earlier one plus a carry, at any lag?

The outputs of multiply-with-carry are the digits of one long number, the newest the highest. Two
of them make a fraction v, and v[n] is a v[n-r] modulo 1, to within a / 2^64. So a combination of
a few v that is nearly 0 is still small r places on, whatever a is: one filter tries every lag.
"""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding
from rngharness.suites.structure.integer_relations import short_relations
from rngharness.suites.structure.layouts import WordLayout, distance_from_zero, power_text
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest, confirmation

_WORD = 1 << 32
# Complementary multiply-with-carry generators often work in the second.
_BASES = (_WORD, _WORD - 1)
_TAPS = 12
# Lags that pass one filter best and are then put through a second.
_SHORTLIST = 64
_SOLVED_FROM = 6
_TRIALS = 64
_OVERHEAD = 2 + _TAPS + _TRIALS
# Window lengths, and the MiB after which they are tried.
_PLAIN_WINDOWS = ((1 << 10, 0), (1 << 13, 0), (65 << 10, 14))
_REORDERED_WINDOWS = ((1 << 13, 18), (65 << 10, 224))


@register_test
class MultiplyWithCarry(SearchTest):
    """The lag and multiplier of a multiply-with-carry generator of 32-bit words.

    Our own design. It rests on the lattice structure that Couture and L'Ecuyer describe, and finds
    the multiplier by LLL reduction.

    References
    ----------
    Couture, R. and L'Ecuyer, P. (1997). Distribution properties of multiply-with-carry random
        number generators. Mathematics of Computation 66(218), 591-607.
    Lenstra, A. K., Lenstra, H. W. and Lovász, L. (1982). Factoring polynomials with rational
        coefficients. Mathematische Annalen 261, 515-534.
    """

    name = "multiply_with_carry"
    label = "predicted values"
    depth = 4

    def schedule(self) -> Iterable[Round]:
        for layout in WordLayout.in_any_order(self.stream):
            if layout.size in _BASES:
                plain = layout.order == "plain"
                for count, after in _PLAIN_WINDOWS if plain else _REORDERED_WINDOWS:
                    for base in _BASES:
                        search = partial(_search, layout, base)
                        yield layout.round(search, count, _OVERHEAD + 1, self.mebibytes(after))


def _search(layout: WordLayout, base: int, data: Integers) -> SearchResult:
    digits = data.astype(np.uint64)
    # Steps between the fractions, so that a complement or an added constant drops out.
    steps = np.diff(digits[1:] * np.uint64(2**64 // base) + digits[:-1])
    # At lag 1 the state is so small that every lag passes the filter, so that one is tried apart.
    for lag in (1, _likeliest_lag(steps[:-_TRIALS])):
        if a := _multiplier(steps, lag, base):
            return _check(layout, base, steps, lag, a)
    return SearchResult()


def _multiplier(steps: NDArray[np.uint64], lag: int, base: int) -> int | None:
    """Negative for a complementary generator."""
    pairs = np.stack([steps[lag : lag + _SOLVED_FROM], steps[:_SOLVED_FROM]], axis=1)
    for newer, older in short_relations(pairs, 64)[:2].tolist():
        # Any digits at all give base v[n] = v[n-1], which may have been mixed in.
        mixed_in = round(newer / base) if lag == 1 else 0
        newer, older = newer - mixed_in * base, older + mixed_in
        if abs(newer) == 1 and 1 < abs(older) <= _WORD:
            return int(-older * newer)
    return None


def _check(layout: WordLayout, base: int, steps: Integers, lag: int, a: int) -> SearchResult:
    tolerance = 8 * abs(a)
    held_out = steps[-_TRIALS:]
    errors = held_out - steps[-_TRIALS - lag : -lag] * np.uint64(a % 2**64)
    hits = (distance_from_zero(errors) <= tolerance) & (distance_from_zero(held_out) > tolerance)
    rule = f"{abs(a)} x[n-{lag}] + carry"
    finding = Finding(
        "carry",
        f"{layout.subject} follow the multiply-with-carry rule "
        f"x[n] = {rule if a > 0 else f'-1 - ({rule})'} modulo {power_text(base)}.",
        {"multiplier": abs(a), "lag": lag, "base": base, "spacing": _spacing(abs(a), base)},
    )
    # Each new value moves its step by 2^32 or more, so only so many of them can be hits.
    chance = (2 * tolerance // _WORD + 2) / layout.size
    return SearchResult(confirmation(hits, chance), int(hits.sum()), finding)


def _spacing(a: int, base: int) -> float:
    """The spacing of the planes that hold (u[n], u[n-r], u[n-r-1]), whatever the lag r.

    If h a = q base + k, then h u[n] - k u[n-r] - q u[n-r-1] is nearly whole. Euclid's algorithm
    gives the h for which k is least.
    """
    lengths = []
    (before, h), (larger, k) = (0, 1), (base, a)
    while larger:
        lengths.append(math.hypot(h, k, round(h * a / base)))
        times = larger // k if k else 0
        (before, h), (larger, k) = (h, before + times * h), (k, larger - times * k)
    return 1 / min(lengths)


def _likeliest_lag(steps: NDArray[np.uint64]) -> int:
    first, second = short_relations(steps[None, :_TAPS], 64)[:2].astype(np.uint64)
    windows = np.lib.stride_tricks.sliding_window_view(steps[1:], _TAPS)
    scores = distance_from_zero(windows @ first)
    shortlist = np.argpartition(scores, min(_SHORTLIST, len(scores) - 1))[:_SHORTLIST]
    both = np.maximum(scores[shortlist], distance_from_zero(windows[shortlist] @ second))
    return int(shortlist[both.argmin()]) + 1
