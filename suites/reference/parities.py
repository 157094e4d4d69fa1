"""Sums of the leading bits of many pairs and triples, against the reference's."""

from collections.abc import Iterator, Sequence

import numpy as np

from rngharness.contracts.reference import CodedDraws, ReferenceHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurements
from rngharness.core.units import listed
from rngharness.stats.objects.ranks import UPPER
from rngharness.stats.reference.fisher import Difference, Tally
from rngharness.suites.reference.base import ReferenceTest, told
from rngharness.suites.sampler_toolkit.column_tuples import (
    MOST_TUPLES,
    LaggedOddCounts,
    OddCounts,
    choose_tuples,
    lagged_tallies,
    noun_of,
    sampled,
)
from rngharness.suites.sampler_toolkit.object_words import even_sum_named

_MOST_DERIVED = {2: 1 << 20, 3: 1 << 14}
_BOTH_HIGH = "pairs, both high"


@register_test
class ReferenceBits(ReferenceTest):
    """Every pair and up to 200,000 triples of a draw's numbers, and pairs from nearby draws.

    The statistics of the binary expansion test, compared by Fisher's exact test with a Bonferroni
    correction. It finds one bad pair among many.

    References
    ----------
    Zhang, K. (2019). BET on independence. Journal of the American Statistical Association
        114(528), 1620-1637.
    """

    name = "reference_bits"

    def __init__(self, stream: ReferenceHypothesis) -> None:
        super().__init__(stream)
        self._tallies: dict[str, Sequence[OddCounts]] = {}
        self._sampled: list[str | None] = []
        for size, most in MOST_TUPLES.items():
            entries, *derived = stream.joint
            chosen = [choose_tuples(entries, size, most)]
            chosen += [choose_tuples(group, size, _MOST_DERIVED[size]) for group in derived]
            self._sampled.append(sampled(self.name, chosen[0], len(stream.joint[0])))
            if len(tuples := np.vstack(chosen)):
                self._tallies[noun_of(tuples)] = [OddCounts(tuples), OddCounts(tuples)]
        lagged = [lagged_tallies(self.columns.count, stream.joint[0]) for _ in range(2)]
        self._tallies |= {both[0].apart: both for both in zip(*lagged, strict=True)}

    def take(self, side: int, draws: CodedDraws) -> None:
        for both in self._tallies.values():
            both[side].add(draws.planes)

    def measure(self) -> Measurements:
        for label, both in self._tallies.items():
            tallies = [
                self.tally(side, one.n - one.counts, self.doubt_of(side, one.tuples), one.n)
                for side, one in enumerate(both)
            ]
            yield self.judged(label, tallies)
            if label == "pairs":
                yield self.judged(_BOTH_HIGH, [self._both_high(*side) for side in enumerate(both)])

    def _both_high(self, side: int, pairs: OddCounts) -> Tally:
        """For rare events, such as two items in a subset, this says more than the sum does."""
        high = pairs.ones[pairs.tuples, UPPER].sum(axis=1) if pairs.n else 0
        both = (high - pairs.counts[:, 0]) // 2
        return self.tally(side, both[:, None], self.doubt_of(side, pairs.tuples), pairs.n)

    def finding(self, label: str, found: Difference) -> Finding:
        if label == _BOTH_HIGH:
            names = self.names(self._tallies["pairs"][0].tuples[found.index])
            return told("dependence", f"{listed(names)} are both high", found, quantities=names)
        tally = self._tallies[label][0]
        columns, bits = tally.place(found.index)
        names = self.names(columns)
        if not isinstance(tally, LaggedOddCounts):
            return told("dependence", even_sum_named(names, bits), found, quantities=names)
        event = even_sum_named([f"{names[0]} in one", f"{names[1]} in the other"], bits)
        return told("dependence", f"for draws {label}, {event}", found, quantities=names)

    def cautions(self) -> Iterator[str]:
        return filter(None, self._sampled)

    def exhibits(self) -> Iterator[Exhibit]:
        if "pairs" in self.explained:
            yield self.pair_plot(self._tallies["pairs"][0].place(self.found["pairs"].index)[0])
