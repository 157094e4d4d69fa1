"""Knuth's maximum-of-t test."""

from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import fit_table, misfit

_SIZES = (6, 24)
_CELL_BITS = 8


@kernel
def _count_maxima(x: Any, t: int, table: Any) -> None:
    for group in range(len(x) // t):
        largest = np.uint32(0)
        for value in x[group * t : (group + 1) * t]:
            largest = max(largest, value)
        table[largest >> np.uint32(32 - _CELL_BITS)] += 1


@register_test
class MaxOfT(Test[Stream, Block]):
    """Large values that come together or apart: the greatest of t should have the CDF x^t.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "max_of_t"
    suite = "empirical"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._tables = {t: np.zeros(1 << _CELL_BITS, np.int64) for t in _SIZES}

    def update(self, block: Block) -> None:
        x = block.fractions(light_share(block, 1 << 17))
        for t, table in self._tables.items():
            _count_maxima(x, t, table)

    def measure(self) -> Measurements:
        for t, table in self._tables.items():
            chances = np.diff(np.linspace(0, 1, len(table) + 1) ** t)
            yield fit_table(f"greatest of {t}", table, chances, t, t=t)

    def explain(self, measurement: Measurement) -> Finding:
        facts, cells = measurement.parameters, 1 << _CELL_BITS
        end = cells if facts["worst_to"] is None else facts["worst_to"] + 1
        worst = f"those from {facts['worst_from'] / cells:.1%} to {end / cells:.1%} of the range"
        text = misfit(measurement, f"The greatest of each {facts['t']} successive values", worst)
        return Finding("dependent", text, harm=impact.DEPENDENT)
