"""The alias method, with Vose's set-up.

One uniform chooses among equal cells. What is left of it, compared with the cell's cutoff, chooses
between the cell's own value and its alias.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import FixedCostSampler
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel
from rngharness.generators.samplers.table_inversion import DiscreteTable


@SAMPLERS.register
class Alias(DiscreteTable, FixedCostSampler):
    """Walker's alias method.

    References
    ----------
    Walker, A. J. (1977). An efficient method for generating discrete random variables with general
        distributions. ACM Transactions on Mathematical Software 3, 253-256.
    Vose, M. D. (1991). A linear algorithm for generating random numbers with a given distribution.
        IEEE Transactions on Software Engineering 17(9), 972-975.
    """

    name = "table.alias"

    def prepare(self) -> None:
        count = len(self.values)
        self._cutoff, self._alias = self.probabilities * count, np.arange(count)
        _set_up(self._cutoff, self._alias, np.argsort(self._cutoff >= 1, kind="stable"))

    def transform(self, u: Floats, out: NDArray[Any]) -> None:
        places = np.empty(len(u), np.int64)
        _choose(u, places, self._cutoff, self._alias)
        self.values.take(places, out=out, mode="clip")


@kernel
def _set_up(cutoff: Floats, alias: Ints, order: Ints) -> None:
    """Top up each light cell from a heavy one. `order` has the light ones first.

    A donor that becomes light is next to the light ones, so it gets its own turn. A cell that
    rounding leaves unpaired is its own alias.
    """
    heavy = 0
    for light in range(len(order)):
        while heavy < len(order) and cutoff[order[heavy]] < 1:
            heavy += 1
        if not light < heavy < len(order):
            return
        alias[order[light]] = order[heavy]
        cutoff[order[heavy]] -= 1 - cutoff[order[light]]


@kernel
def _choose(u: Floats, places: Ints, cutoff: Floats, alias: Ints) -> None:
    for i in range(len(u)):
        spread = u[i] * len(cutoff)
        cell = min(int(spread), len(cutoff) - 1)
        other = alias[np.uint64(cell)]
        places[i] = cell if spread - cell < cutoff[np.uint64(cell)] else other
