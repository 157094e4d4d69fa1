"""NumPy's and Python's generator objects, read in their own words."""

import copy
import random
from collections.abc import Callable
from typing import Any

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.errors import users_code
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.resolve import NumPyEngine


class EngineWords(Numbers):
    finite = False

    def __init__(self, name: str, word_bits: int, draw: Callable[[int], Array]) -> None:
        super().__init__(name)
        self.word_bits = word_bits
        self._draw = draw

    def _produce(self, count: int) -> Array:
        with users_code(self.name):
            return self._draw(count)


def bit_generator_of(engine: NumPyEngine) -> np.random.BitGenerator:
    if isinstance(engine, np.random.Generator):
        return engine.bit_generator
    return engine._bit_generator if isinstance(engine, np.random.RandomState) else engine


def numpy_words(engine: NumPyEngine) -> EngineWords:
    core = bit_generator_of(engine)
    name, bits = type(core).__name__, word_bits_of(core)
    rng, dtype = np.random.Generator(core), np.dtype(f"u{bits // 8}")
    return EngineWords(
        name if core is engine else f"{type(engine).__name__}({name})",
        bits,
        lambda count: rng.integers(1 << bits, size=count, dtype=dtype),
    )


def word_bits_of(core: np.random.BitGenerator) -> int:
    """A bit generator does not state its width, but its raw output shows it."""
    try:
        probe = copy.deepcopy(core)
    except (TypeError, NotImplementedError):
        probe = core
    return 64 if probe.random_raw(64).max() >> 32 else 32


def has_own_floats(engine: random.Random) -> bool:
    """Whether a subclass replaces `random` alone, so that its bits would be its parent's."""
    kind: Any = type(engine)
    base: Any = random.Random
    return kind.random is not base.random and kind.getrandbits is base.getrandbits


def python_words(engine: random.Random) -> EngineWords:
    def draw(count: int) -> Array:
        if type(engine) in (random.Random, random.SystemRandom):
            return np.frombuffer(engine.randbytes(4 * count), "<u4").astype(np.uint32)
        # A subclass may give no more than a word at a time.
        return np.array([engine.getrandbits(32) for _ in range(count)], np.uint32)

    return EngineWords(type(engine).__name__, 32, draw)
