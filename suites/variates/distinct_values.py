"""Too few distinct values: a coarse grid, or draws that come back."""

from typing import Any

import numpy as np

from rngharness.contracts.draws import Draws, less_origin
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.distributions.granularity import Granularity
from rngharness.stats.distributions.grids import Grid, grid_of_ties
from rngharness.stats.pvalues import poisson_tails
from rngharness.stats.words import figure
from rngharness.suites.variates.base import VariateTest, naming_grid

_LABEL = "values seen twice"
_MOST_KEPT = 1 << 18
# One value may be this many times as likely as its granularity says.
_MARGIN = 16
# Sound formulas lose some bits to cancellation, so none is asked to keep more than these.
_FINEST = 2.0**-38
# A cell is watched only if it has room for this many distinct values.
_LEAST_VALUES = 1024
_MOST_LOOKED_UP = 4096
# Multiples of this spread the keys evenly, so that the watched cells are all over the range.
_GOLDEN = np.uint16(40503)
_NEVER = 65535


@register_test
class DistinctValues(VariateTest):
    """Values that occur twice, however far apart, against what the precision allows.

    All the draws in some cells are kept, and the cells are halved whenever memory fills.

    It is a one-sided collision test, with the chance of a tie bounded in each cell.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "distinct_values"
    depth = 1

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._chance = self._chance_of_a_tie(self.partition.granularity)
        # A cell is watched while its key is below the limit.
        self._keys = np.arange(len(self._chance)).astype(np.uint16) * _GOLDEN
        self._limit = _NEVER
        self._keys[~(self._chance <= 1 / _LEAST_VALUES)] = _NEVER
        self._watched = np.flatnonzero(self._keys < self._limit)
        # Booleans give way to whichever type the draws have.
        self._kept: Array = np.empty(0, np.bool_)
        self._counts = np.zeros(len(self._chance), np.int64)

    def _chance_of_a_tie(self, granularity: Granularity) -> Floats:
        """For each cell, the most that two of its draws can be likely to be equal."""
        partition, acceptance = self.partition, self.stream.theory.acceptance
        edges = partition.edges
        outer = np.maximum(np.abs(edges[1:]), np.abs(edges[:-1]))
        width = _MARGIN * granularity.slack(outer) + 4 * granularity.step(outer)
        grain = max(_FINEST, _MARGIN * granularity.grain / (acceptance or 1))
        with np.errstate(all="ignore"):
            inner = width / np.diff(edges) + grain / partition.cells.mass[1:-1]
        return np.concatenate([[np.inf], inner, [np.inf]])

    def update(self, block: Draws) -> None:
        self.n += len(block.x)
        self._counts += block.counts
        while self._counts[self._watched].sum() > _MOST_KEPT:
            self._narrow()
        chosen = np.empty(len(block.cells), np.int64)
        chosen = chosen[: _choose(block.cells, self._keys, self._limit, chosen)]
        self._kept = np.append(self._kept, block.values[chosen])

    def _narrow(self) -> None:
        self._limit //= 2
        self._watched = np.flatnonzero(self._keys < self._limit)
        cells = self.partition.locate(less_origin(self._kept, self.partition.dist.origin))
        self._kept = self._kept[self._keys[cells] < self._limit]

    def measure(self) -> Measurements:
        if self._counts[self._watched].sum() < 2:
            yield Skip(_LABEL, "ties are natural for this distribution at this precision")
            return
        values = np.sort(self._kept)
        tied = values[1:] == values[:-1]
        # Each value counts once, so one small atom that no cell isolates cannot fail the test.
        repeated = values[1:][tied & np.append(True, ~tied[:-1])]
        count = len(repeated) * self._share_unexplained(repeated)
        allowed = self._allowed(self._chance)
        p_value = float(poisson_tails(int(count), allowed)[1])
        facts = {"allowed": allowed, "distinct": int(len(values) - tied.sum())}
        yield Measurement(_LABEL, count, p_value, len(values), facts)

    def _allowed(self, chance: Floats) -> float:
        counts = self._counts[self._watched]
        return float((counts * (counts - 1.0) / 2 * chance[self._watched]).sum())

    def _share_unexplained(self, repeated: Array) -> float:
        """The share of the values that are not atoms, of which there may be many small ones."""
        partition = self.partition
        if partition.dist.smooth or not len(repeated):
            return 1.0
        x = less_origin(repeated[:: len(repeated) // _MOST_LOOKED_UP + 1], partition.dist.origin)
        below, above = map(partition.checked_cdf.cdf, partition.granularity.around(x))
        cells = partition.locate(x)
        return float((above - below <= self._chance[cells] * partition.cells.mass[cells]).mean())

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        which = "" if measurement.n == self.n else f" kept from {self.n:,}"
        allowed = f"at most {figure(facts['allowed'], 2)}" if facts["allowed"] > 0.5 else "none"
        text = (
            f"There are too few distinct values: {facts['distinct']:,} among {measurement.n:,} "
            f"draws{which}, with {measurement.statistic:,.0f} seen twice or more where {allowed} "
            "should be"
        )
        harm = "Ties and gaps bias anything that sorts, hashes or subtracts nearby draws."
        finding = Finding("duplicates", f"{text}.", {"distinct": facts["distinct"]}, harm)
        return naming_grid(finding, self._grid_behind(measurement.statistic))

    def _grid_behind(self, repeated: float) -> Grid | None:
        grid, partition = self.stream.grid, self.partition
        if grid and self._allowed(self._chance_of_a_tie(grid.granularity)) >= repeated:
            return grid
        share = float(partition.cells.mass[self._watched].sum())
        return grid_of_ties(self._kept, share, partition.granularity)


@kernel
def _choose(cells: Any, keys: Any, limit: int, chosen: Any) -> int:
    count = 0
    for i in range(len(cells)):
        chosen[count] = i
        count += keys[cells[i]] < limit
    return count
