"""Draws that are lists of distinct items: how items are numbered, checked and tallied."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Ints
from rngharness.core.checks import require, whole
from rngharness.core.errors import HarnessError
from rngharness.core.jit import inlined, kernel, popcount
from rngharness.core.spec import Spec
from rngharness.stats.objects.base import Events, ObjectDistribution, Violation, flat
from rngharness.stats.objects.tolerance import Tolerance

_UNKNOWN = -1
_MOST_ITEMS = 10**12
# The most rows or columns in a table of events. Beyond that, the first and the last half are kept.
MOST_SIDE = 1024
# Up to here an item's last appearance is kept in a table; beyond, draws are sorted.
_MOST_MARKED = 1 << 20


class Arrangement(ObjectDistribution):
    """`read` turns the items into 0 to n - 1."""

    discrete = True
    kinds = "biufUSO"

    def __init__(self, n: int | None, items: Any) -> None:
        self._labels = None if items is None else _labels(items)
        require(n is not None or items is not None, "give n, or the items")
        self.n = whole("n", len(self._labels or ()) if n is None else n, 1, _MOST_ITEMS)
        if self._labels is not None:
            require(len(self._labels) == self.n, f"there are {len(self._labels)} items, not {n}")
        # The number of the first item, and whether the draws have shown which it is.
        self.first, self._settled = 0, False

    def named(self, codes: Any) -> Array:
        """The items as the draws name them."""
        if self._labels is None:
            return np.asarray(np.add(codes, self.first))
        return np.asarray(np.array(self._labels, object)[codes])

    def item(self, code: int) -> str:
        return f"item {self.named([code]).tolist()[0]!r}"

    def listed(self, codes: Any) -> str:
        return repr(self.named(codes).tolist())

    def item_axis(self, what: str = "item") -> tuple[str, int]:
        return (what if self._labels is None else f"{what}, by its place in the list"), self.first

    def read(self, given: Array) -> Array:
        given = flat(given)
        if self._labels is None and not self._settled and given.dtype.kind in "iuf":
            with_zero, with_n = (given == 0).any(), (given == self.n).any()
            self._settled = bool(with_zero or with_n)
            if with_n and not with_zero:
                self.first = 1
                self.notes = [*self.notes, f"The items were read as numbered from 1 to {self.n:,}."]
        return self._codes(given)

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        unknown: Any = np.zeros(len(x), np.bool_)
        repeated = unknown.copy()
        if self.n <= _MOST_MARKED:
            _check(x, np.full(self.n, -1, np.int32), unknown, repeated)
        else:
            unknown = ((x < 0) | (x >= self.n)).any(axis=1)
            repeated = (np.diff(np.sort(x), axis=1) == 0).any(axis=1)
        yield Violation("unknown item", unknown, self._unknown)
        yield Violation("repeated item", repeated & ~unknown, self._repeated)

    def placings(self, x: Ints, chance: float, df: int | None) -> Events:
        """How often each item is at each position."""
        length = x.shape[1]
        counts = np.zeros((min(length, MOST_SIDE), min(self.n, MOST_SIDE)), np.int32)
        _tally_placings(x, self.n, counts)

        def name(row: int, column: int) -> str:
            place = untracked(row, length, MOST_SIDE)
            where = {length - 1: "last", 0: "first"}.get(place, f"at position {place}")
            return f"{self.item(untracked(column, self.n, MOST_SIDE))} ends {where}"

        axes = ("position", 0), self.item_axis()
        df = df if self.n <= MOST_SIDE else None
        sampled = self.sampled("Where items land", MOST_SIDE)
        return Events("where items land", name, counts, chance, df, axes, sampled)

    def successions(self, x: Ints) -> Events:
        """How often each item comes straight after each other."""
        side = min(self.n, MOST_SIDE)
        counts = np.zeros((side, side), np.int32)
        _tally_successions(x, self.n, counts)
        chances = (x.shape[1] - 1) / (self.n * (self.n - 1)) * (1 - np.eye(side))

        def name(*pair: int) -> str:
            before, after = (self.item(untracked(index, self.n, side)) for index in pair)
            return f"{after} comes straight after {before}"

        axes = self.item_axis(), self.item_axis("next item")
        sampled = self.sampled("What follows what", side)
        return Events("what follows what", name, counts, chances, None, axes, sampled)

    def halves(self, x: Ints) -> Iterator[Events]:
        """How often each item of a permutation is in its first half, and each pair is parted."""
        n, half, side = self.n, self.n // 2, min(self.n, MOST_SIDE)
        early, parted = np.zeros(side, np.int32), np.zeros((side, side), np.int32)
        _tally_halves(x, np.empty(side, np.uint64), early, parted)

        def item(index: int) -> str:
            return self.item(untracked(index, n, side))

        yield Events(
            "items in the first half",
            lambda i: f"{item(i)} ends in the first half",
            early,
            half / n,
            axes=[self.item_axis()],
        )
        yield Events(
            "pairs in different halves",
            lambda i, j: f"{item(i)} and {item(j)} end in different halves",
            parted,
            2 * half * (n - half) / (n * (n - 1)) * (1 - np.tri(side)),
            axes=[self.item_axis(), self.item_axis("other item")],
            sampled=self.sampled("In which half items end", side),
        )

    def sampled(self, what: str, most: int) -> str | None:
        if self.n <= most:
            return None
        return f"{what} was tallied for the first and the last {most // 2:,} items only."

    def _codes(self, given: Array) -> Ints:
        if self._labels is not None:
            codes: dict[Any, int] = {label: code for code, label in enumerate(self._labels)}
            values = given.astype(str) if given.dtype.kind == "S" else given
            if values.dtype == object:
                found = [codes.get(value, _UNKNOWN) for value in values.ravel().tolist()]
                return np.array(found, np.int64).reshape(given.shape)
            distinct, places = np.unique(values, return_inverse=True)
            found = [codes.get(value, _UNKNOWN) for value in distinct.tolist()]
            return np.array(found, np.int64)[places].reshape(given.shape)
        if given.dtype.kind not in "biuf":
            raise HarnessError(
                f"the draws hold {given.ravel()[:1].tolist()[0]!r:.40}, which is not a number; "
                "name the items, as in items=['a', 'b', 'c']"
            )
        if given.dtype.kind == "f":
            given = np.where((given == np.floor(given)) & (abs(given) < 2**62), given, _UNKNOWN)
        numbers = np.ascontiguousarray(given, np.int64)
        return numbers - self.first if self.first else numbers

    def _unknown(self, draw: Array) -> str:
        codes = self._codes(draw.ravel())
        odd = draw.ravel().tolist()[((codes < 0) | (codes >= self.n)).argmax()]
        if self._labels is not None:
            return f"holds {odd!r:.40}, which is not one of the items"
        return f"holds {odd!r}, where the items are {self.first} to {self.n - 1 + self.first}"

    def _repeated(self, draw: Array) -> str:
        ((code, count),) = Counter(self._codes(draw.ravel()).tolist()).most_common(1)
        return f"holds {self.item(code)} {'twice' if count == 2 else f'{count} times'}"


def _labels(items: Any) -> list[Any]:
    """In a spec, a word needs no quotes, and range(1, 7) stands for its numbers."""
    if isinstance(items, Spec) and items.name == "range" and 1 <= len(items.arguments) <= 3:
        ends = [whole("an argument of range", end) for end in items.arguments]
        require(all(ends[2:]), "the step of a range cannot be 0")
        items = range(*ends)
    require(hasattr(items, "__len__"), f"items must be a list, not {items!r:.40}")
    require(len(items) <= _MOST_MARKED, f"at most {_MOST_MARKED:,} items can be named")
    labels = [str(item) if isinstance(item, Spec) else item for item in items]
    require(all(map(np.isscalar, labels)), "each item must be a number or a text")
    require(len(set(labels)) == len(labels), "the items must differ from one another")
    return labels


def untracked(index: int, count: int, most: int) -> int:
    """The item or position, of `count`, for which a table of at most `most` has this index."""
    return int(index if count <= most or index < most // 2 else index + count - most)


@inlined
def tracked(value: int, count: int, side: int) -> int:
    """The inverse of `untracked`; negative for one that the table leaves out."""
    if count == side or value < side // 2:
        return value
    return value - count + side if value >= count - side // 2 else -1


@kernel
def _check(x: Any, seen_in: Any, unknown: Any, repeated: Any) -> None:
    for draw in range(len(x)):
        for j in range(x.shape[1]):
            item = x[draw, j]
            if item < 0 or item >= len(seen_in):
                unknown[draw] = True
            elif seen_in[item] == draw:
                repeated[draw] = True
            else:
                seen_in[item] = draw


@kernel
def _tally_placings(x: Any, n: int, counts: Any) -> None:
    for draw in range(len(x)):
        for j in range(x.shape[1]):
            row = tracked(j, x.shape[1], counts.shape[0])
            column = tracked(x[draw, j], n, counts.shape[1])
            if row >= 0 and column >= 0:
                counts[np.uint64(row), np.uint64(column)] += 1


@kernel
def _tally_successions(x: Any, n: int, counts: Any) -> None:
    for draw in range(len(x)):
        before = -1
        for j in range(x.shape[1]):
            item = tracked(x[draw, j], n, len(counts))
            if before >= 0 and item >= 0:
                counts[np.uint64(before), np.uint64(item)] += 1
            before = item


@kernel
def _tally_halves(x: Any, words: Any, early: Any, parted: Any) -> None:
    """Each item has a word, with a bit for each of 64 draws."""
    n, side = x.shape[1], len(words)
    for first in range(0, len(x), 64):
        for i in range(side):
            words[i] = 0
        for bit in range(min(64, len(x) - first)):
            for j in range(n // 2):
                item = tracked(x[first + bit, j], n, side)
                if item >= 0:
                    words[np.uint64(item)] |= np.uint64(1) << np.uint64(bit)
        for i in range(side):
            early[i] += popcount(words[i])
            for other in range(i + 1, side):
                parted[i, np.uint64(other)] += popcount(words[i] ^ words[np.uint64(other)])
