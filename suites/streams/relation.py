"""Exact and nearly exact relations between neighbouring streams, which correlation cannot see."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness import pvalues
from rngharness.contracts.block import Block
from rngharness.contracts.parallel import Interleaved
from rngharness.contracts.test import Measurement, Skip, register_test
from rngharness.results.model import Finding
from rngharness.suites.streams.base import Rows, StreamsTest, share_of, values_for
from rngharness.suites.streams.combinations import (
    ALONE,
    COMBINATIONS,
    Combination,
    bytes_of,
    repeats_p_value,
)

_AFFINE = "affine map"
# Rows on which a map is sought; it is confirmed on later ones that hold this many bits.
_SEARCH_ROWS = 8
_CONFIRMING_BITS = 128
_MOST_MAPS = 1024
_LEAST_TRIALS = 8
# A relation shows at once, so after this many values one in so many is enough.
_IN_FULL = 1 << 18
_ONE_IN = 64


@register_test
class Relation(StreamsTest):
    """Streams that can be worked out from their neighbours, as those of an LCG can."""

    name = "stream_relation"
    depth = 23

    def __init__(self, stream: Interleaved) -> None:
        super().__init__(stream)
        self._rows, self._opening_rows = Rows(stream), Rows(stream)
        self._confirming = values_for(_CONFIRMING_BITS, stream)
        self._opening = np.empty((0, min(self.count, _MOST_MAPS + 1)), stream.dtype)
        self._last = np.empty((0, self.count), stream.dtype)
        self._combinations = [item for item in (ALONE, *COMBINATIONS) if item.span <= self.count]
        # By combination and end of the word: for each run of neighbours, the repeated bytes.
        self._repeats: dict[tuple[Combination, str], NDArray[np.int64]] = {}
        self._trials = 0

    def update(self, block: Block) -> None:
        if missing := _SEARCH_ROWS + self._confirming - len(self._opening):
            rows = self._opening_rows.take(block.values)[:missing, : _MOST_MAPS + 1]
            self._opening = np.concatenate([self._opening, rows])
        one_in = _ONE_IN if self._trials >= _LEAST_TRIALS else 1
        rows = share_of(self._rows.take(block.lanes), block.start, _IN_FULL, one_in)
        rows = np.concatenate([self._last, rows])
        self._last = rows[-1:].copy()
        self._trials += max(0, len(rows) - 1)
        for combination in self._combinations:
            for end, values in bytes_of(combination.of(rows), self.stream).items():
                repeats = np.count_nonzero(values[1:] == values[:-1], axis=0)
                self._repeats[combination, end] = self._repeats.get((combination, end), 0) + repeats

    def measure(self) -> Iterator[Measurement | Skip]:
        needed = _SEARCH_ROWS + self._confirming
        if len(self._opening) < needed:
            yield Skip(_AFFINE, f"needs {needed} values from each stream")
        else:
            yield self._affine
        for combination, end in self._repeats:
            if combination is ALONE:
                continue
            label = f"{combination.name}, {end} byte"
            if self._trials < _LEAST_TRIALS:
                yield Skip(label, f"needs {_LEAST_TRIALS + 1} values from each stream")
                continue
            repeats = self._unexplained(combination, end)
            first = int(repeats.argmax())
            most = int(repeats[first])
            p_value = pvalues.least_of(repeats_p_value(most, self._trials), len(repeats))
            streams = list(range(first, first + combination.span))
            facts = {"streams": streams, "combination": combination.name, "byte": end}
            yield Measurement(label, most / self._trials, p_value, self._trials, facts)

    def _unexplained(self, combination: Combination, end: str) -> NDArray[np.int64]:
        """The repeats; none where the streams repeat about as often by themselves.

        A stuck bit, say, shows in every combination, but it is for the other suites to name.
        """
        repeats, alone = self._repeats[combination, end], self._repeats[ALONE, end]
        least = np.lib.stride_tricks.sliding_window_view(alone, combination.span).min(axis=1)
        by_chance = self._trials / 256
        explained = (least > by_chance + math.sqrt(by_chance)) & (repeats < 4 * least)
        return np.where(explained & (repeats < self._trials), 0, repeats)

    @cached_property
    def _affine(self) -> Measurement:
        """y = a x + c modulo the range, fitted on the first rows and tried on the rest."""
        m = self.stream.low + self.stream.size
        columns = [[x + self.stream.low for x in column] for column in self._opening.T.tolist()]
        maps = len(columns) - 1
        for index in range(maps):
            xs, ys = columns[index], columns[index + 1]
            a, c = _fit(xs[:_SEARCH_ROWS], ys[:_SEARCH_ROWS], m)
            later = zip(xs[_SEARCH_ROWS:], ys[_SEARCH_ROWS:], strict=True)
            if all((a * x + c) % m == y for x, y in later):
                p_value = maps / self.stream.size**self._confirming
                facts = {"streams": [index, index + 1], "a": a, "c": c, "m": m}
                return Measurement(_AFFINE, 1, p_value, self._confirming, facts)
        return Measurement(_AFFINE, 0, 1.0, self._confirming)

    def explain(self, measurement: Measurement) -> Finding:
        facts: dict[str, Any] = dict(measurement.parameters)
        streams = facts.pop("streams")
        if measurement.label == _AFFINE:
            shift = f" + {facts['c']}" if facts["c"] else ""
            how = (
                f"where the first gives x, the second gives {facts['a']} x{shift} mod {facts['m']}"
            )
        else:
            how = (
                f"the {facts['byte']} byte of their {facts['combination']} stays the same in "
                f"{measurement.statistic:.1%} of steps, where chance gives 0.4%"
            )
        return self.finding(streams, f"are locked together: {how}", **facts)


def _fit(xs: list[int], ys: list[int], m: int) -> tuple[int, int]:
    """The map through the first point and the one whose step from it says most modulo m."""
    steps = [((x - xs[0]) % m, (y - ys[0]) % m) for x, y in zip(xs, ys, strict=True)]
    dx, dy = min(steps, key=lambda step: math.gcd(step[0], m))
    shared = math.gcd(dx, m)
    a = dy // shared * pow(dx // shared, -1, m // shared) % (m // shared)
    return a, (ys[0] - a * xs[0]) % m
