"""Knuth's permutation test."""

import math
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import LEAST_EXPECTED, fit
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import misfit, needs

_LONGEST = 7
_LENGTHS = (3, 5, _LONGEST)


@kernel
def _count_orders(x: Any, table: Any) -> None:
    """An order's number has a digit for each value: how many earlier ones are smaller.

    Its leading digits are then the order of the first few values alone.
    """
    for group in range(len(x) // _LONGEST):
        order = 0
        for i in range(1, _LONGEST):
            order *= i + 1
            for j in range(i):
                order += x[group * _LONGEST + j] < x[group * _LONGEST + i]
        table[np.uint64(order)] += 1


def _ranks(order: int, length: int) -> list[int]:
    digits = np.unravel_index(order, range(1, length + 1))
    by_size: list[int] = []
    for place, smaller in enumerate(digits):
        by_size.insert(smaller, place)
    return [by_size.index(place) + 1 for place in range(length)]


@register_test
class Permutations(Test[Stream, Block]):
    """Successive values that favour some of their possible orders.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "permutations"
    suite = "empirical"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._table = np.zeros(math.factorial(_LONGEST), np.int64)

    def update(self, block: Block) -> None:
        _count_orders(block.fractions(light_share(block, 1 << 17)), self._table)

    def measure(self) -> Measurements:
        for length in _LENGTHS:
            label, orders = f"orders of {length}", math.factorial(length)
            if self._table.sum() < LEAST_EXPECTED * orders:
                yield needs(label, LEAST_EXPECTED * orders * _LONGEST)
            else:
                counts = self._table.reshape(orders, -1).sum(axis=1)
                yield fit(counts).measurement(label, length=length)

    def explain(self, measurement: Measurement) -> Finding:
        length, order = measurement.parameters["length"], measurement.parameters["worst_cell"]
        worst = f"those ranked {' '.join(map(str, _ranks(order, length)))}"
        text = misfit(measurement, f"The orders of {length} successive values", worst)
        return Finding("dependent", text, harm=impact.DEPENDENT)
