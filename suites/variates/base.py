"""What the tests of variates have in common."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import Test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.cell_names import cells_named
from rngharness.stats.distributions.grids import Grid
from rngharness.stats.fits import Counts, Window, running_total
from rngharness.stats.words import count_compared

WRONG_DISTRIBUTION = "Any estimate that depends on these values is biased."
DEPENDENT = "Error bars that assume independent draws are wrong, and so are sums and maxima."
FINE_BIAS = "Indices, shuffles and resampling favour some items over their neighbours."
TOO_NARROW = "the distribution is so narrow that each value has a cell of its own"
# A p-value this small fails at any alpha that the tests' null distributions can serve.
_CERTAIN = 1e-30


def fails_too(p_value: float, failed: Measurement) -> bool:
    """Whether a statistic of the same test and weight has failed as well, and may be quoted."""
    return p_value <= max(failed.p_value, _CERTAIN)


def naming_grid(finding: Finding, grid: Grid | None) -> Finding:
    """The finding, with the grid that would account for it and the way to allow for that."""
    if grid is None:
        return finding
    precision = grid.granularity.precision
    hint = (
        f'The draws {grid.description}; if that is meant, --precision "{precision}" allows for it.'
    )
    facts = {**finding.facts, "precision": precision}
    return replace(finding, text=f"{finding.text} {hint}", facts=facts)


class VariateTest(Test[NullHypothesis, Draws]):
    suite = "variates"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self.partition, self.cells = stream.partition, stream.cells
        # The draws that the test has taken.
        self.n = 0

    def why_not_smooth_integers(self) -> str | None:
        """Why neighbouring integers cannot be held to be about equally likely, if they cannot."""
        partition = self.partition
        if not partition.dist.integer:
            return "the distribution is not on the integers"
        if not partition.dist.smooth or self.stream.theory.error_bound is not None:
            return "neighbouring values are not known to be about equally likely"
        if partition.likeliest_integer >= 0.05:
            return TOO_NARROW
        ends = partition.quantile(np.array([1e-12, 1 - 1e-12]))
        if not self.stream.exact_integers and partition.granularity.slack(ends).any():
            return "the draws are floats, too large to hold every integer"
        return None


class CountingTest(VariateTest):
    """A test that needs only the number of draws in each cell of the distribution."""

    kind = "frequency"
    harm = WRONG_DISTRIBUTION

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self.counts = np.zeros(len(self.cells), np.int64)
        # For each label, the window that its finding describes.
        self.windows: dict[str, Window] = {}

    def update(self, block: Draws) -> None:
        self.counts += block.counts
        self.n += len(block.x)

    def measure(self) -> Measurements:
        if not self.n:
            return [Skip("all", "needs at least one number")]
        return self.judge(running_total(self.counts))

    @abstractmethod
    def judge(self, before: Counts) -> Measurements:
        """The statistics, given the number of draws before each boundary."""

    def counted(self, label: str, window: Window) -> Measurement:
        self.windows[label] = window
        facts = {"expected": window.expected}
        return Measurement(label, window.count, window.p_value, self.n, facts)

    def explain(self, measurement: Measurement) -> Finding:
        window = self.windows[measurement.label]
        return naming_grid(self.described(window), self.grid_behind(window))

    def grid_behind(self, window: Window, draws: float | None = None) -> Grid | None:
        """The draws' grid, if it could move so many `draws`, or half of the window's excess."""
        grid = self.stream.grid
        if grid is None:
            return None
        inner = [end - 1 for end in (window.start, window.stop) if 0 < end < len(self.cells)]
        around_ends = grid.granularity.around(self.partition.edges[inner])
        below, above = map(self.partition.checked_cdf.cdf, around_ends)
        moved = self.n * float((above - below + grid.granularity.grain).sum())
        return grid if moved >= (draws or abs(window.count - window.expected) / 2) else None

    def described(self, window: Window) -> Finding:
        edges = [None, *self.partition.edges.tolist(), None]
        facts = {
            "above": edges[window.start],
            "up_to": edges[window.stop],
            "count": window.count,
            "expected": window.expected,
        }
        text = count_compared(*cells_named(self.partition, window.start, window.stop), window)
        return Finding(self.kind, text, facts, self.harm)
