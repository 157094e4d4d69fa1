"""The combined multiple recursive generator MRG32k3a, with RngStreams' streams and substreams."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import GENERATORS, Generator, Seed
from rngharness.contracts.recurrence import Recurrence
from rngharness.core.arrays import Floats, Integers
from rngharness.core.checks import exact_whole
from rngharness.core.jit import inlined, kernel
from rngharness.generators.uniform import seeding

_M1, _M2 = 2**32 - 209, 2**32 - 22853
_MODULI = [_M1] * 3 + [_M2] * 3
_A1, _A2 = (0, 1403580, -810728), (527612, 0, -1370589)
_NORM = 2.328306549295727688e-10
_STREAM, _SUBSTREAM = 2**127, 2**76
# Values made from one state, each as a weighted sum of its words, so that none waits for another.
_AHEAD = 512


@GENERATORS.register
class Mrg32k3a(Generator):
    """L'Ecuyer's combination of two recurrences of order 3, with a period near 2^191.

    References
    ----------
    L'Ecuyer, P. (1999). Good parameters and implementations for combined multiple recursive random
        number generators. Operations Research 47(1), 159-164.
    L'Ecuyer, P., Simard, R., Chen, E. J. and Kelton, W. D. (2002). An object-oriented random-number
        package with many long streams and substreams. Operations Research 50(6), 1073-1075.
    """

    name = "mrg32k3a"
    stream = Stream(_M1, 1)
    takes_seed_sequence = True

    def __init__(self, seed: Seed, *, stream: int = 0, substream: int = 0) -> None:
        """All six state words start at the seed; streams and substreams count from 0."""
        if isinstance(seed, np.random.SeedSequence):
            self.state = seeding.spawned_words(seed, _MODULI)
        else:
            self.state = [seeding.seed_within(self.name, seed, _M2 - 1)] * 6
        stream = exact_whole("stream", stream, 0, 2**63)
        substream = exact_whole("substream", substream, 0, _STREAM // _SUBSTREAM - 1)
        if stream or substream:
            self.advance(stream * _STREAM + substream * _SUBSTREAM)

    @property
    def state(self) -> Any:
        return self._words.tolist()

    @state.setter
    def state(self, state: Any) -> None:
        words = seeding.state_words(self.name, state, _MODULI)
        for component in (words[:3], words[3:]):
            seeding.refuse_zeros(f"a component of {self.name}", component)
        self._words = np.array(words, np.uint32)

    def fill(self, out: Integers) -> None:
        _fill(_weights(), self._words, out)

    def scale(self, values: Integers, out: Floats) -> None:
        _scale(values, out)

    def advance(self, steps: int) -> None:
        steps = exact_whole("a distance", steps, 0)
        self.state = [x for part in self.recurrences() for x in part.advanced(steps).state]

    def jump(self, streams: int = 2) -> None:
        self.advance(_STREAM)

    def recurrences(self) -> list[Recurrence]:
        words = tuple(self.state)
        return [Recurrence(_A1, _M1, words[:3]), Recurrence(_A2, _M2, words[3:])]


@cache
def _weights() -> NDArray[np.uint32]:
    """Row w, column j: the weight of state word w in value j of its component, 0 the oldest."""
    rows = []
    for (a1, a2, a3), m in ((_A1, _M1), (_A2, _M2)):
        for row in ([1, 0, 0], [0, 1, 0], [0, 0, 1]):
            for _ in range(_AHEAD):
                row.append((a1 * row[-1] + a2 * row[-2] + a3 * row[-3]) % m)
            rows.append(row)
    return np.array(rows, np.uint32)


@inlined
def _fold(x: np.uint64, m: int) -> np.uint64:
    """A smaller number that is congruent to x, since 2^32 is congruent to 2^32 - m."""
    return (x >> np.uint64(32)) * np.uint64(2**32 - m) + (x & np.uint64(2**32 - 1))


@inlined
def _component(weights: Any, row: int, j: int, x: Any, y: Any, z: Any, m: int) -> np.int64:
    total = _fold(np.uint64(weights[row, j]) * x, m)
    total += _fold(np.uint64(weights[row + 1, j]) * y, m)
    total += _fold(np.uint64(weights[row + 2, j]) * z, m)
    rest = np.int64(_fold(total, m))
    return rest - m if rest >= m else rest


@kernel
def _fill(weights: Any, words: Any, out: Any) -> None:
    for start in range(0, len(out), _AHEAD):
        piece = out[start : start + _AHEAD]
        a, b, c = np.uint64(words[0]), np.uint64(words[1]), np.uint64(words[2])
        d, e, f = np.uint64(words[3]), np.uint64(words[4]), np.uint64(words[5])
        for j in range(len(piece)):
            first = _component(weights, 0, j + 3, a, b, c, _M1)
            difference = first - _component(weights, 3, j + 3, d, e, f, _M2)
            piece[j] = difference if difference > 0 else difference + _M1
        for j in range(3):
            words[j] = _component(weights, 0, len(piece) + j, a, b, c, _M1)
            words[3 + j] = _component(weights, 3, len(piece) + j, d, e, f, _M2)


@kernel
def _scale(values: Any, out: Any) -> None:
    for i in range(len(out)):
        out[i] = values[i] * _NORM
