"""The XOR of words at fixed distances should look like one more random word."""

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import read_only
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import binomial_two_sided, least_of
from rngharness.suites.empirical.fields import WordTest
from rngharness.suites.empirical.weights import WeightTable, describe_weights, weigh
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.bit_counts import count_bits
from rngharness.suites.generator_toolkit.share import RoundRobin, share
from rngharness.suites.generator_toolkit.tables import share_of_time

# Counters a power of two apart differ in few bits, which a weak hash fails to hide.
_LAGS = (
    *((lag,) for lag in (1, 2, 3, 4, 5, 6, 7)),
    *((1 << power,) for power in range(3, 19)),
    (1, 2),
    (1, 2, 3),
)
_NEIGHBOURS = "x[n] xor x[n-1] of 64-bit words"


class _Xor:
    """Each XOR brings in a word that no earlier one held, so they are independent and uniform."""

    def __init__(self, lags: tuple[int, ...], width: int) -> None:
        self.lags = lags
        self.label = " xor ".join(["x[n]", *(f"x[n-{lag}]" for lag in lags)])
        self.weights = WeightTable(width)
        self.ones = np.zeros(64, np.int64)
        self.n = 0


@register_test
class XorWeights(WordTest):
    """Words near each other, or a power of two apart, that differ in too few or too many bits.

    SmokeRand tests the Hamming weights of XORed neighbours. This takes the idea to longer lags and
    to single bits.

    References
    ----------
    Voskov, A. L. SmokeRand, test `hamming_distr`. https://github.com/alvoskov/SmokeRand
    """

    name = "xor_weights"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._xors = [_Xor(lags, self.packing.width) for lags in _LAGS]
        self._variants = RoundRobin(self._xors, 1 << 14)
        # A hash of a counter is weakest between neighbours, whatever width its words are read at.
        self._neighbours = WeightTable(64) if stream.fills_words else None

    def update(self, block: Block) -> None:
        if self._neighbours:
            words = block.words[: share(block, 1 << 18, len(block.words))]
            self._neighbours.add(weigh(read_only(words[1:] ^ words[:-1])))
        values = self.packing.view(block.words)
        xors, most = self._variants.turn(block, len(values))
        for xor in xors:
            span = xor.lags[-1]
            count = min(most, len(values) - span) & ~1
            if count <= 0:
                continue
            mixed = values[span : span + count]
            for lag in xor.lags:
                mixed = read_only(mixed ^ values[span - lag : span - lag + count])
            xor.weights.add(weigh(mixed))
            count_bits(mixed.view(np.uint64), xor.ones)
            xor.n += count

    def measure(self) -> Measurements:
        if self._neighbours:
            yield self._neighbours.measure(_NEIGHBOURS, self.stream.lane_bits)
        width = self.packing.width
        for xor in self._xors:
            if xor.n == 0:
                yield self.needs_bits(xor.label, 4 * max(xor.lags[-1], 16) * width)
                continue
            yield xor.weights.measure(xor.label, self.stream.lane_bits)
            ones = xor.ones.reshape(-1, width).sum(axis=0)[self.packing.lowest :]
            bit = int(np.abs(2 * ones - xor.n).argmax())
            p = least_of(binomial_two_sided(ones[bit], xor.n, 0.5), len(ones))
            facts = {"bit": bit, "of": xor.label}
            yield Measurement(f"{xor.label}, worst bit", ones[bit] / xor.n, p, xor.n, facts)

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        is_plain = self.packing.native or measurement.label == _NEIGHBOURS
        of = "" if is_plain else f" (x being {self.packing.noun})"
        if "bit" in facts:
            rate = share_of_time(measurement.statistic, 0.5)
            text = f"Bit {facts['bit']} of {facts['of']}{of} is set {rate} of the time."
        else:
            text = describe_weights(measurement, f"The words {measurement.label}{of}")
        return Finding("xor", text, harm=impact.SUBTLE)
