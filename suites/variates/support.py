"""NaN, and values that the distribution cannot give."""

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.cell_names import value_named
from rngharness.stats.distributions.checked_cdf import NEGLIGIBLE
from rngharness.stats.distributions.grids import Grid
from rngharness.suites.variates.base import VariateTest, naming_grid

_NAN, _IMPOSSIBLE = "NaN", "impossible values"


@register_test
class Support(VariateTest):
    """NaN, infinities, and values that the distribution cannot give. One is enough to fail.

    A direct check with no statistic, since under the null hypothesis such a value has probability
    0. It holds a sampler to Devroye's ideal of an exact method.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer.
    """

    name = "support"
    depth = 3

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._found = {_NAN: 0, _IMPOSSIBLE: 0}
        self._example = ""
        self._example_x = np.empty(0)
        partition = self.partition
        # An approximation may put as much as its error where the distribution has nothing.
        self._impossible = partition.impossible & (stream.theory.error_bound is None)
        # A distribution with mass beyond the largest float overflows rightly.
        checked_cdf, largest = partition.checked_cdf, partition.granularity.largest
        self._infinities = [
            sign * np.inf
            for sign, end, beyond in (
                (-1, checked_cdf.first, checked_cdf.mass_below),
                (1, checked_cdf.last, checked_cdf.mass_above),
            )
            if (abs(end) < largest and sign not in checked_cdf.lost_sides)
            or beyond <= NEGLIGIBLE
            or np.isfinite(partition.dist.high if sign > 0 else partition.dist.low)
        ]

    def update(self, block: Draws) -> None:
        self.n += len(block)
        self._found[_NAN] += block.nans
        outside = block.counts[self._impossible].any()
        in_outer_cells = block.counts[0] or block.counts[-1]
        fractional = self.partition.dist.integer and block.values.dtype.kind == "f"
        if outside or in_outer_cells or fractional:
            wrong = self._impossible[block.cells] | np.isin(block.x, self._infinities)
            if fractional:
                wrong |= block.x != np.floor(block.x)
            self._found[_IMPOSSIBLE] += int(wrong.sum())
            if wrong.any() and not self._example:
                self._example = repr(block.values[wrong.argmax()].item())
                self._example_x = block.x[wrong][:1]

    def measure(self) -> Measurements:
        for label, count in self._found.items():
            yield Measurement(label, count, float(count == 0), self.n)

    def explain(self, measurement: Measurement) -> Finding:
        count = int(measurement.statistic)
        share = f"{count:,} of {self.n:,} draws {'is' if count == 1 else 'are'}"
        harm = "One such value can spoil a whole sum or crash the code that uses it."
        if measurement.label == _NAN:
            return Finding("nan", f"{share} NaN.", {"count": count}, harm)
        text = (
            f"{share} impossible, such as {self._example}: the distribution gives only "
            f"{self._allowed()}."
        )
        facts = {"count": count, "draws": self.n}
        return naming_grid(Finding("impossible", text, facts, harm), self._grid_behind())

    def _grid_behind(self) -> Grid | None:
        """The draws' grid, if rounding to it could have made the example of a possible value."""
        grid, checked_cdf = self.stream.grid, self.partition.checked_cdf
        if grid is None or not np.isfinite(self._example_x).all():
            return None
        below, above = map(checked_cdf.cdf, grid.granularity.around(self._example_x))
        return grid if above[0] > below[0] else None

    def _allowed(self) -> str:
        dist = self.partition.dist
        if dist.atoms is not None:
            return "the values in its table"
        words = ["whole numbers" if dist.integer else "finite values"]
        for word, end in (("from", dist.low), ("up to", dist.high)):
            if np.isfinite(end):
                words.append(f"{word} {value_named(self.partition, end)}")
        return " ".join(words)
