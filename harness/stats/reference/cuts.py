"""Cells for each feature, cut where some draws of the reference lie."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.stats.objects.base import Feature
from rngharness.stats.objects.columns import Columns, edge_errors
from rngharness.stats.objects.tolerance import Tolerance
from rngharness.stats.reference.features import ComparedFeature

# Cuts beyond the least and the greatest value seen, in units of the spread.
_BEYOND = np.array([0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2.5, 10, 1e3, 1e9])
_TAIL_CUTS = 10
_FEW_COLUMNS = 4
_CLASSES = 8


class Cuts:
    """Arrays have a row for each column.

    A value within rounding of a cut might belong on either side. So each cut has an edge a little
    below it and one a little above, and a test gives what lies between the benefit of the doubt.
    """

    def __init__(
        self,
        columns: Columns,
        training: Sequence[Feature],
        moved: Sequence[Feature] | None,
        tolerance: Tolerance,
    ) -> None:
        """`moved` is of the same draws once perturbed, or None if they are exact."""
        values = columns.joined(training)
        count = 1023 if columns.count <= _FEW_COLUMNS else 127
        described = [_describe(column, count) for column in values.T]
        levels, self.centres, spreads = (np.array(part) for part in zip(*described, strict=True))
        self.spreads = spreads
        self.whole = ((values == np.floor(values)) | np.isnan(values)).all(axis=0) & (moved is None)
        errors = replace(tolerance, rounding=None).error(levels, np.abs(levels))
        if moved is not None:
            errors += edge_errors(values, columns.joined(moved), levels, self.centres, spreads)
        for group in columns.groups:
            at, feature = group.columns, group.feature
            assert isinstance(feature, ComparedFeature)
            errors[at] += feature.error + feature.relative_error * np.abs(levels[at])
        # Each cut is moved clear of its value, which many draws may share. Where a value is taken
        # twice, the first cut is below it.
        taken_again = np.pad(np.diff(levels) == 0, ((0, 0), (0, 1)))
        below = taken_again & np.pad(np.diff(levels) > 0, ((0, 0), (1, 0)), constant_values=True)
        cuts = levels + np.where(below, -2, 2) * errors
        order = np.argsort(cuts, axis=1)
        self.values, errors = (np.take_along_axis(part, order, axis=1) for part in (cuts, errors))
        top = np.full((len(cuts), 1), np.inf)
        both = np.hstack([self.values - errors, self.values + errors, top])
        order = np.argsort(both, axis=1, kind="stable")
        self.edges = np.take_along_axis(both, order, axis=1)
        # For each cut, how many cells are surely below it, and how many may be.
        places = np.argsort(order, axis=1) + 1
        self.sure, self.possible = places[:, :count], places[:, count:-1]

        located = columns.locate(training, self.edges, self.centres)
        shares = self.below(located.counts)[0] / len(values)
        targets = np.arange(1, _CLASSES) / _CLASSES
        # A cut with all on one side parts nothing, so any other is better.
        misses = np.abs(shares[:, None] - targets[:, None]) + (shares % 1 == 0)[:, None]
        self._class_cuts = misses.argmin(axis=2)
        starts = np.take_along_axis(self.sure, self._class_cuts, axis=1)
        cells = np.arange(self.edges.shape[1] + 2)
        classes = (cells[:, None] >= starts[:, None, :]).sum(axis=2)
        self._ranks = (classes * (256 // _CLASSES)).astype(np.uint8)

    def below(self, counts: Array) -> tuple[Array, Array]:
        """From the counts of the cells: how many values are surely below each cut, and may be."""
        before = np.cumsum(counts, axis=1)
        sure = np.take_along_axis(before, self.sure - 1, 1)
        return sure, np.take_along_axis(before, self.possible - 1, 1)

    def between(self, counts: Array) -> tuple[Array, Array]:
        """The counts from one cut to the next, NaN in the last; and the doubt at each cut."""
        sure, possible = self.below(counts)
        before = np.column_stack([np.maximum.accumulate(sure, axis=1), counts.sum(axis=1)])
        return np.diff(before, prepend=0), possible - sure

    def ranks(self, cells: Array) -> Array:
        """Each value's class of about equal probability, as the top three bits of a byte."""
        return np.stack([ranks[row] for ranks, row in zip(self._ranks, cells, strict=True)])

    def class_ends(self, column: int, rank: int, bits: int) -> tuple[float, float]:
        """The ends of one class, when the classes are joined down to 2^`bits`."""
        ends = [-np.inf, *self.values[column, self._class_cuts[column]], np.inf]
        return ends[rank * _CLASSES >> bits], ends[(rank + 1) * _CLASSES >> bits]

    def doubtful(self, counts: Array) -> Array:
        """For each column, at most how many values rounding may have put in another class."""
        sure, possible = self.below(counts)
        return np.asarray(np.take_along_axis(possible - sure, self._class_cuts, axis=1).sum(axis=1))


def _describe(column: Floats, count: int) -> tuple[Floats, float, float]:
    """Values to cut at, in order; the median; and the spread."""
    ordered = np.sort(column[np.isfinite(column)])
    if not len(ordered):
        ordered = np.zeros(1)
    last = len(ordered) - 1
    places = (np.array([0.01, 0.25, 0.5, 0.75, 0.99]) * last).astype(np.intp)
    lowest, lower, median, upper, highest = ordered[places]
    spread = max(upper - lower, min(ordered.std(), highest - lowest))
    spread = spread or np.ptp(ordered) or abs(median) or 1.0
    inner = count - 2 * len(_BEYOND)
    distinct = np.unique(ordered)
    if len(distinct) <= inner:
        levels = np.resize(distinct, inner)
    else:
        tail = np.geomspace(1, max(last / inner, 1), _TAIL_CUTS, endpoint=False) - 1
        middle = np.linspace(0, last, inner - 2 * _TAIL_CUTS + 2)[1:-1]
        levels = ordered[np.concatenate([tail, middle, last - tail]).astype(np.intp)]
    beyond = spread * _BEYOND
    levels = np.concatenate([ordered[0] - beyond, levels, ordered[-1] + beyond])
    return np.sort(np.clip(levels, -1e307, 1e307)), float(median), float(spread)
