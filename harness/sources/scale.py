"""From numbers as they were stored to equally likely integers."""

from typing import Any

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.readers.base import Array, Numbers


class Scale:
    def __init__(self, stream: Stream, factor: int) -> None:
        self.stream, self._factor, self.meaning = stream, factor, f"{stream.bits}-bit values"

    def convert(self, numbers: Array, start: int) -> Array:
        return numbers * self._factor if self._factor > 1 else numbers

    def notes(self) -> list[str]:
        return []


def choose_scale(numbers: Numbers, stated: Any) -> Scale:
    if stated:
        return Scale(Stream(int(stated)), 1)
    if numbers.word_bits:
        return Scale(Stream(1 << numbers.word_bits), 1)
    opening = numbers.peek()
    if opening.dtype.kind == "f":
        bits = 20 if opening.dtype == np.float32 else 32
        return Scale(Stream(1 << bits), 1 << bits)
    return Scale(Stream(1 << max(1, int(opening.max()).bit_length())), 1)
