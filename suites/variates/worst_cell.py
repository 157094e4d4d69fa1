"""One value, or one narrow range, that occurs too often or too seldom."""

import numpy as np

from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Measurements
from rngharness.stats.fits import Counts, all_ranges, worst_window
from rngharness.suites.variates.base import CountingTest, fails_too

# A range is reported apart from its worst cell only if it is this much less likely.
_TELLING = 1e-3


@register_test
class WorstCell(CountingTest):
    """The one cell, and the range of any width, whose count is least likely.

    A scan statistic: the window with the greatest likelihood ratio. Its p-value is the exact
    binomial one, with a Bonferroni correction in place of simulation.

    References
    ----------
    Kulldorff, M. (1997). A spatial scan statistic. Communications in Statistics - Theory and
        Methods 26(6), 1481-1496.
    """

    name = "worst_cell"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._boundaries = np.arange(len(self.cells) + 1)
        self._ranges = all_ranges(len(self.cells))

    def judge(self, before: Counts) -> Measurements:
        cell = worst_window(self.cells, before, self._boundaries[:-1], self._boundaries[1:])
        span = worst_window(self.cells, before, *self._ranges)
        yield self.counted("one cell", cell)
        ranges = self.counted("a range of cells", span)
        within = span.start <= cell.start < span.stop and span.p_value >= _TELLING * cell.p_value
        if within and fails_too(cell.p_value, ranges):
            self.windows[ranges.label] = cell
        yield ranges
