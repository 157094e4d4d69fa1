"""Linear relations among successive words modulo 3.

3 divides 2^w - 1 for every even width w, so a rotation only doubles or keeps a word's residue, and
a sum disturbs it only by its carry: generators made of these two are nearly linear here.
"""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import inlined, kernel, popcount
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import least_of
from rngharness.suites.empirical.fields import Packing, WordTest
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.narrow_words import NarrowWords
from rngharness.suites.generator_toolkit.share import share
from rngharness.suites.generator_toolkit.tables import needs

_RUN = "sums of up to nine successive words"
_TRIPLE = "sums of three words"
_LONGEST_LAG = 128
# The search for triples takes milliseconds, which a plainer fault should not wait for.
_TRIPLES_FROM = 1 << 21
_SPAN = 9
_CELLS = 3**_SPAN
# From here the skewness of the terms raises the tail by less than the factor of 2 allowed for.
_LEAST_WORDS = 4096
_LEAST_NARROW_WORDS = 1 << 17


def _count_windows(values: Any, table: Any) -> None:
    """Count each window of residues as a number in base 3, the latest word last."""
    _slide_window(values, np.zeros(_SPAN + len(values), np.uint8), table)


@kernel
def _slide_window(values: Any, residues: Any, table: Any) -> None:
    for i in range(len(values)):
        residues[_SPAN + i] = np.uint64(values[i]) % np.uint64(3)
    window = 0
    for i in range(len(values)):
        window = 3 * window + (np.int64(residues[_SPAN + i]) - _CELLS * np.int64(residues[i]))
        table[np.uint64(window)] += i >= _SPAN - 1


def _p_value(power: float, sums: int) -> float:
    """Each of a sum's values holds a word that no earlier one did, so the cube roots of 1 that
    they stand for are independent, and the power of their total is exponential."""
    return least_of(2 * math.exp(-power), sums)


def _triple_powers(planes: Array) -> Floats:
    """The power of x[n] +- x[n-r] +- x[n-s], by r, its sign, s and its sign.

    `planes[lag, k]` has a bit for each n at which x[n - lag] has the residue k.
    """
    lags, _, words = planes.shape
    pairs = np.zeros((lags, 2, 3, words), np.uint64)
    for minus, a, b in itertools.product(range(2), range(3), range(3)):
        pairs[:, minus, (a + (1 + minus) * b) % 3] |= planes[0, a] & planes[:, b]
    powers = np.zeros((lags, 2, lags, 2))
    _fill_powers(pairs, planes, powers)
    return powers


@kernel
def _fill_powers(pairs: Any, planes: Any, powers: Any) -> None:
    """`pairs[r]` has the planes of x[n] + x[n-r], and those of the difference."""
    lags, _, words = planes.shape
    for r in range(1, lags):
        for minus in range(2):
            for s in range(r + 1, lags):
                # How often adding x[n-s] gives the residues 0 and 1, and how often taking it does.
                sum0 = sum1 = difference0 = difference1 = 0
                for i in range(words):
                    a0, a1, a2 = pairs[r, minus, 0, i], pairs[r, minus, 1, i], pairs[r, minus, 2, i]
                    b0, b1, b2 = planes[s, 0, i], planes[s, 1, i], planes[s, 2, i]
                    sum0 += popcount(a0 & b0 | a1 & b2 | a2 & b1)
                    sum1 += popcount(a0 & b1 | a1 & b0 | a2 & b2)
                    difference0 += popcount(a0 & b0 | a1 & b1 | a2 & b2)
                    difference1 += popcount(a0 & b2 | a1 & b0 | a2 & b1)
                powers[r, minus, s, 0] = _power(sum0, sum1, 64 * words)
                powers[r, minus, s, 1] = _power(difference0, difference1, 64 * words)


@inlined
def _power(zeros: int, ones: int, n: int) -> float:
    twos = n - zeros - ones
    return ((zeros - ones) * (zeros - twos) + (ones - twos) * (ones - twos)) / n


def _best_triple(values: Array) -> Measurement:
    has_residue = values % 3 == np.arange(3, dtype=values.dtype)[:, None]
    lagged = np.lib.stride_tricks.sliding_window_view(has_residue, _LEAST_WORDS, axis=1)[:, ::-1]
    planes = np.ascontiguousarray(np.packbits(lagged.swapaxes(0, 1), axis=2))
    powers = _triple_powers(planes.view(np.uint64))
    r, r_sign, s, s_sign = map(int, np.unravel_index(powers.argmax(), powers.shape))
    terms = {"lags": [r, s], "signs": ["+-"[r_sign], "+-"[s_sign]]}
    best = float(powers.max())
    return Measurement(_TRIPLE, best, _p_value(best, powers.size // 2), _LEAST_WORDS, terms)


class _Sums:
    """The counts and the search for one way of reading words."""

    def __init__(self, words: Packing | NarrowWords, whole_until: int) -> None:
        self.words = words
        self._whole_until = whole_until
        self._suffix = f", in {words.noun}" if isinstance(words, NarrowWords) else ""
        # A short run is spared the cost of the narrow words' transforms.
        self._least = _LEAST_NARROW_WORDS if self._suffix else _LEAST_WORDS
        self._table = np.zeros(_CELLS, np.int64)
        self._window: Array | None = None
        self._triple: Measurement | None = None

    def update(self, block: Block) -> None:
        words = block.words
        taken = share(block, self._whole_until, len(words))
        _count_windows(self.words.view(words[:taken]), self._table)
        wanted = (_LEAST_WORDS + _LONGEST_LAG) * self.words.width // 64
        if self._window is None and len(words) >= wanted:
            self._window = self.words.view(words[:wanted]).copy()

    def search_triples(self) -> None:
        if self._triple is None and self._window is not None:
            self._triple = _best_triple(self._window)

    def measure(self, lane_bits: int) -> Measurements:
        values_each = self.words.width / lane_bits
        n = int(self._table.sum())
        run, triple = _RUN + self._suffix, _TRIPLE + self._suffix
        if n >= self._least:
            yield self._told(self._best_run(n))
        else:
            yield needs(run, 1.025 * self._least * values_each)
        if self._triple:
            yield self._told(self._triple)
        else:
            yield needs(triple, 4 * _LEAST_WORDS * values_each)

    def _told(self, result: Measurement) -> Measurement:
        facts = {**result.parameters, "width": self.words.width, "words": self.words.noun}
        return replace(result, label=result.label + self._suffix, parameters=facts)

    def _best_run(self, n: int) -> Measurement:
        power = np.abs(_centred_transform(self._table, self.words.width)) ** 2 / n
        power.flat[0] = 0
        oldest_first = np.unravel_index(power.argmax(), power.shape)
        latest, *earlier = np.trim_zeros([int(c) for c in reversed(oldest_first)]) or [1]
        terms = {
            "lags": [lag for lag, c in enumerate(earlier, 1) if c],
            "signs": ["+" if c == latest else "-" for c in earlier if c],
        }
        # A sum and its negative are one.
        return Measurement(_RUN, power.max(), _p_value(power.max(), _CELLS // 2), n, terms)


def _centred_transform(table: Array, width: int) -> Array:
    """The Fourier transform of the counts, with each word's cube root of 1 less its mean.

    The mean is 2^-width, since one more word has the residue 0 than has either of the others.
    """
    mean = 2.0**-width
    roots = (np.exp(2j * np.pi * np.arange(3) / 3) - mean) / math.sqrt(1 - mean * mean)
    basis = np.array([np.ones(3), roots, roots.conj()])
    for _ in range(_SPAN):
        table = (basis @ table.reshape(3, -1)).T
    return table.reshape((3,) * _SPAN)


@register_test
class Mod3(WordTest):
    """A sum of nearby words that favours one remainder modulo 3.

    SmokeRand, after gjrand, counts the residues of nine successive words. The Fourier transform of
    those counts and the search for triples are our own.

    References
    ----------
    Voskov, A. L. SmokeRand, test `mod3`. https://github.com/alvoskov/SmokeRand
    """

    name = "mod3"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._sums = [_Sums(self.packing, 1 << 17)]
        self._sums += [_Sums(narrow, 1 << 14) for narrow in NarrowWords.of(stream)]

    def update(self, block: Block) -> None:
        for sums in self._sums:
            sums.update(block)
        if block.start >= _TRIPLES_FROM:
            self.finish()

    def finish(self) -> None:
        for sums in self._sums:
            sums.search_triples()

    def measure(self) -> Measurements:
        for sums in self._sums:
            yield from sums.measure(self.stream.lane_bits)

    def explain(self, measurement: Measurement) -> Finding:
        facts = dict(measurement.parameters)
        terms = "".join(map(" {} x[n-{}]".format, facts["signs"], facts["lags"]))
        text = (
            f"Among {facts.pop('words')}, x[n]{terms} favours one remainder on division by 3, "
            "as in generators made of additions and rotations."
        )
        return Finding("mod3", text, facts, impact.SUBTLE)
