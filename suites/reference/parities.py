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
from rngharness.suites.sampler_toolkit import column_tuples
from rngharness.suites.sampler_toolkit.column_tuples import OddCounts, choose_tuples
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
        entries, *derived = stream.joint
        tallies: list[Sequence[OddCounts]] = []
        self._notes: list[str] = []
        for size, most in column_tuples.MOST_TUPLES.items():
            chosen = [choose_tuples(entries, size, most)]
            chosen += [choose_tuples(group, size, _MOST_DERIVED[size]) for group in derived]
            self._notes += column_tuples.sampled(self.name, chosen[0], len(entries))
            if len(tuples := np.vstack(chosen)):
                tallies.append([OddCounts(tuples), OddCounts(tuples)])
        lagged = [column_tuples.lagged_tallies(self.columns.count, entries) for _ in range(2)]
        self._tallies = {both[0].label: both for both in (*tallies, *zip(*lagged, strict=True))}

    def take(self, side: int, draws: CodedDraws) -> None:
        for both in self._tallies.values():
            both[side].add(draws.planes)

    def measure(self) -> Measurements:
        for label, both in self._tallies.items():
            tallies = [
                self.tally(one.n - one.counts, self.doubt_of(side, one.tuples), one.n)
                for side, one in enumerate(both)
            ]
            yield self.judged(label, tallies)
            if label == "pairs":
                yield self.judged(_BOTH_HIGH, [self._both_high(*side) for side in enumerate(both)])

    def _both_high(self, side: int, pairs: OddCounts) -> Tally:
        """For rare events, such as two items in a subset, this says more than the sum does."""
        high = pairs.ones[pairs.tuples, UPPER].sum(axis=1) if pairs.n else 0
        both = (high - pairs.counts[:, 0]) // 2
        return self.tally(both[:, None], self.doubt_of(side, pairs.tuples), pairs.n)

    def finding(self, label: str, found: Difference) -> Finding:
        if label == _BOTH_HIGH:
            names = self.columns.names(self._tallies["pairs"][0].tuples[found.index])
            return told("dependence", f"{listed(names)} are both high", found, quantities=names)
        tally = self._tallies[label][0]
        columns, bits = tally.place(found.index)
        names = self.columns.names(columns)
        if not isinstance(tally, column_tuples.LaggedOddCounts):
            return told("dependence", even_sum_named(names, bits), found, quantities=names)
        event = even_sum_named([f"{names[0]} in one", f"{names[1]} in the other"], bits)
        return told("dependence", f"for draws {label}, {event}", found, quantities=names)

    def cautions(self) -> list[str]:
        return self._notes

    def exhibits(self) -> Iterator[Exhibit]:
        if "pairs" in self.explained:
            yield self.pair_plot(self._tallies["pairs"][0].place(self.found["pairs"].index)[0])
