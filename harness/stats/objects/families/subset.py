"""k of n items, drawn without replacement."""

import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array, Floats, Ints
from rngharness.core.checks import boolean, require, whole
from rngharness.stats.objects import subsets, successive_sampling
from rngharness.stats.objects.base import (
    OBJECT_DISTRIBUTIONS,
    Events,
    Observations,
    Quantity,
    Violation,
)
from rngharness.stats.objects.items import MOST_SIDE, Arrangement, untracked
from rngharness.stats.objects.marginals import UNIFORM, CountTable, Marginal
from rngharness.stats.objects.parameters import vector
from rngharness.stats.objects.tolerance import Tolerance

# Up to this many subsets, each has a count of its own.
_MOST_LISTED = 4096
_MOST_TALLIED = 1 << 16
# The inclusion probabilities take time and memory in proportion to n times k.
_MOST_WEIGHTED = 10**7
# Stands for the items of a mask that marks too many or too few.
_NO_SUBSET = -1


@OBJECT_DISTRIBUTIONS.register
class Subset(Arrangement):
    """k of n items: all equally likely, or drawn one by one in proportion to `weights`.

    The order within a draw is ignored unless `ordered`. A draw may also be a mask of n booleans.
    """

    name = "subset"
    _masks = False

    def __init__(
        self,
        n: int | None = None,
        k: int | None = None,
        weights: Any = None,
        ordered: bool = False,
        items: Any = None,
    ) -> None:
        self.weights = None if weights is None else vector("weights", weights)
        by_weights = n is None and items is None and self.weights is not None
        super().__init__(np.size(weights) if by_weights else n, items)
        self.k = whole("k", k, 1, self.n)
        self.set_shape(self.k)
        self.ordered = boolean("ordered", ordered)
        self.uniform = self.weights is None
        self._log_count = float(subsets.log_choose(self.n, np.array([self.n]), self.k)[0])
        if self.weights is None:
            self.likeliest = math.exp(-self._log_count - self.ordered * math.lgamma(self.k + 1))
            return
        require(len(self.weights) == self.n, f"there are {len(self.weights)} weights, not {self.n}")
        require(self.weights.min() >= 0, "a weight cannot be negative")
        require(np.count_nonzero(self.weights) >= self.k, f"fewer than {k} weights are above 0")
        require(self.n * self.k <= _MOST_WEIGHTED, "with weights, n times k may be at most 10^7")
        self.weights = self.weights / self.weights.max()
        require(self.weights[self.weights > 0].min() > 1e-290, "the weights differ too widely")
        heaviest = np.argsort(self.weights)[None, -self.k :]
        self.likeliest = float(successive_sampling.subset_chances(self.weights, heaviest)[0])

    def fits(self, shape: tuple[int, ...]) -> bool:
        return super().fits(shape) or (shape == (self.n,) and not self.ordered)

    def read(self, given: Array) -> Array:
        if math.prod(given.shape[1:]) != self.k or given.dtype.kind == "b":
            return self._unmasked(given)
        codes = super().read(given)
        return codes if self.ordered else np.sort(codes)

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        def miscounted(mask: Array) -> str:
            return f"marks {mask.sum():.0f} items, not {self.k}"

        if self._masks:
            yield Violation("wrong size", x[:, 0] == _NO_SUBSET, miscounted)
        yield from super().violations(x, tolerance)
        if self.weights is not None and not self.weights.all():
            weightless = np.flatnonzero(self.weights == 0)

            def describe(draw: Array) -> str:
                found = np.intersect1d(self.read(draw[None]), weightless)
                return f"holds {self.item(found[0])}, whose weight is 0"

            yield Violation("item of no weight", np.isin(x, weightless).any(axis=1), describe)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        n, k = self.n, self.k
        if k < n:
            yield from self._inclusions(x)
        if self.weights is not None:
            yield from self._weighted(x, self.weights, fill_in)
        elif self.ordered and n > 1:
            yield subsets.picks_in_turn(x, n)
            yield self.placings(x, 1 / n, min(k, n - 1) * (n - 1) if k in (1, n) else None)
            if k > 1:
                yield self.successions(x)
        elif k < n:
            yield from subsets.sorted_items(x, n, fill_in)

    def _inclusions(self, x: Ints) -> Iterator[Events]:
        n, k = self.n, self.k
        side = n if self.weights is not None else min(n, _MOST_TALLIED)
        yield Events(
            "inclusion",
            lambda i: f"{self.item(untracked(i, n, side))} is chosen",
            subsets.tally_items(x, n, side),
            k / n if self.weights is None else self._inclusion_chances[0],
            n - 1 if self.weights is None and side == n else None,
            [self.item_axis()],
            self.sampled("Inclusion", side),
        )
        if k > 1 and self.weights is None:
            # Tallying pairs takes the square of how many of a draw's items are in the table.
            most = min(n, MOST_SIDE, 2 * max(16 * n // k, 16))
            yield Events(
                "pairs of items",
                lambda i, j: self._together(untracked(i, n, most), untracked(j, n, most)),
                subsets.tally_pairs(x, n, most),
                k * (k - 1) / (n * (n - 1)) * (1 - np.tri(most)),
                axes=[self.item_axis(), self.item_axis("other item")],
                sampled=self.sampled("Which pairs come together", most),
            )
        if k > 1 and self._log_count <= math.log(_MOST_LISTED):
            every, chances = self._all_subsets
            yield Events(
                "whole subsets",
                lambda rank: f"the subset {self.listed(every[rank])} occurs",
                np.bincount(subsets.subset_ranks(np.sort(x), n), minlength=len(every)),
                chances,
                len(every) - 1 if self.weights is None else None,
            )

    def _weighted(self, x: Ints, weights: Floats, fill_in: np.random.Generator) -> Observations:
        alone, with_next = self._inclusion_chances
        # The items that are most in doubt show best whether one draw depends on the last.
        watched = np.sort(np.argsort(np.abs(alone - 0.5), kind="stable")[:8])
        yield Quantity(
            "items chosen",
            lambda j: f"the count of {self.item(watched[j])} in a draw",
            np.column_stack([(x == item).any(axis=1) for item in watched]),
            Marginal(stats.bernoulli, (alone[watched],), 1e-9),
            named=False,
        )
        if 1 < self.k < self.n:
            heavy, marginal = self._heavy_items
            what = f"the number chosen of the {heavy.sum():,} heaviest items"
            yield Quantity.single(what, heavy[x].sum(axis=1), marginal)
            rising = np.sort(x)
            together = np.bincount(rising[:, :-1][np.diff(rising) == 1], minlength=self.n - 1)
            sampled = "Of the pairs of items, those that are next to each other were tallied."
            yield Events(
                "pairs of items",
                lambda i: self._together(i, i + 1),
                together,
                with_next,
                sampled=sampled if self._log_count > math.log(_MOST_LISTED) else None,
            )
        if self.ordered:
            yield Events(
                "first pick",
                lambda i: f"{self.item(i)} is drawn first",
                subsets.tally_items(x[:, :1].copy(), self.n, self.n),
                weights / weights.sum(),
                axes=[self.item_axis()],
            )
            yield Quantity.of_exact_map(
                "picks in turn",
                lambda j: f"the percentile by weight of pick {j} (among the items left)",
                successive_sampling.weight_percentiles(weights, x, fill_in.random(x.shape)),
                UNIFORM,
                filled=True,
            )

    @cached_property
    def _inclusion_chances(self) -> tuple[Floats, Floats]:
        assert self.weights is not None
        return successive_sampling.inclusion_chances(self.weights, self.k)

    @cached_property
    def _heavy_items(self) -> tuple[Array, Marginal]:
        """Another meaning of the weights moves each item's chance a little, and these one way."""
        assert self.weights is not None
        order, chances = np.argsort(-self.weights, kind="stable"), self._inclusion_chances[0]
        doubt = np.cumsum((chances * (1 - chances))[order])
        heavy = np.zeros(self.n, np.bool_)
        heavy[order[: np.searchsorted(doubt, doubt[-1] / 2) + 1]] = True
        split = successive_sampling.split_chances(self.weights, self.k, heavy)
        return heavy, Marginal(CountTable(split), (), 1e-7)

    @cached_property
    def _all_subsets(self) -> tuple[Ints, Any]:
        every = np.array(list(itertools.combinations(range(self.n), self.k)))
        if self.weights is None:
            return every, 1 / len(every)
        return every, successive_sampling.subset_chances(self.weights, every)

    def _together(self, first: int, second: int) -> str:
        return f"{self.item(first)} and {self.item(second)} are chosen together"

    def _unmasked(self, masks: Array) -> Array:
        """The items that each mask marks."""
        marks = masks.dtype.kind in "biuf" and np.isin(masks, (0, 1)).all()
        require(marks, f"a draw holds {masks.shape[-1]} values, where a subset has {self.k}")
        self._masks = True
        right, items = masks.sum(axis=1) == self.k, np.full((len(masks), self.k), _NO_SUBSET)
        items[right] = np.nonzero(masks[right])[1].reshape(-1, self.k)
        return items
