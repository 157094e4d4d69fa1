"""The number of set bits in a word, and in longer stretches, against the binomial distribution."""

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.suites.empirical.fields import WordTest
from rngharness.suites.empirical.weights import (
    WeightTable,
    bits_at_each_scale,
    describe_weights,
    weigh,
    weights_at_each_scale,
)
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.narrow_words import NarrowWords
from rngharness.suites.generator_toolkit.share import light_share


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
        self._tables = {bits: WeightTable(bits) for bits in bits_at_each_scale(self.packing.width)}
        plain = [narrow for narrow in NarrowWords.of(stream) if not narrow.high_first_in]
        self._narrow = {narrow: WeightTable(narrow.width) for narrow in plain}

    def update(self, block: Block) -> None:
        values = self.packing.view(block.words)
        scales = weights_at_each_scale(values[: light_share(block, 1 << 19, len(values))])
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
