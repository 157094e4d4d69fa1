"""SplitMix64, in Vigna's form with a fixed increment."""

from typing import Any

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import GENERATORS, Generator
from rngharness.core.arrays import Integers
from rngharness.core.checks import exact_whole
from rngharness.core.jit import kernel
from rngharness.generators.uniform.congruence import spacing
from rngharness.generators.uniform.modular import WORD
from rngharness.generators.uniform.seeding import seed_within, state_words

_GAMMA = 0x9E3779B97F4A7C15


@GENERATORS.register
class SplitMix64(Generator):
    """A hash of a 64-bit counter, which starts at the seed.

    References
    ----------
    Steele, G. L., Lea, D. and Flood, C. H. (2014). Fast splittable pseudorandom number generators.
        Proceedings of OOPSLA '14, 453-472.
    Vigna, S. splitmix64.c. https://prng.di.unimi.it/splitmix64.c
    """

    name = "splitmix64"
    stream = Stream(WORD)
    published_period = (64, 0)

    def __init__(self, seed: int) -> None:
        self._counter = seed_within(self.name, seed, WORD - 1)

    @property
    def state(self) -> Any:
        return self._counter

    @state.setter
    def state(self, state: Any) -> None:
        (self._counter,) = state_words(self.name, state, [WORD])

    def fill(self, out: Integers) -> None:
        self._counter = int(_fill(np.uint64(self._counter), out))

    def advance(self, steps: int) -> None:
        self._counter = (self._counter + exact_whole("a distance", steps, 0) * _GAMMA) % WORD

    def jump(self, streams: int = 2) -> None:
        self.advance(spacing(WORD, streams))


@kernel
def _fill(counter: np.uint64, out: Any) -> np.uint64:
    for i in range(len(out)):
        counter += np.uint64(_GAMMA)
        x = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        out[i] = x ^ (x >> np.uint64(31))
    return counter
