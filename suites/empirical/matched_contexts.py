"""Where the same bits come again, what comes next should not."""

import math
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.e_values import most_uneven_row, p_value_of
from rngharness.suites.empirical.contexts import Matcher, Shape, anchor_bits, gather
from rngharness.suites.empirical.fields import Packing, WordTest
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.tables import how_often

# The width of the words, how many of them, and how many bits from the top or bottom of each.
_EITHER_END = (
    (8, 8, 3),
    (16, 2, 12),
    (16, 4, 6),
    (16, 4, 8),
    (16, 6, 5),
    (16, 8, 3),
    (32, 2, 16),
    (32, 3, 10),
    (32, 4, 6),
    (64, 3, 8),
)
_SHAPES = (
    Shape(32, 1, top=32),
    *(Shape(width, count, top=bits) for width, count, bits in _EITHER_END),
    *(Shape(width, count, low=bits) for width, count, bits in _EITHER_END),
    Shape(16, 4, top=3, low=4),
    Shape(32, 2, top=8, low=8),
)
_LEAST_PAIRS = 16
# So few values hold no pair, and a plainer fault should not wait for the kernels to compile.
_FIRST_VALUE = 1 << 12


def _shapes_for(stream: Stream, own: Packing) -> list[Shape]:
    """Raw bytes may hide words of any width. Values that were filled in have only their top."""
    if not own.native or stream.fills_words:
        return list(_SHAPES)
    return [shape for shape in _SHAPES if shape.width == own.width and not shape.low]


@register_test
class MatchedContexts(WordTest):
    """Distant places that agree in some bits of a few words, and then in more than they should.

    A context that gives away much of a generator's state goes with similar neighbours each time
    that it occurs. This finds small states and slow mixing, whatever the recurrence. The design is
    our own, and its p-values come from e-values.

    References
    ----------
    Robbins, H. (1970). Statistical methods related to the law of the iterated logarithm. The Annals
        of Mathematical Statistics 41(5), 1397-1409.
    Vovk, V. and Wang, R. (2021). E-values: calibration, combination and applications. The Annals of
        Statistics 49(3), 1736-1754.
    """

    name = "matched_contexts"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._matchers = [Matcher(shape) for shape in _shapes_for(stream, self.packing)]
        self._seen = 0

    def update(self, block: Block) -> None:
        self._seen += 2 * len(block.words)
        if block.start < _FIRST_VALUE or not len(block.words):
            return
        lows, tops = gather(block.words, self._seen)
        for matcher in self._matchers:
            matcher.take(*(lows if matcher.shape.low else tops), self._seen)

    def measure(self) -> Measurements:
        for matcher in self._matchers:
            shape = matcher.shape
            # A quarter of the anchored places, at the least, are followed.
            pairs_to_come = _LEAST_PAIRS * 8 << shape.bits + anchor_bits(0)
            least = shape.stride * math.sqrt(pairs_to_come)
            if self._seen < least:
                yield self.needs_bits(str(shape), least * 32)
                continue
            log_e, row = most_uneven_row(matcher.counts.reshape(-1, 256))
            facts = _facts(matcher, row)
            yield Measurement(str(shape), log_e, p_value_of(log_e), matcher.pairs, facts)

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        offset = facts["offset"]
        word = f"the word {abs(offset)} {'before' if offset < 0 else 'after'} them"
        word = {1: "the next word", -1: "the word before them"}.get(offset, word)
        relation = "XORs" if facts["operation"] == "xor" else "differences"
        text = (
            f"Where {measurement.label} come again, {facts['bits']} of {word} are related to what "
            f"they were the last time: in {measurement.n:,} such pairs of places, {relation} of "
            f"{facts['worst_value']} {how_often(facts['worst_ratio'])}. A few outputs give away "
            "much of the state."
        )
        facts = {"context": measurement.label, "pairs": measurement.n, **facts}
        return Finding("context", text, facts, impact.SUBTLE)


def _facts(matcher: Matcher, row: int) -> dict[str, Any]:
    """The facts of one row of counts. `offset` counts words from the context's nearer end."""
    shape = matcher.shape
    side, byte, operation = map(int, np.unravel_index(row, matcher.counts.shape[:3]))
    word, shift = divmod(32 * (shape.first + shape.neighbours[side]) + 8 * byte, shape.width)
    counts, expected = matcher.counts[side, byte, operation], max(matcher.pairs, 1) / 256
    value = int(np.abs(counts - expected).argmax())
    return {
        "width": shape.width,
        "offset": word if word < 0 else word - shape.count + 1,
        "bits": f"bits {shift} to {shift + 7}",
        "operation": ("xor", "difference")[operation],
        "worst_value": value,
        "worst_ratio": float(counts[value] / expected),
    }
