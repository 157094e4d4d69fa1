"""The columns of a draw's quantities, side by side: which are kept, and their cells."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.stats.fits import all_ranges
from rngharness.stats.objects.base import Feature

# The most columns kept of one quantity.
MOST_COLUMNS = 1024
# The error of a column is taken to be this many times what nine draws in ten show.
_SAFETY = 3
# Rows taken at a time, so that a pass down each column stays in the processor's cache.
_TILE = 128


@dataclass(frozen=True)
class Group:
    """The columns of one quantity. Its values are those of the opening draws."""

    feature: Feature
    kept: Array
    columns: slice

    @property
    def sampled(self) -> str | None:
        count = self.feature.values.shape[1]
        if len(self.kept) == count:
            return None
        return (
            f"Of the {count:,} numbers in '{self.feature.label}', {len(self.kept):,} were tested, "
            "evenly spread from the first to the last."
        )


class Columns:
    def __init__(self, opening: Sequence[Feature]) -> None:
        self.groups: list[Group] = []
        self.count = 0
        for feature in opening:
            width = feature.values.shape[1]
            kept = np.linspace(0, width - 1, min(width, MOST_COLUMNS)).round().astype(np.intp)
            self.groups.append(Group(feature, kept, slice(self.count, self.count + len(kept))))
            self.count += len(kept)

    def group_of(self, column: int) -> Group:
        return next(group for group in self.groups if column < group.columns.stop)

    def name(self, column: int) -> str:
        group = self.group_of(column)
        return group.feature.name(int(group.kept[column - group.columns.start]))

    def names(self, columns: Iterable[int]) -> list[str]:
        """The columns of a later draw are numbered on from those of an earlier one."""
        return [self.name(column % self.count) for column in columns]

    def having(self, role: str) -> Array:
        """The columns of the quantities that have this attribute set."""
        flags = [np.full(len(group.kept), getattr(group.feature, role)) for group in self.groups]
        return np.flatnonzero(np.concatenate([[], *flags]))

    def parts(self, block: Sequence[Feature]) -> list[Floats]:
        return [
            np.ascontiguousarray(one.values[:, group.kept] if group.sampled else one.values, float)
            for group, one in zip(self.groups, block, strict=True)
        ]

    def joined(self, block: Sequence[Feature]) -> Floats:
        return np.hstack(self.parts(block)) if block else np.empty((0, 0))

    def locate(self, block: Sequence[Feature], edges: Floats, centres: Floats) -> "Located":
        """Each column has a row of `edges`, one fewer than a power of two, in order."""
        length = len(block[0].values) if block else 0
        cells = np.empty((self.count, length), np.uint16)
        counts = np.zeros((self.count, edges.shape[1] + 2), np.int64)
        sums = np.zeros((self.count, 2))
        for group, values in zip(self.groups, self.parts(block), strict=True):
            at = group.columns
            _locate(values, edges[at], centres[at], cells[at], counts[at], sums[at])
        return Located(cells, counts, sums)


@dataclass(frozen=True)
class Located:
    """Each array has a row for each column. Cell k is above edge k - 1 and up to edge k.

    NaN has a cell of its own, after the last.
    """

    cells: Array
    counts: Array
    # The sums of the values less the column's centre, and of their squares.
    sums: Floats


def edge_errors(
    values: Floats, moved: Floats, edges: Floats, centres: Floats, spreads: Floats
) -> Any:
    """How far rounding may move a value that lies at each edge.

    `values` are the columns of some draws, and `moved` those of the same draws once perturbed by
    their whole tolerance. The error is taken to grow with the distance from the centre.
    """
    shares = np.abs(moved - values) / (np.abs(values - centres) + spreads)
    known = np.isfinite(shares)
    ranked = np.sort(np.where(known, shares, np.inf), axis=0)
    typical = np.zeros(len(edges))
    if len(ranked):
        place = (0.9 * known.sum(axis=0)).astype(np.intp)
        typical = np.where(known.any(axis=0), ranked[place, np.arange(len(edges))], 0.0)
    return _SAFETY * typical[:, None] * (np.abs(edges - centres[:, None]) + spreads[:, None])


def tails_and_ranges(cells: int) -> tuple[Array, Array]:
    """The starts and stops of windows: all from the first cell, each cell, and wider ranges."""
    each, (starts, stops) = np.arange(1, cells), all_ranges(cells)
    return np.concatenate([0 * each, each, starts]), np.concatenate([each, each + 1, stops])


def mean_and_variance(sums: Floats, centre: float, n: int) -> tuple[float, float]:
    """The two moments, from one column's row of `Located.sums`."""
    shift = float(sums[0]) / n
    return centre + shift, float(sums[1]) / n - shift * shift


@kernel
def _locate(values: Any, edges: Any, centres: Any, cells: Any, counts: Any, sums: Any) -> None:
    last = edges.shape[1]
    found = np.empty(_TILE, np.uint64)
    tile = np.empty(_TILE)
    for first in range(0, len(values), _TILE):
        size = min(_TILE, len(values) - first)
        for j in range(values.shape[1]):
            row, total, squares = edges[j], 0.0, 0.0
            for i in range(size):
                tile[i], found[i] = values[first + i, j], 0
                total += tile[i] - centres[j]
                squares += (tile[i] - centres[j]) ** 2
            sums[j, 0] += total
            sums[j, 1] += squares
            # The binary searches advance together, so that none waits for its own last step.
            step = np.uint64(last + 1) >> np.uint64(1)
            while step:
                for i in range(size):
                    found[i] += step * np.uint64(row[found[i] + step - np.uint64(1)] < tile[i])
                step >>= np.uint64(1)
            for i in range(size):
                cell = np.uint64(last + 1) if math.isnan(tile[i]) else found[i]
                cells[j, first + i] = cell
                counts[j, cell] += 1
