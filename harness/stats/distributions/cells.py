"""Cells in a row, with the probabilities that a sound sampler may give them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rngharness.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Cells:
    """Boundary k has k cells before it; each array has an entry for every boundary.

    Rounding and the like make the null hypothesis a band, from `least` to `most`, around the
    exact `cumulative`. Every test takes the point of the band that suits the draws best.
    """

    cumulative: Floats
    least: Floats
    most: Floats

    @classmethod
    def within(cls, cumulative: Floats, error: float) -> "Cells":
        return cls(cumulative, cumulative, cumulative).widened(error)

    def __len__(self) -> int:
        return len(self.cumulative) - 1

    @cached_property
    def mass(self) -> Floats:
        return np.diff(self.cumulative)

    def widened(self, error: float) -> "Cells":
        least, most = np.maximum(self.least - error, 0), np.minimum(self.most + error, 1)
        least[-1], most[0] = 1.0, 0.0
        return Cells(self.cumulative, least, most)

    @property
    def margin(self) -> Floats:
        """At each boundary, how far the band reaches from the exact probability."""
        return np.maximum(self.most - self.cumulative, self.cumulative - self.least)

    def between(self, start: Any, stop: Any) -> tuple[Any, Any]:
        """The least and the greatest probability from boundary `start` to boundary `stop`."""
        least = np.maximum(self.least[stop] - self.most[start], 0.0)
        return least, np.maximum(self.most[stop] - self.least[start], 0.0)

    def classes(self, count: int) -> Ints:
        """For each cell, which of `count` equally likely classes holds its middle."""
        middles = self.cumulative[:-1] + self.mass / 2
        return np.minimum(middles * count, count - 1).astype(np.int64)

    def boundary(self, probability: Any) -> Any:
        """The first boundary with at least `probability` before it."""
        return np.minimum(np.searchsorted(self.cumulative, probability), len(self))
