"""A block of draws, with the views of it that several tests share."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.sampler import Proposals, Usage
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.stats.distributions.partition import Partition


@dataclass(frozen=True)
class Batch:
    """Draws as their subject gave them, with what they cost where it keeps count."""

    values: Array
    usage: Usage | None = None
    proposals: Proposals | None = None


class Draws:
    """Consecutive draws of a sampler, as a test in the suite "variates" takes them.

    The arrays are read-only. NaN is left out of them all, but `len` counts it.

    Attributes
    ----------
    values : ndarray
        The draws as given, widened to float64, int64 or uint64.
    x : ndarray of float
        The draws less the distribution's `origin`, which is 0 but for some ranges of huge integers.
    cells : ndarray of int
        For each draw, its cell in the partition of the `NullHypothesis`.
    counts : ndarray of int
        For each cell, how many of these draws fell in it.
    ranks : ndarray of uint8
        For each draw, the place of its cell in the distribution, from 0 to 255.
    start, nans : int
        How many draws came before, and how many of these were NaN.
    """

    def __init__(self, partition: Partition, start: int, batch: Batch) -> None:
        self.start = start
        self.usage, self.proposals = batch.usage, batch.proposals
        self._length = len(batch.values)
        values = batch.values
        if values.dtype.kind == "f" and np.isnan(values.min()):
            values = values[~np.isnan(values)]
        self.nans = self._length - len(values)
        self.values: Array = values.astype(widest(values), copy=False)
        self.x = less_origin(self.values, partition.dist.origin)
        self.cells = partition.locate(self.x)
        self.counts = np.zeros(len(partition.cells), np.int64)
        self.ranks = np.empty(len(values), np.uint8)
        _tally(self.cells, partition.ranks, self.counts, self.ranks)
        for array in (self.values, self.x, self.cells, self.counts, self.ranks):
            array.flags.writeable = False

    def __len__(self) -> int:
        return self._length

    @property
    def bits(self) -> NDArray[np.uint64]:
        """A word for each draw; two are equal only for equal draws."""
        return self.values.view(np.uint64)

    def whole_numbers(self, among: Any = slice(None)) -> tuple[NDArray[np.uint64], Array]:
        """The whole ones of the draws `among`, in two's complement, and their ranks."""
        values, ranks = self.values[among], self.ranks[among]
        if values.dtype.kind == "f":
            whole = (values == np.floor(values)) & (np.abs(values) < 2.0**63)
            values, ranks = values[whole].astype(np.int64), ranks[whole]
        return values.view(np.uint64), ranks


def widest(values: Array) -> type[np.generic]:
    if values.dtype.kind == "f":
        return np.float64
    return np.uint64 if values.dtype == np.uint64 else np.int64


def less_origin(values: Array, origin: int) -> Floats:
    """`values - origin`, exact for integers near `origin` however large they are."""
    rough = values.astype(np.float64, copy=False)
    if not origin:
        return rough
    rough = rough - float(origin)
    if values.dtype.kind == "f":
        return rough
    wrapped = (values.astype(np.uint64) - np.uint64(origin % 2**64)).view(np.int64)
    return np.where(np.abs(rough) < 2.0**62, wrapped, rough)


@kernel
def _tally(cells: Any, rank_of: Any, counts: Any, ranks: Any) -> None:
    for i in range(len(cells)):
        counts[cells[i]] += 1
        ranks[i] = rank_of[cells[i]]
