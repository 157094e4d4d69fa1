"""The Hamming weights of words and of longer stretches: are they binomial, and independent?"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import binomial_two_sided, least_of
from rngharness.suites.empirical.fields import WordTest
from rngharness.suites.empirical.weights import Weights, WeightTable, describe_weights, weigh
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.narrow_words import NarrowWords
from rngharness.suites.generator_toolkit.share import light_share, share

_GROUP = 8
_SCALES = 4
# How many earlier weights may tell of the next.
_HISTORY = 12
_HALF = np.arange(1 << _HISTORY // 2)
_HADAMARD = 1.0 - 2 * (np.bitwise_count(_HALF[:, None] & _HALF) & 1)


@kernel
def _sum_groups(weights: Any, sums: Any) -> None:
    for i in range(len(sums)):
        total = 0
        for j in range(_GROUP):
            total += weights[i * _GROUP + j]
        sums[i] = total


def _bits_at_each_scale(width: int) -> list[int]:
    return [width * _GROUP**scale for scale in range(_SCALES)]


def _weights_at_each_scale(values: Array) -> Iterator[Weights]:
    """The weights of single words, then of 8, 64 and 512 words."""
    weights = weigh(values)
    for _ in range(_SCALES):
        yield weights
        sums = np.empty(len(weights) // _GROUP, np.int32)
        _sum_groups(weights, sums)
        weights = sums


@register_test
class HammingWeights(WordTest):
    """Bytes, words, or stretches of up to 512 words, with too many or too few bits set.

    A chi-square test of Hamming weights, like TestU01's `sstring_HammingWeight`.

    References
    ----------
    L'Ecuyer, P. and Simard, R. (2007). TestU01: A C library for empirical testing of random number
        generators. ACM Transactions on Mathematical Software 33(4), article 22.
    """

    name = "hamming_weights"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._tables = {bits: WeightTable(bits) for bits in _bits_at_each_scale(self.packing.width)}
        plain = [narrow for narrow in NarrowWords.of(stream) if not narrow.high_first_in]
        self._narrow = {narrow: WeightTable(narrow.width) for narrow in plain}

    def update(self, block: Block) -> None:
        values = self.packing.view(block.words)
        scales = _weights_at_each_scale(values[: light_share(block, 1 << 19, len(values))])
        for table, weights in zip(self._tables.values(), scales, strict=True):
            table.add(weights)
        words = block.words[: light_share(block, 1 << 13, len(block.words))]
        for narrow, table in self._narrow.items():
            table.add(weigh(narrow.view(words)))

    def measure(self) -> Measurements:
        tables = self._tables | {narrow.width: table for narrow, table in self._narrow.items()}
        for bits, table in tables.items():
            yield table.measure(f"stretches of {bits:,} bits", self.stream.lane_bits)

    def explain(self, measurement: Measurement) -> Finding:
        text = describe_weights(measurement, measurement.label.capitalize())
        return Finding("weights", text, {"bits": measurement.parameters["bits"]}, impact.SUBTLE)


@kernel
def _sum_by_history(weights: Any, mean: int, history: int, sums: Any) -> int:
    """Add each weight's excess to the cell of its history: a bit for each heavy predecessor."""
    for weight in weights:
        sums[np.uint64(history)] += weight - mean
        history = (2 * history + (weight > mean)) & ((1 << _HISTORY) - 1)
    return history


class _WeightHistory:
    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.n = self.history = 0
        self.sums = np.zeros(1 << _HISTORY, np.int64)

    def add(self, weights: Weights) -> None:
        self.history = _sum_by_history(weights, self.bits // 2, self.history, self.sums)
        self.n += len(weights)

    def measure(self, label: str) -> Measurement:
        """The Walsh-Hadamard transform gives, for each set of predecessors, the sum of the excesses
        with a sign that the past decides. An excess is symmetric, so each sum is exactly
        binomial."""
        signed = (_HADAMARD @ self.sums.reshape(len(_HALF), -1) @ _HADAMARD).ravel()
        pattern = 1 + int(np.abs(signed[1:]).argmax())
        trials = self.n * self.bits
        p = binomial_two_sided(trials // 2 + signed[pattern], trials, 0.5)
        facts = {"bits": self.bits, "back": [i + 1 for i in range(_HISTORY) if pattern >> i & 1]}
        z = 2 * signed[pattern] / math.sqrt(trials)
        return Measurement(label, z, least_of(p, len(signed) - 1), self.n, facts)


@register_test
class HammingDependence(WordTest):
    """A word, or a stretch of words, whose weight can be told from the weights before it.

    A variant of Blackman and Vigna's test, with two classes of weight where theirs has three, so
    that each statistic is exactly binomial.

    References
    ----------
    Blackman, D. and Vigna, S. (2022). A new test for Hamming-weight dependencies. ACM Transactions
        on Modeling and Computer Simulation 32(3), article 19.
    """

    name = "hamming_dependence"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._scales = [_WeightHistory(bits) for bits in _bits_at_each_scale(self.packing.width)]
        self._narrow = {narrow: _WeightHistory(narrow.width) for narrow in NarrowWords.of(stream)}

    def update(self, block: Block) -> None:
        values = self.packing.view(block.words)
        scales = _weights_at_each_scale(values[: share(block, 1 << 21, len(values))])
        for scale, weights in zip(self._scales, scales, strict=True):
            scale.add(weights)
        words = block.words[: share(block, 1 << 14, len(block.words))]
        for narrow, history in self._narrow.items():
            history.add(weigh(narrow.view(words)))

    def measure(self) -> Measurements:
        scales = {f"stretches of {scale.bits:,} bits": scale for scale in self._scales}
        scales |= {narrow.noun: history for narrow, history in self._narrow.items()}
        for label, scale in scales.items():
            least = 2 * _HISTORY
            if scale.n < least:
                yield self.needs_bits(label, least * scale.bits)
            else:
                yield scale.measure(label)

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        back = ", ".join(map(str, facts["back"]))
        if facts["bits"] < self.packing.width:
            subject, others = f"Among {measurement.label}, how many of a word's bits", "words"
        else:
            subject, others = f"How many of {facts['bits']:,} successive bits", "stretches"
        text = (
            f"{subject} are set depends on how many were in the {others} {back} before "
            f"({abs(measurement.statistic):.1f} standard errors)."
        )
        found = {"bits": facts["bits"], "lags": facts["back"]}
        return Finding("weights", text, found, impact.SUBTLE)
