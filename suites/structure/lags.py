"""Does each value follow from two earlier ones, as in a lagged Fibonacci generator?"""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding
from rngharness.suites.structure import gf2
from rngharness.suites.structure.lag_search import CHECKS, Operation, Rule, Terms, find_rule
from rngharness.suites.structure.layouts import WordLayout, distance_from_zero, power_text
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest, confirmation

# Terms after the search on which its answer is tried.
_TRIALS = 87
_OVERHEAD = 1 + CHECKS + _TRIALS
# Window lengths, and the MiB after which they are tried: first for sums and XORs in the values as
# stated, then for every other layout and for products. A longer window would make a deep run take
# more memory than a standard one.
_LIKELY = ((1 << 10, 0), (1 << 13, 0), (130 << 10, 0), (1025 << 10, 96))
_UNLIKELY = ((1 << 10, 0), (1 << 13, 0), (130 << 10, 12))
# Narrow words are tried once the wider ones have had their turn at the same lags, since a rule of
# wide words also holds for their parts.
_NARROW_BITS = 64 << 13
# The first window for words of each width, and the MiB after which the longest is tried.
_NARROW_WINDOWS = {8: 1536, 16: 1 << 13}
_NARROW_AGAIN_AFTER = 1100
# In a narrower range, a sum give or take a carry matches too often to mean anything.
_LEAST_SIZE_FOR_SUMS = 32
_LEAST_BITS_FOR_WEYL = 16
# Chance matches grow as lags^2 / range, and a search can afford about this many.
_CHANCE_MATCHES = 1 << 15
# Bits in which a shift register shorter than the lags would show.
_REGISTER_WINDOW = 256


@register_test
class LagRelations(SearchTest):
    """Sums, differences, XORs and products of two earlier values, with or without a carry.

    Our own design. It searches for the lags of the recurrences that Knuth describes, and confirms
    them on held-out values.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.2.2. Addison-Wesley.
    """

    name = "lag_relations"
    label = "three-point relation"
    depth = 4

    def schedule(self) -> Iterable[Round]:
        layouts = WordLayout.in_any_order(self.stream)
        cases = [(layout, op) for layout in layouts for op in _operations(layout)]
        for index, (layout, operation) in enumerate(cases):
            likely = layout.is_stated and operation != "*"
            longest = _longest_window(layout)
            search = partial(_search, layout, operation)
            for count, after in _LIKELY if likely else _UNLIKELY:
                staggered = self.mebibytes(after + after * index // len(cases))
                yield layout.round(search, min(count, longest), _OVERHEAD + 2, staggered)
                if count >= longest:
                    break
        stated = layouts[0]
        if stated.bits >= _LEAST_BITS_FOR_WEYL:
            for count, after in _UNLIKELY[1:]:
                count = min(count, _longest_window(stated))
                search = partial(_search, stated, "+", weyl=True)
                yield stated.round(search, count, _OVERHEAD + 3, self.mebibytes(2 * after))
        for layout in WordLayout.in_narrow_words(self.stream):
            longest, after = _longest_window(layout), self.mebibytes(_NARROW_AGAIN_AFTER)
            for operation in _operations(layout):
                search = partial(_search_end, layout, operation, _NARROW_WINDOWS[layout.bits])
                yield layout.round(search, _NARROW_BITS // layout.bits, _OVERHEAD + 2)
                yield layout.round(partial(_search, layout, operation), longest, longest, after)

    def rules_out(self, threshold: float) -> str | None:
        if not self.reaches(threshold, _sum_tolerance(self.stream.size)[1] ** _TRIALS):
            return None
        return (
            f"The values follow no additive lagged Fibonacci rule with lags up to {self.reach:,}."
        )


def _longest_window(layout: WordLayout) -> int:
    return math.isqrt(min(layout.size, 1 << 32) * _CHANCE_MATCHES) + _OVERHEAD


def _operations(layout: WordLayout) -> Iterable[Operation]:
    if layout.size >= _LEAST_SIZE_FOR_SUMS:
        yield "+"
    # XOR does not care about the order of the bits.
    if layout.is_binary and layout.order in ("plain", "halves exchanged"):
        yield "xor"
    if layout.is_binary and layout.order == "plain" and layout.bits >= 31:
        yield "*"


def _sum_tolerance(size: int, *, weyl: bool = False) -> tuple[int, float]:
    """How far a sum may be off, in units of 2^-32 of the range, and the chance of a match."""
    grid = min(size, 1 << 32)
    # Two steps of the range for a carry or lost low bits, and a little for rounding.
    tolerance = 2 * math.ceil(2**32 / grid) + 4
    if weyl:
        # A second difference doubles the errors, and the mask may have a slightly larger modulus.
        tolerance = 2 * tolerance + 64
    return tolerance, min(1.0, (2 * tolerance + 1) / 2**32 + 2 / grid)


def _search_end(
    layout: WordLayout, operation: Operation, count: int, data: Integers
) -> SearchResult:
    return _search(layout, operation, data[-count:])


def _search(
    layout: WordLayout, operation: Operation, data: Integers, *, weyl: bool = False
) -> SearchResult:
    """With `weyl`, a Weyl sequence may have been added, which one more difference takes out."""
    longest = len(data) - _OVERHEAD
    terms = _terms(layout, operation, data)
    if weyl:
        terms = np.diff(terms)
    grid = min(layout.size, 1 << 32)
    if operation == "+":
        tolerance, chance = _sum_tolerance(layout.size, weyl=weyl)
    else:
        tolerance, chance = 0, (2 if operation == "*" else 1) / grid
    reach = longest if layout.is_stated and operation == "+" and not weyl else 0
    rule = find_rule(terms[:-_TRIALS], operation, tolerance, int(3 * chance * longest**2) + 1024)
    if rule is None or (operation == "xor" and _has_shorter_register(data, rule.lags[1])):
        return SearchResult(reach=reach)

    now, first, second = _held_out(terms, rule)
    hits = distance_from_zero(now - rule.apply(first, second)) <= tolerance
    mixed_up = rule.apply(np.roll(first, 9), np.roll(second, 31))
    control = distance_from_zero(now - mixed_up) <= tolerance
    finding = _finding(layout, data, rule, weyl=weyl)
    return SearchResult(confirmation(hits, chance, control), int(hits.sum()), finding, reach)


def _held_out(sequence: Integers, rule: Rule) -> list[Integers]:
    """x[n], x[n-r] and x[n-s] for the n that the search did not see."""
    end = len(sequence)
    return [sequence[end - lag - _TRIALS : end - lag] for lag in (0, rule.r, rule.s)]


def _terms(layout: WordLayout, operation: Operation, data: Integers) -> Terms:
    """32 bits of each value in which the rule would hold, with any added constant taken out."""
    if operation == "+":
        high = data if layout.size == 1 << 32 else layout.fractions(data) >> np.uint64(32)
        return np.subtract(high[1:], high[:-1]).astype(np.uint32, copy=False)
    low = data.astype(np.uint32, copy=False)
    if operation == "xor":
        return low[1:] ^ low[:-1]
    # Factors are odd, so a generator either shows a lowest bit of 1 or drops it.
    shows_it = layout.bits > 31 and np.all(low[:CHECKS] & 1)
    return low[1:] if shows_it else low[1:] + low[1:] + np.uint32(1)


def _has_shorter_register(data: Integers, lag: int) -> bool:
    """Any small linear generator obeys some XOR rule with long lags; its degree says more."""
    tail = data[-_REGISTER_WINDOW:]
    return gf2.linear_complexities(tail, [0])[0] < min(lag, len(tail) // 2 - 16)


def _finding(layout: WordLayout, data: Integers, rule: Rule, *, weyl: bool) -> Finding:
    r, s = (rule.r, rule.s) if rule.operation == "-" else rule.lags
    formula = f"x[n] = x[n-{r}] {rule.operation} x[n-{s}]"
    if rule.operation != "xor":
        formula += f" modulo {power_text(layout.size)}"
    now, first, second = (part.astype(object) + layout.low for part in _held_out(data, rule))
    half = layout.size // 2
    errors = (now - rule.apply(first, second) + half) % layout.size - half
    worst = max(abs(errors))
    if not worst:
        caveat = ""
    elif rule.operation == "*":
        caveat = ", once a lowest bit of 1 is put back"
    elif rule.operation != "xor" and worst <= 3:
        caveat = f", give or take {worst} (a carry, or low bits that were dropped)"
    elif weyl:
        caveat = ", but for a term that grows by equal steps (a Weyl sequence)"
    else:
        caveat = ", but for a constant or some of the bits"
    return Finding(
        "lagged",
        f"{layout.subject} follow the rule {formula}{caveat}.",
        {"lags": rule.lags, "operation": rule.operation, "width": layout.bits},
        f"This biases simulations in which one result draws on values {rule.lags[1]:,} apart, "
        "as random walks and cluster algorithms can.",
    )
