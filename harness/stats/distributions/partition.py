"""A distribution cut into cells, with all the error that a sound sampler is allowed."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rngharness.core.arrays import Floats
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.distributions.cells import Cells
from rngharness.stats.distributions.checked_cdf import CheckedCdf
from rngharness.stats.distributions.edges import find_edges
from rngharness.stats.distributions.granularity import Granularity
from rngharness.stats.distributions.locator import Locator

RANKS = 256
_COSTLY_CELLS = 256
# Every CDF is allowed this error, as a part of its nearer tail and absolutely.
_RELATIVE_ERROR = 1e-9
_ROUNDING = 2.0**-52
# No coarse generator puts a draw where the tail is this much thinner than its step.
_OVERSHOOT = 1e4


class Partition:
    """Cell k holds the values above `edges[k - 1]` and up to `edges[k]`."""

    def __init__(
        self, dist: Distribution, granularity: Granularity, cells: int, hints: Floats
    ) -> None:
        self.dist, self.granularity = dist, granularity
        # `law` and `reference` are the released names, for plug-in tests.
        self.law = dist
        self.checked_cdf = self.reference = CheckedCdf(dist, hints, granularity.largest)
        wanted = _COSTLY_CELLS if dist.costly else cells
        self.edges, values = find_edges(self.checked_cdf, granularity, wanted)
        noise = self.checked_cdf.largest_fall(self.edges, values)
        values = np.maximum.accumulate(values)
        least, most = self._moved_by_slack(values)
        self.impossible = self._impossible()
        relative = _RELATIVE_ERROR * np.minimum(values, 1 - values)
        # The absolute error allowed to the CDF itself.
        self.cdf_error = 2 * noise + dist.accuracy
        error = relative + self.cdf_error + _ROUNDING
        least = np.maximum(least - error - self._coarseness(1 - values, dist.high), 0)
        most = np.minimum(most + error + self._coarseness(values, dist.low), 1)
        self.cells = Cells(_padded(values), _padded(least), _padded(most))
        self.locate = Locator(self.edges)

    @cached_property
    def ranks(self) -> NDArray[np.uint8]:
        """Each cell's place in the distribution, from 0 to 255."""
        return self.cells.classes(RANKS).astype(np.uint8)

    @cached_property
    def centres(self) -> Floats:
        """A value in each cell. The two outer cells have only their one edge."""
        inner = self.edges[:-1] + (np.diff(self.edges) + self.granularity.integer) / 2
        return np.concatenate([self.edges[:1], inner, self.edges[-1:] + self.granularity.integer])

    @cached_property
    def hidden(self) -> Floats:
        """For each cell, the probability that could move within it and change no count."""
        granularity, widths = self.granularity, np.diff(self.edges)
        if self.dist.atoms is not None:
            atoms = np.bincount(self.locate(self.dist.atoms), minlength=len(self.cells))
            return np.where(atoms > 1, self.cells.mass, 0.0)
        one_value = widths <= 1
        if not granularity.integer:
            one_value = widths <= 8 * granularity.slack(self.edges[1:]) + 3 * granularity.nudge
            # Of the cells that narrow, only an atom's is much likelier than those beside it.
            mass = self.cells.mass
            one_value &= mass[1:-1] > 100 * np.maximum(mass[:-2], mass[2:])
        return np.where(np.pad(one_value, 1), 0.0, self.cells.mass)

    @cached_property
    def likeliest_integer(self) -> float:
        """About the greatest probability of one value, where neighbouring integers are alike."""
        widths = np.diff(self.edges)
        # Where floats are sparser than integers, an edge's own rounding would blur a narrow cell.
        clear = widths > 8 * self.granularity.slack(self.edges[1:])
        return float((self.cells.mass[1:-1] / widths).max(where=clear, initial=0.0)) or 1.0

    def quantile(self, probability: Floats | float) -> Floats:
        cell = np.maximum(self.cells.boundary(probability) - 1, 0)
        return np.asarray(self.centres[cell])

    def _moved_by_slack(self, values: Floats) -> tuple[Floats, Floats]:
        """The CDF a few ulps to each side of each edge, where that could differ from its own."""
        slack = self.granularity.slack(self.edges)
        widths = np.diff(self.edges, prepend=-np.inf, append=np.inf)
        with np.errstate(all="ignore"):
            density = np.diff(_padded(values)) / widths
            shift = slack * np.maximum(density[1:], density[:-1])
        # Far from any jump the density next door says enough, and spares two calls of the CDF.
        ask = ~(slack < 1e-7 * np.minimum(widths[1:], widths[:-1]))
        ask |= self.dist.atoms is not None or self.granularity.lag > 0
        least, most = values - 2 * shift, values + 2 * shift
        least[ask] = self.checked_cdf.cdf((self.edges - slack - self.granularity.lag)[ask])
        most[ask] = self.checked_cdf.cdf((self.edges + slack)[ask])
        return np.fmin(least, values), np.fmax(most, values)

    def _coarseness(self, tail: Floats, end: float) -> Floats | float:
        """What the generator's step may add to the `tail` that runs out to `end`."""
        allowance = self.granularity.coarseness
        if self.granularity.resolution_known or math.isfinite(end):
            return allowance
        return np.minimum(allowance, _OVERSHOOT * tail)

    def _impossible(self) -> NDArray[np.bool_]:
        slack = self.granularity.slack(self.edges)
        below = np.append(self.edges + slack < self.dist.low, False)
        above = np.append(False, self.edges - slack >= self.dist.high)
        impossible: NDArray[np.bool_] = below | above
        if self.dist.atoms is not None:
            atoms = self.dist.atoms
            lower = np.searchsorted(atoms, np.append(-np.inf, self.edges - slack), "right")
            upper = np.searchsorted(atoms, np.append(self.edges + slack, np.inf), "right")
            impossible |= lower == upper
        return impossible


def _padded(values: Floats) -> Floats:
    return np.concatenate([[0.0], values, [1.0]])
