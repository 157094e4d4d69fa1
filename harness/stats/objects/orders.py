"""Statistics of permutations, and their distributions when every order is equally likely."""

import math
from typing import Any

import numpy as np
from scipy import special

from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel, popcount
from rngharness.stats.objects.marginals import CountTable, Marginal, RoundedNormal

# Up to this many items the distributions are exact. Beyond, they are normal to within 0.1 / n.
_MOST_EXACT = 200
_NORMAL_ERROR = 0.1
# No permutation that fits in memory has a real chance of more cycles or fixed points.
_MOST_CYCLES = 100
CYCLES, FIXED_POINTS, DESCENTS, RISING_SEQUENCES = range(4)


def lehmer_code(orders: Ints) -> Floats:
    """For each position, how many later items are smaller."""
    code = np.empty(orders.shape)
    words = (orders.shape[1] + 63) // 64
    _lehmer(orders, code, np.empty(words, np.uint64), np.empty(words + 1, np.int64))
    return code


def order_from(rank: int, n: int) -> list[int]:
    """The permutation at this place in lexicographic order."""
    left = list(range(n))
    return [left.pop(rank // math.factorial(size - 1) % size) for size in range(n, 0, -1)]


def structure(orders: Ints) -> Floats:
    """A column for each of `CYCLES`, `FIXED_POINTS`, `DESCENTS` and `RISING_SEQUENCES`."""
    counts = np.empty((len(orders), 4))
    _structure(orders, counts, np.empty(orders.shape[1], np.int64))
    return counts


def cycles(n: int) -> Marginal:
    """A sum of Bernoulli variables with chances 1, 1/2, ..., 1/n."""
    chances = np.zeros(min(n, _MOST_CYCLES) + 1)
    chances[0] = 1
    for size in range(1, n + 1):
        chances[1:] += (chances[:-1] - chances[1:]) / size
        chances[0] *= 1 - 1 / size
    return Marginal(CountTable(chances))


def fixed_points(n: int) -> Marginal:
    """The rencontres numbers over n!."""
    inverse = 1 / special.factorial(np.arange(min(n, _MOST_CYCLES) + 1))
    deranged = np.cumsum(inverse * (-1.0) ** np.arange(len(inverse)))
    moved = np.minimum(n - np.arange(len(inverse)), len(inverse) - 1)
    return Marginal(CountTable(inverse * deranged[moved]))


def descents(n: int, plus: int = 0) -> Marginal:
    """The Eulerian numbers over n!."""
    if n > _MOST_EXACT:
        return Marginal(RoundedNormal((n - 1) / 2 + plus, (n + 1) / 12), (), _NORMAL_ERROR / n)
    chances = np.ones(1)
    for size in range(2, n + 1):
        k = np.arange(size)
        chances = ((k + 1) * np.append(chances, 0) + (size - k) * np.append(0, chances)) / size
    return Marginal(CountTable(np.append(np.zeros(plus), chances)))


def inversions(n: int) -> Marginal:
    """The sum of the Lehmer code, whose digits are independent and uniform."""
    if n > _MOST_EXACT:
        variance = n * (n - 1) * (2 * n + 5) / 72
        return Marginal(RoundedNormal(n * (n - 1) / 4, variance), (), 2 * _NORMAL_ERROR / n)
    chances = np.ones(1)
    for size in range(2, n + 1):
        chances = np.convolve(chances, np.full(size, 1 / size))
    return Marginal(CountTable(chances))


@kernel
def _lehmer(orders: Any, code: Any, seen: Any, tree: Any) -> None:
    """The items seen are bits, 64 to a word, and a Fenwick tree counts those of whole words."""
    for draw in range(len(orders)):
        for word in range(len(seen)):
            seen[word] = tree[word + 1] = 0
        for j in range(orders.shape[1]):
            item = orders[draw, j]
            word, bit = item >> 6, np.uint64(1) << np.uint64(item & 63)
            smaller = popcount(seen[np.uint64(word)] & (bit - np.uint64(1)))
            seen[np.uint64(word)] |= bit
            if len(seen) > 1:
                node = word
                while node > 0:
                    smaller += tree[node]
                    node &= node - 1
                node = word + 1
                while node < len(tree):
                    tree[node] += 1
                    node += node & -node
            code[draw, j] = item - smaller


@kernel
def _structure(orders: Any, counts: Any, places: Any) -> None:
    n = orders.shape[1]
    for draw in range(len(orders)):
        fixed = falls = breaks = loops = 0
        for j in range(n):
            places[np.uint64(orders[draw, j])] = j
            fixed += orders[draw, j] == j
        for j in range(n - 1):
            falls += orders[draw, j] > orders[draw, j + 1]
            breaks += places[j] > places[j + 1]
        for start in range(n):
            if places[start] >= 0:
                loops += 1
                j = start
                while places[np.uint64(j)] >= 0:
                    places[np.uint64(j)], j = -1, orders[draw, np.uint64(j)]
        counts[draw, CYCLES], counts[draw, FIXED_POINTS] = loops, fixed
        counts[draw, DESCENTS], counts[draw, RISING_SEQUENCES] = falls, breaks + 1
