"""A NumPy bit generator behind the `Generator` contract."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import Generator, SeedError, pieces
from rngharness.core.arrays import Floats, Integers
from rngharness.core.checks import check_count
from rngharness.core.spec import plain_value


class NumpyBacked(Generator):
    """Its state is NumPy's own dictionary, with lists in place of arrays."""

    def __init__(self, bits: np.random.BitGenerator, width: int = 64) -> None:
        self._numpy = np.random.Generator(bits)
        self.stream = Stream(1 << width)

    @property
    def bit_generator(self) -> Any:
        return self._numpy.bit_generator

    def raw(self, n: int) -> Integers:
        # NumPy fills no buffer of ours with integers, so here `fill` is the one that copies.
        if self.stream.bits == 32:
            return self._numpy.integers(1 << 32, size=check_count("n", n), dtype=np.uint32)
        return self._numpy.bit_generator.random_raw(check_count("n", n))

    def fill(self, out: Integers) -> None:
        for piece in pieces(out):
            piece[:] = self.raw(len(piece))

    def fill_random(self, out: Floats) -> None:
        self._numpy.random(out=out)

    @property
    def state(self) -> Any:
        return plain_value(self._numpy.bit_generator.state)

    @state.setter
    def state(self, state: Any) -> None:
        bits = self.bit_generator
        before = bits.state
        try:
            bits.state = state
            self._check_state(bits.state)
        except (TypeError, ValueError, LookupError, OverflowError) as error:
            bits.state = before
            raise SeedError(f"{self.name} cannot take this state: {error}") from None

    def _check_state(self, state: Mapping[str, Any]) -> None:
        """Raise ValueError for a state that NumPy takes but should not."""

    def advance(self, steps: int) -> None:
        # Others of NumPy's count their steps in blocks of values, or have no such method.
        if not isinstance(self.bit_generator, np.random.PCG64 | np.random.PCG64DXSM):
            super().advance(steps)
        self.bit_generator.advance(check_count("a distance", steps) % 2**128)

    def jump(self, streams: int = 2) -> None:
        bits = self.bit_generator
        if not hasattr(bits, "jumped"):
            super().jump(streams)
        self._numpy = np.random.Generator(bits.jumped())
