"""Do repeated differences at a power-of-two stride vanish, as for an LCG modulo 2^k?

For odd a, 2^(j+2) divides a^(2^j) - 1. So each differencing at stride 2^j clears j + 2 more low
bits of the state, while it only doubles the error from the bits that the output leaves out.
Once the state is cleared, the upper bits of a difference are all copies of its sign.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers, Ints
from rngharness.core.results.model import Finding
from rngharness.core.units import power_of_two_at_most
from rngharness.stats import pvalues
from rngharness.suites.structure.layouts import Order, WordLayout, reordered
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest

# Words in a window, and the MiB after which it is tried.
_WINDOWS = ((1 << 10, 0), (1 << 13, 0), (1 << 16, 0), (1 << 20, 24))
_LEAST_WORDS = 512
# Sequences that are differenced side by side, and the most terms in each.
_SEQUENCES = 128
_TERMS = 32
# Bits that agree more often than this at an odd stride are merely stuck or slow to change.
_EXPLAINED = 0.65


@register_test
class Differences(SearchTest):
    """Congruential generators with a power-of-two modulus, whichever bits they output.

    Our own design. It rests on the low potency of the multiplier a^(2^j), which steps the generator
    2^j places.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        sections 3.2.1.2 and 3.2.1.3. Addison-Wesley.
    """

    name = "differences"
    label = "vanishing differences"
    depth = 3

    def schedule(self) -> Iterable[Round]:
        words, search = WordLayout(self.stream, 64), partial(_search, self.stream)
        for count, after in _WINDOWS:
            yield words.round(search, count, _LEAST_WORDS, self.mebibytes(after))


def _search(stream: Stream, words: Integers) -> SearchResult:
    # A short window spends its words on a long stride before it spends them on many terms.
    terms = _TERMS if len(words) >= _TERMS * _SEQUENCES else _TERMS // 2
    stride = power_of_two_at_most(len(words) // terms)
    sequences = min(stride, _SEQUENCES)
    # A second table, at an odd stride, is the control.
    places = np.add.outer(np.outer([stride, stride - 1], range(terms)), range(sequences))
    orders: list[Order] = ["plain", "bytes swapped", "bits reversed"]
    orders = orders if stream.fills_words else orders[:1]
    counts = np.array(
        [
            [agreements_by_order(table) for table in reordered(words[places], order)]
            for order in orders
        ]
    )
    agreements = counts[:, 0] * (counts[:, 1] <= _EXPLAINED * sequences)
    # A wrong byte order can still show a little, so the best is the one that shows most widely.
    best = int(agreements.max())
    way = int((agreements == best).sum(axis=(1, 2)).argmax())
    times = int((agreements[way] == best).any(axis=1).argmax()) + 1
    tail = pvalues.binomial_tails(best, sequences, 0.5)[1]
    apart = stride * 64 // stream.lane_bits
    text = (
        f"Values {apart:,} apart{'' if way == 0 else f', with their {orders[way]},'} have "
        f"differences of order {times} that vanish in some bits ({best} of {sequences} tried): "
        "the mark of a linear congruential generator with a power-of-two modulus."
    )
    # Each differencing clears log2(stride) + 2 bits of the state, and blurs one of the output.
    least_order = int((agreements == best).any(axis=(0, 2)).argmax()) + 1
    facts = {"order": times, "stride": apart, "hidden_bits": least_order * stride.bit_length()}
    finding = Finding("differences", text, facts)
    return SearchResult(pvalues.least_of(tail, agreements.size), best, finding)


def agreements_by_order(table: Integers) -> Ints:
    """[d - 1, b]: how many columns have a d-th difference whose bits b and b + 1 agree."""
    leading = np.empty_like(table[1:])
    rest = table
    for row in leading:
        rest = rest[1:] - rest[:-1]
        row[:] = rest[0]
    same = ~(leading ^ (leading >> np.uint64(1)))
    bits = np.unpackbits(same.view(np.uint8), bitorder="little").reshape(*leading.shape, 64)
    # There are at most 128 columns, so bytes can hold the counts.
    counts: Ints = bits.sum(axis=1, dtype=np.uint8)[:, :63].astype(np.int64)
    return counts
