"""Pairs and triples of a draw's numbers, in tables, against the reference's."""

from collections.abc import Iterator

import numpy as np

from rngharness.contracts.reference import CodedDraws, ReferenceHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurements, Skip
from rngharness.core.units import listed
from rngharness.stats.reference.fisher import Difference
from rngharness.suites.reference.base import NO_STAGE, ChosenCells, ReferenceTest, told
from rngharness.suites.sampler_toolkit.column_tuples import JointCounts, choose_tuples, sampled

_MOST_TABLES = 66
# For pairs and triples: the classes on each axis, as a power of two.
_BITS = {2: 3, 3: 2}


@register_test
class ReferenceTables(ReferenceTest):
    """A difference of any form in the joint distribution of pairs and triples.

    Fisher's exact test of the cell that differs most, with a Bonferroni correction; and of the
    cells in which the sampler had more, chosen on earlier draws (sample splitting).

    References
    ----------
    Fisher, R. A. (1935). The logic of inductive inference. Journal of the Royal Statistical
        Society 98(1), 39-82.
    """

    name = "reference_tables"

    def __init__(self, stream: ReferenceHypothesis) -> None:
        super().__init__(stream)
        self._tallies: dict[str, list[JointCounts]] = {}
        for size, bits in _BITS.items():
            tuples = np.vstack([choose_tuples(group, size, _MOST_TABLES) for group in stream.joint])
            if len(tuples):
                both = [JointCounts(tuples, bits) for _ in range(2)]
                self._tallies[both[0].label] = both
        self._chosen: dict[str, ChosenCells] = {}

    def choose(self) -> None:
        for label, (ours, theirs) in self._tallies.items():
            self._chosen[label] = ChosenCells(ours.counts, theirs.counts, self.sizes)

    def take(self, side: int, draws: CodedDraws) -> None:
        for both in self._tallies.values():
            both[side].add(draws.ranks)

    def measure(self) -> Measurements:
        for label, both in self._tallies.items():
            doubts = [self.doubt_of(side, both[side].tuples) for side in (0, 1)]
            tallies = [self.tally(both[s].counts, doubts[s], both[s].n) for s in (0, 1)]
            yield self.judged(label, tallies)
            if (chosen := self._chosen.get(label)) is None:
                yield Skip(f"{label}, chosen cells", NO_STAGE)
                continue
            tallies = []
            for side, tally in enumerate(both):
                count, n = chosen.since(side, tally.counts, tally.n)
                tallies.append(self.tally(count, doubts[side][chosen.table], n))
            yield self.judged(f"{label}, chosen cells", tallies)

    def _place(self, label: str) -> tuple[list[int], int | None]:
        """The columns of a statistic, and its cell if it has just one."""
        kind, _, chosen = label.partition(",")
        tally = self._tallies[kind][0]
        if chosen:
            return tally.tuples[self._chosen[kind].table].tolist(), None
        table, cell = divmod(self.found[label].index, tally.counts.shape[1])
        return tally.tuples[table].tolist(), cell

    def finding(self, label: str, found: Difference) -> Finding:
        columns, cell = self._place(label)
        names = self.columns.names(columns)
        event = f"{listed(names)} together lie in a region that earlier draws picked out"
        if cell is not None:
            bits = _BITS[len(columns)]
            classes = np.unravel_index(cell, (1 << bits,) * len(columns))
            cuts = self.stream.cuts
            parts = [
                f"{name} is {self.values_named(column, *cuts.class_ends(column, int(rank), bits))}"
                for name, column, rank in zip(names, columns, classes, strict=True)
            ]
            event = listed(parts)
        return told("dependence", event, found, quantities=names)

    def cautions(self) -> Iterator[str]:
        entries = self.stream.joint[0]
        for size in _BITS:
            yield from sampled(self.name, choose_tuples(entries, size, _MOST_TABLES), len(entries))

    def exhibits(self) -> Iterator[Exhibit]:
        explained = (self._place(label)[0] for label in self.explained)
        if pair := next((columns for columns in explained if len(columns) == 2), None):
            yield self.pair_plot(pair)
