"""Any stream of numbers as a source."""

from fractions import Fraction
from typing import Any

from rngharness.core.arrays import Integers
from rngharness.core.checks import require
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.float_scale import float_scale
from rngharness.inputs.uniform.integer_scale import are_whole, integer_scale
from rngharness.inputs.uniform.ranges import highest, parse_range
from rngharness.inputs.uniform.scale import Scale


def choose_scale(numbers: Numbers, given_range: Any) -> Scale:
    """Work out from the opening numbers, and any range given, what they are."""
    stated = None if given_range is None else parse_range(given_range)
    opening = numbers.peek()
    require(len(opening), f"there are no numbers in {numbers.name}")
    return (integer_scale if are_whole(opening) else float_scale)(numbers, stated)


class DataSource(Source):
    def __init__(
        self, numbers: Numbers, scale: Scale, word: str | None = None, seed: int | None = None
    ) -> None:
        self._numbers, self._seed = numbers, seed
        self.scale, self.word = scale, word
        self.position = 0
        self.stream = self.scale.stream
        self.finite = numbers.finite
        self.length = numbers.length
        self.bytes_per_value = Fraction(numbers.word_bits or 8 * self.stream.dtype().itemsize, 8)

    def read(self, count: int) -> Integers:
        numbers = self._numbers.read(count)
        start, self.position = self.position, self.position + len(numbers)
        if len(numbers):
            numbers = self.scale.convert(numbers, start)
        return numbers.astype(self.stream.dtype, copy=False)

    def describe(self) -> dict[str, Any]:
        facts = {**self._numbers.describe(), "seed": self._seed, "read_as": self.scale.meaning}
        return facts | {"range": f"{self.stream.low}:{highest(self.stream)}"}

    def notes(self) -> list[str]:
        return [*self._numbers.notes(), *self.scale.notes()]

    def close(self) -> None:
        self._numbers.close()
