"""What the birthday and collision tests share: replications that each give a Poisson count."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import poisson_two_sided
from rngharness.suites.empirical.fields import Field, Words, WordTest
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.tables import about

_LEAST_POINTS = 256
# However little effort a grid gets, it takes this many points of each doubling that has them.
_ALWAYS_POINTS = 4096
# Samples stop growing at the last doubling of the standard level, and memory with them.
_LARGEST_DOUBLING = 1 << 26


@dataclass
class Grid:
    """One way of making points, and its counts so far."""

    field: Field
    dimensions: int
    # In each doubling of w words the grid takes effort * w^(2/3) points.
    effort: float
    points: int = 0
    observed: int = 0
    expected: float = 0.0
    # The points still to take in this doubling, and the sample being gathered.
    remaining: int = 0
    sample: Words | None = None
    gathered: int = 0

    @property
    def bits(self) -> int:
        return self.dimensions * self.field.bits

    @property
    def label(self) -> str:
        return f"{self.field} of {self.field.packing.noun}, {self.dimensions} at a time"

    def quota(self, words: int) -> int:
        wanted = max(_ALWAYS_POINTS, int(self.effort * words ** (2 / 3)))
        return min(wanted, words * self.field.packing.per_word // self.dimensions)


class PointTest(WordTest):
    """Each grid runs replications in every doubling of the data. The grids take turns to begin."""

    # The kind of its finding, and what the points do if their count is too high or too low.
    kind: ClassVar[str]
    too_high: ClassVar[str]
    too_low: ClassVar[str]

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._grids = list({grid.label: grid for grid in self.grids()}.values())
        self._words = 0
        self._doubling = range(0)
        self._begun = 0

    @abstractmethod
    def grids(self) -> Iterator[Grid]: ...

    @abstractmethod
    def most_points(self, bits: int) -> int:
        """The largest sample on 2^bits cells for which the count is near enough to Poisson."""

    @abstractmethod
    def replicate(self, points: Words, bits: int) -> tuple[int, float]:
        """The count and its expectation. `points` may be overwritten."""

    def update(self, block: Block) -> None:
        words = block.words
        if len(words) == 0:
            return
        if self._words not in self._doubling:
            self._doubling = range(self._words, self._words + max(self._words, len(words)))
            self._begun = 0
        self._words += len(words)
        # All have begun by the middle of the doubling, which leaves the last time to finish.
        progress = 2 * (self._words - self._doubling.start) / len(self._doubling)
        due = min(len(self._grids), 1 + int(progress * len(self._grids)))
        for grid in self._grids[self._begun : due]:
            grid.remaining = grid.quota(len(self._doubling))
        self._begun = due
        for grid in self._grids:
            if grid.remaining or grid.sample is not None:
                self._feed(grid, words)

    def _feed(self, grid: Grid, words: Words) -> None:
        while len(words) >= grid.field.words_for(1, grid.dimensions):
            if grid.sample is None:
                most = min(self.most_points(grid.bits), grid.quota(_LARGEST_DOUBLING))
                size = min(grid.remaining, most)
                grid.remaining -= size
                if size < _LEAST_POINTS:
                    return
                grid.sample, grid.gathered = np.empty(size, np.uint64), 0
            added = len(grid.field.points(words, grid.dimensions, grid.sample[grid.gathered :]))
            words = words[grid.field.words_for(added, grid.dimensions) :]
            grid.gathered += added
            if grid.gathered == len(grid.sample):
                self._close_sample(grid)

    def _close_sample(self, grid: Grid) -> None:
        if grid.sample is not None and grid.gathered >= _LEAST_POINTS:
            observed, expected = self.replicate(grid.sample[: grid.gathered], grid.bits)
            grid.points += grid.gathered
            grid.observed += observed
            grid.expected += expected
        grid.sample = None

    def finish(self) -> None:
        for grid in self._grids:
            self._close_sample(grid)

    def measure(self) -> Measurements:
        observed = [grid.observed for grid in self._grids]
        p_values = poisson_two_sided(observed, [grid.expected for grid in self._grids])
        for grid, p in zip(self._grids, p_values.tolist(), strict=True):
            if grid.points:
                facts = {"dimensions": grid.dimensions, "expected": grid.expected}
                yield Measurement(grid.label, grid.observed, p, grid.points, facts)
            else:
                words = grid.field.words_for(2 * _LEAST_POINTS, grid.dimensions)
                yield self.needs_bits(grid.label, words * 64)

    def explain(self, measurement: Measurement) -> Finding:
        seen, expected = measurement.statistic, measurement.parameters["expected"]
        fault = (self.too_high if seen > expected else self.too_low).format(seen)
        due = f"where {about(expected)} are expected"
        text = f"Points made from {measurement.label}, {fault} {due}."
        facts = {"dimensions": measurement.parameters["dimensions"]}
        return Finding(self.kind, text, facts, impact.DEPENDENT)
