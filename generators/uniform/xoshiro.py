"""xoshiro256++, a scrambled linear generator."""

from typing import Any

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import GENERATORS, Generator, Seed
from rngharness.core.arrays import Floats, Integers
from rngharness.core.jit import inlined, kernel
from rngharness.generators.uniform import seeding
from rngharness.generators.uniform.modular import WORD
from rngharness.generators.uniform.splitmix import SplitMix64

# The authors' polynomial for 2^128 steps; bit i is the coefficient of z^i.
_JUMP = 0x39ABDC4529B1661C_A9582618E03FC9AA_D5A61266F0C9392C_180EC6D33CFD0ABA
_JUMP_BITS = np.array([_JUMP >> i & 1 for i in range(256)], np.uint64)

_Words = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


@GENERATORS.register
class Xoshiro256PlusPlus(Generator):
    """xoshiro256++, its four state words filled by SplitMix64 as its authors advise.

    References
    ----------
    Blackman, D. and Vigna, S. (2021). Scrambled linear pseudorandom number generators. ACM
        Transactions on Mathematical Software 47(4), article 36.
    """

    name = "xoshiro256pp"
    stream = Stream(WORD)
    published_period = (256, 1)
    takes_seed_sequence = True

    def __init__(self, seed: Seed) -> None:
        if isinstance(seed, np.random.SeedSequence):
            self.state = seeding.spawned_words(seed, [WORD] * 4)
        else:
            self.state = SplitMix64(seeding.seed_within(self.name, seed, WORD - 1)).raw(4)

    @property
    def state(self) -> Any:
        return self._words.tolist()

    @state.setter
    def state(self, state: Any) -> None:
        words = seeding.state_words(self.name, state, [WORD] * 4)
        seeding.refuse_zeros(self.name, words)
        self._words = np.array(words, np.uint64)

    def fill(self, out: Integers) -> None:
        _fill(self._words, out)

    def fill_random(self, out: Floats) -> None:
        _fill_random(self._words, out)

    def jump(self, streams: int = 2) -> None:
        _jump(self._words, _JUMP_BITS)


@inlined
def _rotate(x: np.uint64, k: int) -> np.uint64:
    return (x << np.uint64(k)) | (x >> np.uint64(64 - k))


@inlined
def _output(s: _Words) -> np.uint64:
    return _rotate(s[0] + s[3], 23) + s[0]


@inlined
def _next(s: _Words) -> _Words:
    c, d = s[2] ^ s[0], s[3] ^ s[1]
    return s[0] ^ d, s[1] ^ c, c ^ (s[1] << np.uint64(17)), _rotate(d, 45)


@kernel
def _fill(words: Any, out: Any) -> None:
    s = (words[0], words[1], words[2], words[3])
    for i in range(len(out)):
        out[i] = _output(s)
        s = _next(s)
    words[0], words[1], words[2], words[3] = s


@kernel
def _fill_random(words: Any, out: Any) -> None:
    s = (words[0], words[1], words[2], words[3])
    for i in range(len(out)):
        out[i] = np.int64(_output(s) >> np.uint64(11)) * 2.0**-53
        s = _next(s)
    words[0], words[1], words[2], words[3] = s


@kernel
def _jump(words: Any, coefficients: Any) -> None:
    s = (words[0], words[1], words[2], words[3])
    for w in range(4):
        words[w] = 0
    for coefficient in coefficients:
        for w in range(4):
            words[w] ^= coefficient * s[w]
        s = _next(s)
