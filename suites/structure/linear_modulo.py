"""Do whole values obey a linear recurrence modulo a prime, as a matrix generator's do?"""

import math
import operator
from collections.abc import Iterable
from functools import partial

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding
from rngharness.suites.structure.layouts import WordLayout, power_text
from rngharness.suites.structure.prime_field import hidden_prime, prime_at_most, shortest_recurrence
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest, confirmation

# The greatest degree, and the MiB after which it is sought, modulo the prime next to the range.
_DEGREES = ((2048, 0), (8192, 4096))
# The greatest degree that is sought modulo any other prime.
_HIDDEN_DEGREE = 12
_TRIALS = 32
_LEAST_SIZE = 128
_MOST_LAGS_TOLD = 8


@register_test
class LinearModulo(SearchTest):
    """Multiple recursive and matrix generators, such as MIXMAX, that output whole residues.

    The Berlekamp-Massey algorithm over a prime field, confirmed on held-out values.

    References
    ----------
    Massey, J. L. (1969). Shift-register synthesis and BCH decoding. IEEE Transactions on
        Information Theory 15(1), 122-127.
    """

    name = "linear_modulo"
    label = "linear recurrence modulo a prime"
    depth = 2

    def schedule(self) -> Iterable[Round]:
        if self.stream.size < _LEAST_SIZE:
            return
        stated, *others = WordLayout.plain(self.stream)
        for layout in (stated, *others):
            count = 2 * _HIDDEN_DEGREE + 2 * _TRIALS
            yield layout.round(partial(_search_any_prime, layout), count, count)
        # The residues run to p - 1, or to p where that stands for 0.
        limit = min(stated.low + stated.size, 1 << 64)
        if stated.low >= 0 and limit > stated.low + stated.size // 2:
            search = partial(_search, stated, prime_at_most(limit))
            for degree, after in _DEGREES:
                yield stated.round(search, 2 * degree + _TRIALS, 2 * _TRIALS, self.mebibytes(after))


def _search_any_prime(layout: WordLayout, data: Integers) -> SearchResult:
    prime = hidden_prime([value + layout.low for value in data[:-_TRIALS].tolist()])
    return _search(layout, prime, data) if prime else SearchResult()


def _search(layout: WordLayout, prime: int, data: Integers) -> SearchResult:
    terms = [(value + layout.low) % prime for value in data.tolist()]
    rule = shortest_recurrence(np.array(terms[:-_TRIALS], np.uint64), prime)
    degree, oldest_first = len(rule), rule[::-1]
    hits = np.array(
        [
            terms[n - 1] != terms[n]
            and terms[n] == sum(map(operator.mul, oldest_first, terms[n - degree : n])) % prime
            for n in range(len(terms) - _TRIALS, len(terms))
        ]
    )
    p_value = confirmation(hits, -(-layout.size // prime) / layout.size)
    lags = [lag for lag, coefficient in enumerate(rule, 1) if coefficient]
    # Its terms lie on planes at least so far apart: by the coefficients, or by Minkowski's bound.
    length = math.hypot(1, *(min(coefficient, prime - coefficient) for coefficient in rule))
    spacing = max(1 / length, prime ** (-len(lags) / (len(lags) + 1)))
    facts = {"degree": degree, "modulus": prime, "terms": len(lags) + 1, "spacing": spacing}
    finding = Finding(
        "linear_modulo",
        f"{layout.subject} obey a linear recurrence of degree {degree:,} modulo the prime "
        f"{power_text(prime)}, as from a multiple recursive or matrix generator.",
        facts | ({"lags": lags} if len(lags) <= _MOST_LAGS_TOLD else {}),
        f"Any {2 * degree:,} successive values give away all the rest.",
    )
    return SearchResult(p_value, int(hits.sum()), finding)
