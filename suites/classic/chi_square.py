"""Pearson's test on a line, and the serial test on a square and a cube."""

from collections.abc import Iterator

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import Ints
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import LEAST_EXPECTED, fit
from rngharness.suites.classic import pictures
from rngharness.suites.classic.cells import count_cells
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share, share
from rngharness.suites.generator_toolkit.tables import misfit, needs

# For each dimension, the bits a side of the finest grid, and of a coarse one that is quicker to
# show a smooth fault.
_GRIDS = {1: (12, 4), 2: (8, 3), 3: (5, 2)}
_NOUNS = {1: "values", 2: "pairs", 3: "triples"}
_EACH_VALUE_UP_TO = 1 << 12


@register_test
class ChiSquare(Test[Stream, Block]):
    """Values, successive pairs or triples that crowd into some cells of a grid.

    Pearson's chi-square as the equidistribution test, and as the serial test on tuples that do not
    overlap.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "chi_square"
    suite = "classic"
    position = 3

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._tables = {d: np.zeros(1 << d * fine, np.int64) for d, (fine, _) in _GRIDS.items()}
        self._each = np.zeros(stream.size, np.int64) if stream.size <= _EACH_VALUE_UP_TO else None
        self._opening = np.empty(0)

    def update(self, block: Block) -> None:
        fractions = block.fractions(light_share(block, 1 << 20))
        for dimensions, table in self._tables.items():
            count_cells(fractions, dimensions, _GRIDS[dimensions][0], table)
        if self._each is not None:
            taken = block.values[: share(block, 1 << 23)]
            self._each += np.bincount(taken, minlength=len(self._each))
        if room := pictures.POINTS - len(self._opening):
            self._opening = np.append(self._opening, fractions[:room] / 2.0**32)

    def measure(self) -> Measurements:
        if self._each is not None and self._each.sum() >= LEAST_EXPECTED * len(self._each):
            yield fit(self._each).measurement("each value")
        for dimensions, (fine, coarse) in _GRIDS.items():
            label = _NOUNS[dimensions]
            cells = int(self._tables[dimensions].sum()) // LEAST_EXPECTED
            bits = min(fine, (cells.bit_length() - 1) // dimensions)
            if bits < 1:
                yield needs(label, dimensions * LEAST_EXPECTED << dimensions)
                continue
            yield self._fit(label, dimensions, bits)
            if bits > coarse:
                yield self._fit(f"{label}, coarse", dimensions, coarse)

    def _fit(self, label: str, dimensions: int, bits: int) -> Measurement:
        counts = self._grid(dimensions, bits)
        return fit(counts).measurement(label, dimensions=dimensions, cells_a_side=1 << bits)

    def _grid(self, dimensions: int, bits: int) -> Ints:
        grid, merged = self._tables[dimensions], 1 << (_GRIDS[dimensions][0] - bits)
        for axis in range(dimensions if merged > 1 else 0):
            grid = grid.reshape(1 << bits * (axis + 1), merged, -1).sum(axis=1)
        return grid.ravel()

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        if "dimensions" not in facts:
            worst = f"those equal to {facts['worst_cell'] + self.stream.low}"
            return Finding("uneven", misfit(measurement, "The values", worst), harm=impact.UNEVEN)
        dimensions, side = facts["dimensions"], facts["cells_a_side"]
        corner = np.unravel_index(facts["worst_cell"], (side,) * dimensions)
        if dimensions == 1:
            low, high = corner[0] / side, (corner[0] + 1) / side
            worst = f"those from {low:.2%} to {high:.2%} of the range"
            return Finding("uneven", misfit(measurement, "The values", worst), harm=impact.UNEVEN)
        centre = ", ".join(f"{(index + 0.5) / side:.3f}" for index in corner)
        things = f"Successive {_NOUNS[dimensions]}, on {side} cells a side,"
        text = misfit(measurement, things, f"those near ({centre})")
        return Finding("dependent", text, {"dimensions": dimensions}, impact.DEPENDENT)

    def exhibits(self) -> Iterator[Exhibit]:
        if len(self._opening) < 3:
            return
        if self._each is not None and len(self._each) <= 128:
            edges = np.arange(len(self._each) + 1) + float(self.stream.low) - 0.5
            yield pictures.histogram(edges, self._each, "value")
        else:
            bits = min(6, max(2, int(self._tables[1].sum()).bit_length() - 4))
            edges = np.linspace(0, 1, (1 << bits) + 1)
            yield pictures.histogram(edges, self._grid(1, bits), "value / range")
        yield pictures.pairs(self._opening)
        yield pictures.triples(self._opening)
