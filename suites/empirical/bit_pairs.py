"""Every bit against every other bit of the same and the next two 64-bit words."""

from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import read_only
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import binomial_two_sided, least_of
from rngharness.suites.empirical.fields import WordTest
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.bit_counts import count_bits
from rngharness.suites.generator_toolkit.share import RoundRobin, light_share
from rngharness.suites.generator_toolkit.tables import share_of_time

_LABEL = "most dependent pair"
_REACH = 2
_LEAST_WORDS = 64
# Each word lag with each rotation; within one word, rotations past half way add nothing.
_OFFSETS = [(0, turn) for turn in range(1, 33)]
_OFFSETS += [(lag, turn) for lag in range(1, _REACH + 1) for turn in range(64)]


@kernel
def _xor_rotated(earlier: Any, later: Any, turn: int, out: Any) -> None:
    right, left = np.uint64(turn), np.uint64(-turn & 63)
    for i in range(len(out)):
        out[i] = earlier[i] ^ (later[i] >> right | later[i] << left)


@register_test
class BitPairs(WordTest):
    """Two bits, in one word or in nearby ones, that agree too often or too seldom.

    Our own design. It is an autocorrelation test on bits, like TestU01's `sstring_AutoCor`, but
    with a binomial test for each pair of positions and a Bonferroni correction.

    References
    ----------
    L'Ecuyer, P. and Simard, R. (2007). TestU01: A C library for empirical testing of random number
        generators. ACM Transactions on Mathematical Software 33(4), article 22.
    """

    name = "bit_pairs"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._differences = np.zeros((len(_OFFSETS), 64), np.int64)
        self._n = np.zeros(len(_OFFSETS), np.int64)
        self._variants = RoundRobin(range(len(_OFFSETS)), 1 << 11, light_share)

    def update(self, block: Block) -> None:
        words = block.words
        if len(words) < _LEAST_WORDS:
            return
        offsets, count = self._variants.turn(block, len(words) - _REACH)
        mixed = np.empty(count, np.uint64)
        view = read_only(mixed)
        for offset in offsets:
            lag, turn = _OFFSETS[offset]
            _xor_rotated(words, words[lag:], turn, mixed)
            count_bits(view, self._differences[offset])
        self._n[offsets] += count

    def measure(self) -> Measurements:
        if not self._n.all():
            yield self.needs_bits(_LABEL, _LEAST_WORDS * 64)
            return
        excess = np.abs(2 * self._differences - self._n[:, None]) / np.sqrt(self._n[:, None])
        offset, bit = divmod(int(excess.argmax()), 64)
        n, differ = int(self._n[offset]), int(self._differences[offset, bit])
        lag, turn = _OFFSETS[offset]
        p = least_of(binomial_two_sided(differ, n, 0.5), excess.size)
        facts = {"places": sorted([bit, 64 * lag + (bit + turn) % 64])}
        yield Measurement(_LABEL, 1 - differ / n, p, n, facts)

    def explain(self, measurement: Measurement) -> Finding:
        packing, places = self.packing, measurement.parameters["places"]
        (word, first), (later, second) = (divmod(place, packing.width) for place in places)
        which = "the same one" if later == word else f"the one {later - word} later"
        text = (
            f"Among {packing.noun}, bit {first - packing.lowest} agrees with bit "
            f"{second - packing.lowest} of {which} {share_of_time(measurement.statistic, 0.5)} "
            "of the time."
        )
        return Finding("bit_pair", text, harm=impact.BITS)
