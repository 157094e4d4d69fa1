"""Every order equally likely."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special, stats

from rngharness.core.arrays import Array
from rngharness.stats.objects import orders
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Events, Observations, Quantity
from rngharness.stats.objects.items import Arrangement
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.tolerance import Tolerance

# Up to this many items, each order has a count of its own.
_MOST_LISTED = 8


@OBJECT_DISTRIBUTIONS.register
class Permutation(Arrangement):
    """All the orders of n items, equally likely. The exact map is the Lehmer code."""

    name = "permutation"
    uniform = True

    def __init__(self, n: int | None = None, items: Any = None) -> None:
        super().__init__(n, items)
        self.set_shape(self.n)
        self.likeliest = math.exp(-math.lgamma(self.n + 1))

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        n = self.n
        if n == 1:
            return
        code, structure = orders.lehmer_code(x), orders.structure(x)
        counts = [*structure.T, code.sum(axis=1)]
        for (what, marginal), count in zip(self._counted.items(), counts, strict=True):
            yield Quantity.single(f"the number of {what}", count, marginal)
        yield Quantity.of_exact_map(
            "Lehmer code",
            lambda j: f"the number of smaller items after position {j}",
            code[:, :-1],
            Marginal(stats.randint, (0, np.arange(n, 1, -1))),
        )
        yield self.placings(x, 1 / n, (n - 1) ** 2)
        yield self.successions(x)
        if n > _MOST_LISTED:
            yield from self.halves(x)
        odd = np.array([np.count_nonzero(counts[-1] % 2)])
        yield Events("parity", lambda _: "the permutation is odd", odd, 0.5)
        if n <= _MOST_LISTED:
            total = math.factorial(n)
            ranks = code @ special.factorial(np.arange(n - 1, -1, -1))
            seen = np.bincount(ranks.astype(np.intp), minlength=total)
            yield Events("whole orders", self._order, seen, 1 / total, total - 1)

    @cached_property
    def _counted(self) -> dict[str, Marginal]:
        return {
            "cycles": orders.cycles(self.n),
            "items left in place": orders.fixed_points(self.n),
            "descents": orders.descents(self.n),
            "rising sequences": orders.descents(self.n, plus=1),
            "inversions": orders.inversions(self.n),
        }

    def _order(self, rank: int) -> str:
        return f"the order {self.listed(orders.order_from(rank, self.n))} occurs"
