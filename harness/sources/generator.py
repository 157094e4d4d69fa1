"""A registered generator as a source."""

from fractions import Fraction
from typing import Any

from rngharness.contracts.block import Integers
from rngharness.contracts.generator import Generator
from rngharness.sources.base import Source


class GeneratorSource(Source):
    generator: Generator

    def __init__(self, generator: Generator) -> None:
        self.generator = generator
        self.stream = generator.stream
        self.bytes_per_value = Fraction(self.stream.dtype().itemsize)

    def read(self, count: int) -> Integers:
        values = self.generator.raw(count)
        if self.stream.low:
            values -= self.stream.low
        return values

    def describe(self) -> dict[str, Any]:
        return {"name": self.generator.spec, "seed": self.generator.seed}

    def arguments(self) -> list[str] | None:
        seed = self.generator.seed
        return [self.generator.spec, *([] if seed is None else ["--seed", str(seed)])]
