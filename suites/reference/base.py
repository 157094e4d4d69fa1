"""What the tests against a reference have in common."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from rngharness.contracts.reference import CodedDraws, PairedDraws, ReferenceHypothesis
from rngharness.contracts.test import Test
from rngharness.core.arrays import Array, Ints
from rngharness.core.results.exhibits import Figure
from rngharness.core.results.model import Finding, Measurement, Skip
from rngharness.stats.reference.fisher import Difference, Tally, greatest_difference
from rngharness.suites.sampler_toolkit.object_figures import pair_plot
from rngharness.suites.sampler_toolkit.object_words import interval_named, percentages, sentence

HARM = "Results will differ from those that the reference gives."
NO_STAGE = "needs more draws of both: some to choose on, and others to test on"


class ReferenceTest(Test[ReferenceHypothesis, PairedDraws]):
    """Each list here has an item for the sampler and one for the reference."""

    suite = "reference"

    def __init__(self, stream: ReferenceHypothesis) -> None:
        super().__init__(stream)
        self.columns = stream.columns
        self.sizes = [0, 0]
        self.doubtful = np.zeros((2, self.columns.count), np.int64)
        self.found: dict[str, Difference] = {}
        self.explained: list[str] = []

    def update(self, block: PairedDraws) -> None:
        if block.begins_stage:
            self.choose()
        for side, draws in enumerate(block.sides):
            if len(draws):
                self.sizes[side] += len(draws)
                self.doubtful[side] += draws.doubtful
                self.take(side, draws)

    def choose(self) -> None:
        """Use the draws so far to choose what to test on the next."""

    @abstractmethod
    def take(self, side: int, draws: CodedDraws) -> None: ...

    def tally(self, counts: Array, doubt: Any, n: int) -> Tally:
        return Tally.within(counts, doubt + math.floor(self.stream.grain * n + 0.5), n)

    def doubt_of(self, side: int, tuples: Ints) -> Array:
        return np.asarray(self.doubtful[side][tuples % self.columns.count].sum(axis=1)[:, None])

    def judged(self, label: str, tallies: Sequence[Tally]) -> Measurement | Skip:
        if not all(tally.n for tally in tallies):
            return Skip(label, "needs more draws of both")
        found = self.found[label] = greatest_difference(*tallies)
        ours, theirs = found.shares
        facts = {"share": ours, "reference_share": theirs, "reference_n": found.sizes[1]}
        return Measurement(label, ours - theirs, found.p_value, found.sizes[0], facts)

    def explain(self, measurement: Measurement) -> Finding:
        self.explained.append(measurement.label)
        return self.finding(measurement.label, self.found[measurement.label])

    @abstractmethod
    def finding(self, label: str, found: Difference) -> Finding: ...

    def values_named(self, column: int, low: float, high: float) -> str:
        """The values of a column that are above `low` and up to `high`, to follow "is"."""
        if column not in self.stream.textual:
            return interval_named(low, high, self.stream.cuts.whole[column])
        labels = self.stream.labels
        texts = [repr(text) for code, text in labels.items() if low < code <= high]
        lead = ""
        if len(labels) / 2 < len(texts) < len(labels):
            texts = [repr(text) for code, text in labels.items() if not low < code <= high]
            lead = "not "
        others = " or one of some others" if len(texts) > 3 else ""
        return lead + (" or ".join(texts[:3]) or "a new text") + others

    def pair_plot(self, columns: Sequence[int]) -> Figure:
        ours, theirs = (opening[:, columns] for opening in self.stream.openings)
        return pair_plot(self.columns.names(columns), {"sampler": ours, "reference": theirs})


def told(kind: str, event: str, found: Difference, more: str = "", **facts: Any) -> Finding:
    """The finding that `event` happens more often on one side."""
    if min(found.counts) < 100:
        ours, theirs = map("{:,} of {:,}".format, found.counts, found.sizes)
        rates = f"{ours} draws, against {theirs} of the reference"
    else:
        ours, theirs = percentages(*found.shares)
        rates = f"{ours} of draws, against {theirs} for the reference"
    facts |= {"share": found.shares[0], "reference_share": found.shares[1]}
    return Finding(kind, sentence(f"{event} in {rates}{more}"), facts, HARM)


class ChosenCells:
    """Sample splitting: of several tables, the cells of one in which the sampler had more."""

    def __init__(self, ours: Array, theirs: Array, sizes: Sequence[int]) -> None:
        """Each array has a row of counts for each table."""
        excess = ours / sizes[0] - theirs / sizes[1]
        totals = ours + theirs
        chi_squares = sizes[0] * sizes[1] * (np.square(excess) / np.maximum(totals, 1)).sum(axis=1)
        used = np.maximum(np.count_nonzero(totals, axis=1) - 1, 1)
        self.table = int(((chi_squares - used) / np.sqrt(used)).argmax())
        self._cells = excess[self.table] > 0
        self._sizes = list(sizes)
        self._before = [self._count(ours), self._count(theirs)]

    def since(self, side: int, counts: Array, n: int) -> tuple[Array, int]:
        """How many draws fell in those cells since they were chosen, and out of how many."""
        return np.array([self._count(counts) - self._before[side]]), n - self._sizes[side]

    def _count(self, counts: Array) -> int:
        return int(counts[self.table, self._cells].sum())
