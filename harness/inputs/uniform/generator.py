"""A generator of this package's kind as a source."""

from fractions import Fraction
from typing import Any

from rngharness.contracts.generator import Generator
from rngharness.core.arrays import Integers
from rngharness.inputs.uniform.base import Source


class GeneratorSource(Source):
    generator: Generator

    def __init__(
        self, generator: Generator, spec: str | None = None, seed: int | None = None
    ) -> None:
        """`spec` and `seed`, where given, make these same values again."""
        self.generator = generator
        self.stream = generator.stream
        self.bytes_per_value = Fraction(self.stream.dtype().itemsize)
        self.word = spec
        self._seed = seed

    def read(self, count: int) -> Integers:
        values = self.generator.raw(count)
        if self.stream.low:
            values -= self.stream.low
        return values

    def describe(self) -> dict[str, Any]:
        name = getattr(self.generator, "name", type(self.generator).__name__)
        return {"name": self.word or self.generator.spec or name, "seed": self._seed}
