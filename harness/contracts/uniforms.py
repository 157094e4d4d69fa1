"""The uniforms that a sampler reads, from a generator or a fixed list, counted as they are used."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from rngharness.core.arrays import Floats
from rngharness.core.checks import numbers, require
from rngharness.core.errors import HarnessError

if TYPE_CHECKING:
    from rngharness.contracts.generator import Generator


# Uniforms made at a time: few enough to stay in cache, enough to hide Python's overhead.
BLOCK = 1 << 14


class Uniforms:
    """Floats in [0, 1), in their source's order. Looking ahead uses none of them."""

    def __init__(
        self,
        fill: Callable[[Floats], object] | None,
        generator: "Generator | None" = None,
        seed: int | None = None,
    ) -> None:
        self.generator = generator
        # The seed that gives these uniforms again, if one does.
        self.seed = seed
        self.used = 0
        self._fill = fill
        self._buffer = self._unread = np.empty(0)
        # What makes the generator anew, at the start of this stream, if anything does.
        self.remake: Callable[[], Generator] | None = None

    @classmethod
    def from_list(cls, values: Any) -> "Uniforms":
        uniforms = cls(None)
        uniforms._unread = fixed = numbers("a list of uniforms", values)
        require(fixed.min() >= 0 and fixed.max() < 1, "each uniform in a list must be in [0, 1)")
        return uniforms

    def restart(self) -> bool:
        """Go back to the first uniform, if that can be done."""
        if self.remake:
            self.generator = self.remake()
            self._fill, self._unread, self.used = self.generator.fill_random, np.empty(0), 0
        return self.remake is not None

    def peek(self, count: int) -> Floats:
        """The next `count` uniforms, valid until the next call. A fixed list may have fewer."""
        held = len(self._unread)
        if held < count and self._fill is not None:
            if len(self._buffer) < count:
                self._buffer = np.empty(count)
            self._buffer[:held] = self._unread
            self._fill(self._buffer[held:count])
            self._unread = self._buffer[:count]
        return self._unread[:count]

    def advance(self, count: int) -> None:
        """Use up the first `count` of those that `peek` gave."""
        self._unread = self._unread[count:]
        self.used += count

    def view(self, count: int) -> Floats:
        """Use the next `count` uniforms, which are valid until the next call."""
        values = self.peek(count)
        if len(values) < count:
            raise self.exhausted()
        self.advance(count)
        return values

    def take(self, count: int) -> Floats:
        """Use the next `count` uniforms, in an array of their own."""
        if self._fill is None or len(self._unread):
            return self.view(count).copy()
        values = np.empty(count)
        self._fill(values)
        self.used += count
        return values

    def hand_over(self, most: int) -> Floats:
        """From one to `most` uniforms, for a reader that adds to `used` as it uses them."""
        values = self.peek(most)
        if not len(values):
            raise self.exhausted()
        self._unread = self._unread[len(values) :]
        return values

    def exhausted(self) -> HarnessError:
        return HarnessError(f"the list of {self.used + len(self._unread)} uniforms ran out")
