"""The chi-square test of independence in a contingency table, against the table's own margins.

So a wrong distribution is never mistaken for dependence.
"""

import math
from dataclasses import dataclass
from functools import reduce

import numpy as np

from rngharness.core.arrays import Array
from rngharness.stats.fits import group
from rngharness.stats.pvalues import Fit, fit
from rngharness.stats.words import how_often

_LEAST_EXPECTED = 20


@dataclass(frozen=True)
class Dependence:
    fit: Fit
    # For the most deviant cell: on each axis, the share of the counts before it and up to its end.
    shares: list[tuple[float, float]]

    @property
    def worst_sequence(self) -> str:
        """The most deviant cell of a table of successive values, as a clause."""
        parts = ", then ".join(f"one in {part_named(*share)}" for share in self.shares)
        return f"{parts}, occurs {how_often(self.fit.worst_ratio)}"


def dependence(table: Array, classes: int) -> Dependence | None:
    """Join each axis into about `classes` classes and test; None if the counts are too few."""
    n = int(table.sum())
    least = (_LEAST_EXPECTED / max(n, 1)) ** (1 / table.ndim)
    margins = []
    for axis in range(table.ndim):
        others = tuple(other for other in range(table.ndim) if other != axis)
        margin = table.sum(others) / max(n, 1)
        starts = group(margin, classes, least)[:-1]
        if len(starts) < 2:
            return None
        table = np.add.reduceat(table, starts, axis)
        margins.append(np.add.reduceat(margin, starts))
    independent = reduce(np.multiply.outer, margins).ravel()
    result = fit(table.ravel(), independent, fitted=sum(table.shape) - table.ndim)
    place = np.unravel_index(result.worst_cell, table.shape)
    shares = [
        (math.fsum(margin[:index]), math.fsum(margin[: index + 1]))
        for margin, index in zip(margins, place, strict=True)
    ]
    return Dependence(result, shares)


def part_named(low: float, high: float) -> str:
    """A class by its shares: "the lowest 25%"."""
    digits = 0 if high - low > 0.02 else 1
    if low == 0:
        return f"the lowest {high:.{digits}%}"
    if high > 1 - 1e-9:
        return f"the highest {1 - low:.{digits}%}"
    return f"percentiles {100 * low:.{digits}f} to {100 * high:.{digits}f}"
