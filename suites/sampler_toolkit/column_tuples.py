"""Pairs and triples of columns: which to take, and their tallies."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.core.arrays import Array, Ints
from rngharness.core.jit import kernel, popcount
from rngharness.stats.objects.ranks import WORD

# A tally of bits takes every draw until it has counted this many, and then a falling share.
_WHOLE_WORK = 1 << 39
# The most pairs and triples whose bits are tallied within a draw, and pairs across draws.
MOST_TUPLES = {2: 1 << 20, 3: 200_000}
_MOST_ACROSS_DRAWS = 1 << 14


def choose_tuples(columns: Array, size: int, most: int) -> Ints:
    """All the sets of `size` columns or, if they are too many, neighbours and others at random."""
    count = len(columns)
    if math.comb(count, size) <= most:
        places = itertools.chain.from_iterable(itertools.combinations(range(count), size))
        return np.asarray(columns, np.int64)[np.fromiter(places, np.intp).reshape(-1, size)]
    firsts = np.unique(np.linspace(0, count - 1, most // 2 + 1).round().astype(np.intp))
    neighbours = (firsts[:, None] + np.arange(size)) % count
    others = np.random.default_rng(0).integers(count, size=(2 * most, size))
    chosen = np.sort(np.vstack([neighbours, others]))
    chosen = chosen[(np.diff(chosen) > 0).all(axis=1)]
    _, first_seen = np.unique(chosen @ count ** np.arange(size), return_index=True)
    return np.asarray(columns[chosen[np.sort(first_seen)[:most]]], np.int64)


def _noun_of(tuples: Ints) -> str:
    return "pairs" if tuples.shape[1] == 2 else "triples"


def sampled(what: str, tuples: Ints, columns: int) -> Iterator[str]:
    """A note for the report, if `tuples` are only some of those that the columns give."""
    total = math.comb(columns, tuples.shape[1])
    if len(tuples) < total:
        yield (
            f"{what} took {len(tuples):,} of the {total:,} {_noun_of(tuples)} of numbers: "
            "neighbours, and others at random."
        )


class JointCounts:
    """A contingency table for each tuple, with 2^`bits` classes of rank on each axis."""

    def __init__(self, tuples: Ints, bits: int) -> None:
        self.tuples, self.bits, self.label = tuples, bits, _noun_of(tuples)
        self.counts = np.zeros((len(tuples), 1 << bits * tuples.shape[1]), np.int64)
        self.n = 0

    def add(self, ranks: Array) -> None:
        _tally_tables(ranks, self.tuples, self.bits, self.counts)
        self.n += ranks.shape[1]

    def tables(self, bits: int) -> Array:
        """The tables, with the classes joined down to 2^`bits` on each axis."""
        size = self.tuples.shape[1]
        split = self.counts.reshape(-1, *(1 << bits, 1 << self.bits - bits) * size)
        return np.asarray(split.sum(axis=tuple(range(2, 2 * size + 1, 2))))


class OddCounts:
    """For each tuple and each choice of one bit from each column, how often their sum is odd.

    Choice c takes from the last column the bit c & 1, from the one before (c >> 1) & 1, and so on.
    """

    def __init__(self, tuples: Ints) -> None:
        self.tuples, self.label = tuples, _noun_of(tuples)
        self.counts = np.zeros((len(tuples), 1 << tuples.shape[1]), np.int64)
        # How often each bit of each column was set.
        self.ones: Any = 0
        self.n = self.offered = 0

    def add(self, planes: NDArray[np.uint64], draws_in_word: int = WORD) -> None:
        whole = _WHOLE_WORK / max(self.counts.size, 1)
        words = math.ceil(planes.shape[2] * min(1.0, math.sqrt(whole / max(self.offered, 1))))
        self.offered += planes.shape[2] * draws_in_word
        planes = np.ascontiguousarray(planes[:, :, :words])
        _tally_odd(planes, self.tuples, self.counts)
        self.ones = self.ones + np.bitwise_count(planes).sum(axis=2, dtype=np.int64)
        self.n += words * draws_in_word

    def place(self, index: int) -> tuple[list[int], list[int]]:
        """The columns and their bits, from a place in the flattened counts."""
        row, choice = divmod(index, self.counts.shape[1])
        columns = self.tuples[row].tolist()
        return columns, [choice >> shift & 1 for shift in reversed(range(len(columns)))]


class LaggedOddCounts(OddCounts):
    """Odd sums of one column in a draw and one in a later draw. No draw is in two pairs.

    The later draw's columns are numbered on from the earlier one's. A lag of 0 stands for half a
    block, at which a sampler that mirrors or reuses its batch gives itself away.
    """

    def __init__(self, pairs: Ints, columns: int, lag: int) -> None:
        super().__init__(pairs + np.array([0, columns]))
        self.lag, self.label = lag, f"{lag} apart" if lag else "half a batch apart"

    def add(self, planes: NDArray[np.uint64], draws_in_word: int = WORD) -> None:
        if not self.lag:
            half = planes.shape[2] // 2
            super().add(np.vstack([planes[:, :, :half], planes[:, :, half : 2 * half]]))
            return
        earlier = np.uint64((2**WORD - 1) // (2**self.lag + 1))
        super().add(np.vstack([planes, planes >> np.uint64(self.lag)]) & earlier, WORD // 2)


def lagged_tallies(columns: int, crossed: Array) -> list[LaggedOddCounts]:
    """Each column with itself at several lags, and the `crossed` with each other at lag 1."""
    itself = np.repeat(np.arange(columns)[:, None], 2, axis=1)
    pairs = choose_tuples(crossed, 2, _MOST_ACROSS_DRAWS // 2)
    tallies = [LaggedOddCounts(np.vstack([itself, pairs, pairs[:, ::-1]]), columns, 1)]
    return tallies + [LaggedOddCounts(itself, columns, lag) for lag in (2, 4, 0)]


@kernel
def _tally_tables(ranks: Any, tuples: Any, bits: int, counts: Any) -> None:
    drop, shift = np.uint8(8 - bits), np.uint16(bits)
    cells = np.empty(ranks.shape[1], np.uint16)
    for t in range(len(tuples)):
        for i in range(len(cells)):
            cells[i] = 0
        for column in tuples[t]:
            for i in range(len(cells)):
                cells[i] = cells[i] << shift | ranks[column, i] >> drop
        for i in range(len(cells)):
            counts[t, cells[i]] += 1


@kernel
def _tally_odd(planes: Any, tuples: Any, counts: Any) -> None:
    size = tuples.shape[1]
    for t in range(len(tuples)):
        first, second, last = tuples[t, 0], tuples[t, size - 2], tuples[t, size - 1]
        # A pair has no third column, so its part is masked out.
        mask = np.uint64(0) if size == 2 else ~np.uint64(0)
        for bit in range(size - 1):
            both_upper = upper_outer = outer_upper = both_outer = 0
            for w in range(planes.shape[2]):
                third = planes[first, bit, w] & mask
                upper, outer = planes[second, 0, w] ^ third, planes[second, 1, w] ^ third
                both_upper += popcount(upper ^ planes[last, 0, w])
                upper_outer += popcount(upper ^ planes[last, 1, w])
                outer_upper += popcount(outer ^ planes[last, 0, w])
                both_outer += popcount(outer ^ planes[last, 1, w])
            counts[t, 4 * bit] += both_upper
            counts[t, 4 * bit + 1] += upper_outer
            counts[t, 4 * bit + 2] += outer_upper
            counts[t, 4 * bit + 3] += both_outer
