"""The bias of floor(n * word / 2^w), at any n."""

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.distributions.cells import Cells
from rngharness.stats.distributions.table import EXACT_INTEGERS
from rngharness.stats.fits import Window
from rngharness.stats.words import count_compared
from rngharness.suites.variates.base import FINE_BIAS, VariateTest

# The bits of a float32 uniform, of C's rand(), of a word and of a float64 uniform.
_WIDTHS = (24, 31, 32, 53)
# With more words than this to a value, one more of them would not show in 10^9 draws.
_MOST_WORDS = 4096
# A distribution is taken as uniform if its CDF is this near to a straight line.
_FLAT = 1e-12


def favoured(values: NDArray[np.float64], count: int, width: int) -> NDArray[np.bool_]:
    """Which of `values`, from 0 to `count` - 1, get one word more than the others.

    With r = 2^width mod count, they are the r values k for which -k r mod count is below r.
    That is worked out in 64-bit fractions of `count`, with half a unit to absorb the rounding.
    """
    spare = 2**width % count
    whole, rest = divmod(count - spare << 64, count)
    turns = values.astype(np.uint64) * np.uint64(whole)
    turns += (values * (rest / count)).astype(np.uint64) + np.uint64(2**63 // count)
    return turns < np.uint64((spare << 64) // count)


@register_test
class ScaledWord(VariateTest):
    """For uniform integers: the values that a word scaled to their range would favour.

    In a wide range they lie in a pattern too fine for any cell, and of too odd a period for any
    residue. But the pattern follows from the range, so every draw can be checked against it.

    The design is our own: an exact binomial test for the bias that Lemire describes.

    References
    ----------
    Lemire, D. (2019). Fast random integer generation in an interval. ACM Transactions on Modeling
        and Computer Simulation 29(1).
    """

    name = "scaled_word"
    depth = 1

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._count = self._uniform_values()
        self._hits = {
            width: 0
            for width in _WIDTHS
            if 2**width < _MOST_WORDS * self._count and 2**width % self._count
        }

    def _uniform_values(self) -> int:
        """How many values the distribution has, if they are equally likely; else 0."""
        dist = self.partition.dist
        count = dist.high - dist.low + 1
        too_large = max(-dist.low, dist.high, count) >= EXACT_INTEGERS
        if self.why_not_smooth_integers() or too_large:
            return 0
        straight = np.clip((self.partition.edges - dist.low + 1) / count, 0, 1)
        bend = np.abs(self.cells.cumulative[1:-1] - straight).max()
        return int(count) if bend < _FLAT else 0

    def update(self, block: Draws) -> None:
        if self._hits:
            low, high = self.partition.dist.low, self.partition.dist.high
            values = np.rint(block.x[(block.x >= low) & (block.x <= high)] - low)
            self.n += len(values)
            for width in self._hits:
                self._hits[width] += int(np.count_nonzero(favoured(values, self._count, width)))

    def measure(self) -> Measurements:
        for width in self._hits if self.n else ():
            window = self._window(width)
            facts = {"bits": width, "expected": window.expected}
            yield Measurement(f"{width} bits", window.count, window.p_value, self.n, facts)
        if not (self._hits and self.n):
            yield Skip("favoured values", "needs uniform integers in a range that scaling biases")

    def _window(self, width: int) -> Window:
        cells = Cells.within(np.array([0, 2**width % self._count / self._count, 1]), _FLAT)
        return Window.of(cells, np.array([0, self._hits[width], self.n]), 0, 1)

    def explain(self, measurement: Measurement) -> Finding:
        width = measurement.parameters["bits"]
        what = f"the values favoured by scaling a {width}-bit word to the range"
        text = count_compared(what, False, self._window(width))
        return Finding("scaled_word", text, {"bits": width}, FINE_BIAS)
