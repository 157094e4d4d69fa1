"""The user's own functions and iterators, as streams of numbers or bytes."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError, users_code
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.byte_stream import Bytes, ByteStream, Pieces
from rngharness.inputs.readers.memory import as_numbers


class FunctionNumbers(Numbers):
    """What f(n) returns, call after call."""

    finite = False

    def __init__(self, name: str, function: Callable[[int], Any], first: Any, asked: int) -> None:
        super().__init__(name)
        self._function = function
        self._held = self._checked(first, asked)
        self._opening = self._held.copy()
        self._starts_again = False

    def _produce(self, count: int) -> Array:
        with users_code(self.name):
            result = self._function(count)
        numbers = self._checked(result, count)
        self._starts_again |= np.array_equal(numbers[: len(self._opening)], self._opening)
        return numbers

    def notes(self) -> list[str]:
        again = (
            f"Two calls of {self.name} began with the same values. If it seeds its generator on "
            "every call, seed it once outside, or pass the array from one long call."
        )
        return [again] if self._starts_again else []

    def _checked(self, result: Any, count: int) -> Array:
        expected = f"{self.name}({count}) should return {count} numbers"
        if result is None or isinstance(result, str | dict | set | Bytes) or np.isscalar(result):
            raise HarnessError(f"{expected}, but returned {result!r:.40}")
        array = as_numbers(result, f"the result of {self.name}")
        if array.shape not in ((count,), (count, 1)):
            raise HarnessError(f"{expected}, but returned an array of shape {array.shape}")
        # A copy, since the function may fill the same buffer again.
        return array.flatten()


class IteratorNumbers(Numbers):
    """What an iterator yields: single numbers, or arrays of them."""

    finite = False

    def __init__(self, name: str, first: Any, rest: Iterator[Any]) -> None:
        super().__init__(name)
        self._rest = rest
        self._singly = np.isscalar(first)
        self._held = self._checked([first] if self._singly else first)

    def _produce(self, count: int) -> Array:
        with users_code(self.name):
            if self._singly:
                items = list(islice(self._rest, count))
            else:
                items = next((part for part in self._rest if np.size(part)), [])
        return self._checked(items)

    def _checked(self, items: Any) -> Array:
        return as_numbers(items, f"the output of {self.name}").flatten()


def function_bytes(name: str, function: Callable[[int], Any], first: Bytes) -> ByteStream:
    """The bytes of f(n), of whatever length: n may count bytes or words."""
    waiting = [first]

    def next_piece(count: int) -> bytes:
        with users_code(name):
            piece = waiting.pop() if waiting else function(count)
        if not isinstance(piece, Bytes):
            raise HarnessError(f"{name} returned bytes at first, but then {piece!r:.40}")
        return bytes(piece)

    return ByteStream(Pieces(next_piece), name)
