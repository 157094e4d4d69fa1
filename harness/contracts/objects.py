"""What the tests of objects are told about their subject, and the blocks that they take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.fill_in import noise
from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.stats.objects.bands import CELLS, Bands
from rngharness.stats.objects.base import Events, ObjectDistribution
from rngharness.stats.objects.columns import Columns, Located


@dataclass(frozen=True)
class ObjectHypothesis:
    dist: ObjectDistribution
    columns: Columns
    bands: Bands
    # The columns of the opening draws, for pictures.
    opening: Floats
    # No one draw is likelier than this.
    likeliest: float


@dataclass(frozen=True)
class Impossible:
    """The draws of a block that are outside the support in one way."""

    label: str
    count: int
    # How often a sound sampler does this even so.
    chance: float
    # The first of them, as a clause: "draw 7 holds item 3 twice".
    example: str | None
    # Whether that draw holds NaN.
    holds_nan: bool = False


@dataclass(frozen=True)
class ObjectDraws:
    """Consecutive draws. The impossible ones count in `len`, and are left out of all else."""

    start: int
    length: int
    impossible: Sequence[Impossible]
    events: Sequence[Events]
    hashes: NDArray[np.uint64]
    # These have a row for each column. See `Located`, `ranked` and `bit_planes`.
    counts: Array
    sums: Floats
    ranks: Array
    planes: NDArray[np.uint64]

    def __len__(self) -> int:
        return self.length

    @property
    def possible(self) -> int:
        return len(self.hashes)


def ranked(located: Located, bands: Bands, key: int) -> tuple[Array, Array]:
    """Exactly uniform ranks, by the randomised probability integral transform; and cell counts.

    A value that rounding has lost gets a random rank, and is counted in the cell of that.
    """
    ranks = np.empty(located.cells.shape, np.uint8)
    tables = bands.rank_starts, bands.rank_widths, bands.cumulative
    _rank(located.cells, *tables, np.uint64(key), ranks, located.counts)
    return ranks, located.counts[:, :CELLS]


@kernel
def _rank(
    cells: Any, starts: Any, widths: Any, cumulative: Any, key: np.uint64, ranks: Any, counts: Any
) -> None:
    length = cells.shape[1]
    for j in range(len(cells)):
        for i in range(length):
            cell = cells[j, i]
            level = np.int64(noise(key, j * length + i) >> np.uint64(11)) * 2.0**-53
            if cell < CELLS:
                level = starts[j, cell] + level * widths[j, cell]
            else:
                filled = 0
                for boundary in range(1, CELLS):
                    filled += cumulative[j, boundary] <= level
                counts[j, filled] += 1
            ranks[j, i] = min(int(level * 256), 255)
