"""Each entry and summary of a draw, taken alone, against the reference's."""

from collections.abc import Iterator

import numpy as np

from rngharness.contracts.reference import CodedDraws, ReferenceHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurements, Skip
from rngharness.stats.kolmogorov import detectable_cdf_error
from rngharness.stats.objects.columns import tails_and_ranges
from rngharness.stats.reference.fisher import Difference, Tally
from rngharness.stats.words import rounded_up
from rngharness.suites.reference.base import NO_STAGE, ChosenCells, ReferenceTest, told
from rngharness.suites.sampler_toolkit.object_figures import histograms

_NAN, _CHOSEN = "NaN", "chosen cells"


@register_test
class ReferenceMargins(ReferenceTest):
    """The tails and ranges of each entry, principal component and summary of a draw.

    Fisher's exact test of the window that differs most, with a Bonferroni correction; the tails
    give a two-sample Kolmogorov-Smirnov test on a grid. A ripple is sought by sample splitting.

    References
    ----------
    Fisher, R. A. (1935). The logic of inductive inference. Journal of the Royal Statistical
        Society 98(1), 39-82.
    """

    name = "reference_margins"
    position = -1
    depth = 1

    def __init__(self, stream: ReferenceHypothesis) -> None:
        super().__init__(stream)
        self._cuts = stream.cuts
        self._counts = np.zeros((2, self.columns.count, self._cuts.edges.shape[1] + 2), np.int64)
        self._starts, self._stops = tails_and_ranges(self._cuts.values.shape[1] + 1)
        self._chosen: ChosenCells | None = None
        self._groups = {group.feature.label: group.columns for group in self.columns.groups}

    def choose(self) -> None:
        ours, theirs = map(self._coarse, self._counts)
        self._chosen = ChosenCells(ours, theirs, self.sizes)

    def take(self, side: int, draws: CodedDraws) -> None:
        self._counts[side] += draws.counts

    def measure(self) -> Measurements:
        below = [self._cuts.below(counts) for counts in self._counts]
        nans = self._counts[:, self._groups["entries"], -1]
        tallies = [self.tally(nans[side], 0, n) for side, n in enumerate(self.sizes)]
        yield self.judged(_NAN, tallies)
        for label, at in self._groups.items():
            yield self.judged(label, [self._windows(side, *below[side], at) for side in (0, 1)])
        if self._chosen is None:
            yield Skip(_CHOSEN, NO_STAGE)
            return
        tallies = []
        for side, (sure, possible) in enumerate(below):
            count, n = self._chosen.since(side, self._coarse(self._counts[side]), self.sizes[side])
            tallies.append(self.tally(count, (possible - sure)[self._chosen.table].sum(), n))
        yield self.judged(_CHOSEN, tallies)

    def _windows(self, side: int, sure: Array, possible: Array, at: slice) -> Tally:
        n = self.sizes[side]
        numbers = n - self._counts[side, at, -1:]
        sure, possible = (np.hstack([0 * numbers, part[at], numbers]) for part in (sure, possible))
        inside = sure[:, self._stops] - possible[:, self._starts]
        at_most = possible[:, self._stops] - sure[:, self._starts]
        least, most = self.tally(inside, 0, n), self.tally(at_most, 0, n)
        return Tally(least.sure, most.possible, n)

    def _coarse(self, counts: Array) -> Array:
        return self._cuts.between(counts)[0]

    def _column(self, label: str) -> int:
        if label == _CHOSEN:
            assert self._chosen is not None
            return self._chosen.table
        if label == _NAN:
            return self.found[label].index
        return int(self._groups[label].start) + self.found[label].index // len(self._starts)

    def finding(self, label: str, found: Difference) -> Finding:
        column = self._column(label)
        name = self.columns.name(column)
        if label == _NAN:
            return told("nan", f"{name} is NaN", found, quantity=name)
        if label == _CHOSEN:
            event = f"{name} lies in ranges that earlier draws picked out"
            return told("frequency", event, found, quantity=name)
        window = found.index % len(self._starts)
        ends = np.array([-np.inf, *self._cuts.values[column], np.inf])
        low, high = ends[self._starts[window]], ends[self._stops[window]]
        if low == -np.inf and found.shares[1] > 0.5 and not self._counts[:, column, -1].any():
            low, high, found = high, np.inf, found.complement()
        where = self.values_named(column, low, high)
        return told("frequency", f"{name} is {where}", found, quantity=name)

    def rules_out(self, threshold: float) -> str | None:
        at, (n, m) = self._groups["entries"], self.sizes
        if not (n and m):
            return None
        count = at.stop - at.start
        level = threshold / (2 * (len(self._groups) + 2) * count * len(self._starts))
        # Fisher's p-value is within Serfling's bound, which is Hoeffding's for this many values.
        noise = detectable_cdf_error(level, n * m / (n + m))
        doubts = [np.subtract(*self._cuts.below(counts)[::-1])[at].max() for counts in self._counts]
        unseen = noise + doubts[0] / n + doubts[1] / m + 2 * self.stream.grain
        if unseen >= 1:
            return None
        return (
            f"A difference of more than {rounded_up(unseen)} between the CDFs of "
            f"{'the draws' if count == 1 else 'any entry'}, at any of the cuts between its cells, "
            "would have been found."
        )

    def exhibits(self) -> Iterator[Exhibit]:
        if not all(self.sizes):
            return
        column = self._column(next(iter(self.explained), "entries"))
        below = [self._cuts.below(counts)[0][column] for counts in self._counts]
        ours, theirs = np.diff(below, prepend=0)
        shares = {"sampler": ours / self.sizes[0], "reference": theirs / self.sizes[1]}
        name, whole = self.columns.name(column), self._cuts.whole[column]
        yield histograms(name, self._cuts.values[column], shares, whole)
