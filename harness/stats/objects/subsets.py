"""Tallies of subsets, and their exact maps when all are equally likely."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special, stats

from rngharness.core.arrays import Array, Floats, Ints
from rngharness.core.jit import kernel
from rngharness.stats.objects.base import Quantity
from rngharness.stats.objects.items import tracked
from rngharness.stats.objects.marginals import UNIFORM, Marginal
from rngharness.stats.objects.orders import lehmer_code

_MOST_TABULATED = 1 << 20


def log_choose(n: int, top: Ints, size: Any) -> Floats:
    """The logarithm of C(top, size), for each `top` up to n; -inf where there is no way."""
    rest = np.maximum(top - size, 0)
    if n <= _MOST_TABULATED:
        table = _log_factorials(n)
        values = table[top] - table[size] - table[rest]
    else:
        values = -np.log1p(top) - special.betaln(rest + 1, size + 1)
    return np.where(top < size, -np.inf, values)


@lru_cache(2)
def _log_factorials(n: int) -> Floats:
    return np.asarray(special.gammaln(np.arange(1, n + 2)))


def sorted_items(x: Ints, n: int, fill_in: np.random.Generator) -> Iterator[Quantity]:
    """The order statistics, and Rosenblatt's transform of them."""
    k = x.shape[1]
    yield Quantity(
        "ends",
        lambda j: f"the number of items {('below the least', 'above the greatest')[j]} chosen",
        np.column_stack([x[:, 0], n - 1 - x[:, -1]]),
        Marginal(_ItemsBeforeTheLeast, (n, k), _error(n, k)),
    )
    still_to_come = np.arange(k, 0, -1)
    available = n - 1 - np.column_stack([np.full(len(x), -1), x[:, :-1]])
    at_least = np.exp(log_choose(n, n - x, still_to_come) - log_choose(n, available, still_to_come))
    # Of the subsets of the items from x on, this share holds x itself.
    values = 1 - at_least * (1 - fill_in.random(x.shape) * still_to_come / (n - x))
    yield Quantity.of_exact_map(
        "items in turn",
        lambda j: f"the percentile of sorted item {j} (given the smaller ones)",
        values,
        replace(UNIFORM, accuracy=_error(n, k)),
        filled=True,
    )


def _error(n: int, k: int) -> float:
    """From logarithms of factorials, which SciPy gives up for a series once n is 10^6 times k."""
    return 4e-14 * min(n, 1e6 * (k + 1))


class _ItemsBeforeTheLeast:
    """A negative hypergeometric distribution."""

    @staticmethod
    def cdf(count: Floats, n: int, k: int) -> Floats:
        beyond = np.clip(n - 1 - count, 0, n).astype(np.int64)
        return np.asarray(-np.expm1(log_choose(n, beyond, k) - log_choose(n, np.array([n]), k)))

    @staticmethod
    def support(n: int, k: int) -> tuple[int, int]:
        return 0, n - k

    @staticmethod
    def stats(n: int, k: int) -> tuple[float, float]:
        return (n - k) / (k + 1), k * (n + 1) * (n - k) / ((k + 1) ** 2 * (k + 2))


def picks_in_turn(x: Ints, n: int) -> Quantity:
    """The first digits of the Lehmer code of any permutation that begins with `x`."""
    ranks = np.empty_like(x)
    np.put_along_axis(ranks, np.argsort(x), np.arange(x.shape[1]), axis=1)
    free = min(x.shape[1], n - 1)
    return Quantity.of_exact_map(
        "picks in turn",
        lambda j: f"the rank of pick {j} among the items left",
        (x - ranks + lehmer_code(ranks))[:, :free],
        Marginal(stats.randint, (0, n - np.arange(free))),
    )


def subset_ranks(rising: Ints, n: int) -> Ints:
    """The place of each subset in lexicographic order."""
    k = rising.shape[1]
    later = np.rint(np.exp(log_choose(n, n - 1 - rising, np.arange(k, 0, -1)))).sum(axis=1)
    return np.asarray(math.comb(n, k) - 1 - later, np.int64)


def tally_items(x: Ints, n: int, side: int) -> Array:
    counts = np.zeros(side, np.int32)
    _tally_items(x, n, counts)
    return counts


def tally_pairs(x: Ints, n: int, side: int) -> Array:
    """Above the diagonal, how often each pair of items is in one draw."""
    counts = np.zeros((side, side), np.int32)
    _tally_pairs(x, n, np.empty(side, np.int64), counts)
    return counts


@kernel
def _tally_items(x: Any, n: int, counts: Any) -> None:
    for draw in range(len(x)):
        for j in range(x.shape[1]):
            index = tracked(x[draw, j], n, len(counts))
            if index >= 0:
                counts[index] += 1


@kernel
def _tally_pairs(x: Any, n: int, held: Any, counts: Any) -> None:
    for draw in range(len(x)):
        size = 0
        for j in range(x.shape[1]):
            index = tracked(x[draw, j], n, len(counts))
            if index >= 0:
                for other in range(size):
                    counts[min(index, held[other]), max(index, held[other])] += 1
                held[size] = index
                size += 1
