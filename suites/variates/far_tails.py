"""Each far tail, by exact counts."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.cell_names import value_named
from rngharness.stats.fits import Counts, Window, running_total, worst_window
from rngharness.stats.pvalues import binomial_tails
from rngharness.stats.words import figure, rounded_up
from rngharness.suites.variates import figures
from rngharness.suites.variates.base import CountingTest, naming_grid

_TAILS = 2.0 ** -np.arange(7, 51)
_LEAST, _GREATEST, _BOTH = "least draw", "greatest draw", "range of the draws"
# One wild draw must be able to fail a run, though its p-value is no less than n / 2^52.
_EXTREME_WEIGHT = 3.0
_WORTH_TELLING = 0.05


@register_test
class FarTails(CountingTest):
    """Counts beyond quantiles from 1e-2 to 1e-15 on each side, and the most extreme draws.

    Our own design. Each count gets the exact binomial test that underlies the Clopper-Pearson
    interval, with a Bonferroni correction.

    References
    ----------
    Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits illustrated
        in the case of the binomial. Biometrika 26(4), 404-413.
    """

    name = "far_tails"
    kind = "tail"
    harm = "Estimates of rare events, such as failures and losses, are wrong."
    _least, _greatest = math.inf, -math.inf

    def update(self, block: Draws) -> None:
        super().update(block)
        self._least = block.x.min(initial=self._least)
        self._greatest = block.x.max(initial=self._greatest)

    def judge(self, before: Counts) -> Measurements:
        end = len(self.cells)
        lower = np.unique(self.cells.boundary(_TAILS) - 1)
        upper = np.unique(self.cells.boundary(1 - _TAILS))
        tails = {
            "lower tail": (np.zeros_like(lower), lower),
            "upper tail": (upper, np.full_like(upper, end)),
        }
        for label, windows in tails.items():
            yield self.counted(label, worst_window(self.cells, before, *windows))
        first, last = np.flatnonzero(self.counts)[[0, -1]]
        yield self._extreme(_LEAST, before, (0, first), (0, first + 1))
        yield self._extreme(_GREATEST, before, (last + 1, end), (last, end))
        # The mass beyond both extremes is a Beta(2, n - 1) variate.
        outside = 1 - self.cells.between(first, last + 1)[1]
        p_value = float(binomial_tails(1, self.n, outside)[0])
        expected = self.n * (1 - self.cells.mass[first : last + 1].sum())
        yield Measurement(_BOTH, max(expected, 0.0), p_value, self.n)

    def _extreme(
        self, label: str, before: Counts, empty: tuple[int, int], reached: tuple[int, int]
    ) -> Measurement:
        """The extreme draw stops short if the `empty` cells are likely, or is wild if not."""
        short = Window.of(self.cells, before, *empty)
        chance = float(binomial_tails(1, self.n, self.cells.between(*reached)[1])[1])
        wild = replace(Window.of(self.cells, before, *reached), p_value=min(1.0, 2 * chance))
        window = min(short, wild, key=lambda window: window.p_value)
        return replace(self.counted(label, window), weight=_EXTREME_WEIGHT)

    def explain(self, measurement: Measurement) -> Finding:
        low, high = (value_named(self.partition, x) for x in (self._least, self._greatest))
        if measurement.label != _BOTH:
            window = self.windows[measurement.label]
            found = self.described(window)
            extreme = f"least is {low}" if window.start == 0 else f"greatest is {high}"
            found = replace(found, text=f"{found.text[:-1]}; the {extreme}.")
            return naming_grid(found, self.grid_behind(window))
        text = (
            f"All {self.n:,} draws lie between {low} and {high}, though "
            f"{figure(measurement.statistic)} should lie outside."
        )
        return Finding(self.kind, text, {"expected": measurement.statistic}, self.harm)

    def rules_out(self, threshold: float) -> str | None:
        # Each extreme draw has a third of the weight and two sides. It fails for certain if the
        # empty cells beyond it must hold this much, whatever the allowances.
        needed = math.log(6 / threshold) / max(self.n, 1)
        cells, hidden = self.cells, self.partition.hidden
        if needed >= 1:
            return None
        # A tail that ends inside a cell does not empty it.
        lower = int((cells.least >= needed).argmax()) - 1
        upper = int(np.flatnonzero(1 - cells.most >= needed)[-1])
        lost = max(
            needed,
            cells.cumulative[lower] + hidden[lower],
            1 - cells.cumulative[upper + 1] + hidden[upper],
        )
        if lost > _WORTH_TELLING:
            return None
        return f"A missing tail of probability over {rounded_up(lost)} would have been found."

    def exhibits(self) -> Iterator[Exhibit]:
        if self.n:
            yield from figures.tails(self.partition, running_total(self.counts))
