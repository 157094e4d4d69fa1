"""Neighbouring streams of which one is an affine function of the other, as those of an LCG are."""

import math
from functools import cached_property

import numpy as np

from rngharness.contracts.block import Block
from rngharness.contracts.parallel import Interleaved
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.suites.streams.base import StreamsTest, unique_length

_LABEL = "affine map"
# Rows on which a map is sought. It is confirmed on later ones.
_SEARCH_ROWS = 8
_MOST_PAIRS = 1024


@register_test
class Affine(StreamsTest):
    """Neighbouring streams with y = a x + c modulo their range.

    Our own design. It looks for the affine dependence on the seed that Matsumoto et al. describe.

    References
    ----------
    Matsumoto, M., Wada, I., Kuramoto, A. and Ashihara, H. (2007). Common defects in initialization
        of pseudorandom number generators. ACM Transactions on Modeling and Computer Simulation
        17(4), article 15.
    """

    name = "stream_affine"
    depth = 24

    def __init__(self, stream: Interleaved) -> None:
        super().__init__(stream)
        self._confirming = unique_length(stream)
        self._needed = _SEARCH_ROWS + self._confirming
        self._opening = np.empty((0, min(self.count, _MOST_PAIRS + 1)), stream.dtype)

    def update(self, block: Block) -> None:
        if missing := self._needed - len(self._opening):
            rows = self.rows.take(block.values)[:missing, : _MOST_PAIRS + 1]
            self._opening = np.concatenate([self._opening, rows])

    def measure(self) -> Measurements:
        if len(self._opening) < self._needed:
            yield Skip(_LABEL, f"needs {self._needed} values from each stream")
        else:
            yield self._measurement

    @cached_property
    def _measurement(self) -> Measurement:
        m = self.stream.low + self.stream.size
        columns = [[x + self.stream.low for x in column] for column in self._opening.T.tolist()]
        pairs = len(columns) - 1
        for index in range(pairs):
            xs, ys = columns[index], columns[index + 1]
            a, c = _fit(xs[:_SEARCH_ROWS], ys[:_SEARCH_ROWS], m)
            later = zip(xs[_SEARCH_ROWS:], ys[_SEARCH_ROWS:], strict=True)
            # With a = 0 the second stream is constant, which is no matter of the first.
            if a and all((a * x + c) % m == y for x, y in later):
                p_value = pairs / self.stream.size**self._confirming
                facts = {"streams": [index, index + 1], "a": a, "c": c, "m": m}
                return Measurement(_LABEL, 1, p_value, self._confirming, facts)
        return Measurement(_LABEL, 0, 1.0, self._confirming)

    def explain(self, measurement: Measurement) -> Finding:
        streams, a, c, m = (measurement.parameters[key] for key in ("streams", "a", "c", "m"))
        image = ("x" if a == 1 else f"{a} x") + (f" + {c}" if c else "")
        predicate = (
            f"are locked together: where the first gives x, the second gives {image} mod {m}"
        )
        return self.finding(streams, predicate, a=a, c=c, m=m)


def _fit(xs: list[int], ys: list[int], m: int) -> tuple[int, int]:
    """The map through the first point and the one whose step from it says most modulo m."""
    steps = [((x - xs[0]) % m, (y - ys[0]) % m) for x, y in zip(xs, ys, strict=True)]
    dx, dy = min(steps, key=lambda step: math.gcd(step[0], m))
    shared = math.gcd(dx, m)
    a = dy // shared * pow(dx // shared, -1, m // shared) % (m // shared)
    return a, (ys[0] - a * xs[0]) % m
