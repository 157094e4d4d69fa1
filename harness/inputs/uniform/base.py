"""The contract between `certify` and whatever supplies its numbers."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import Generator
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding


class Source(ABC):
    """Values that should be independent and equally likely over `stream`."""

    stream: Stream
    # What a value counts for against a level's bytes.
    bytes_per_value: Fraction
    # True for data with an end, which is read whole unless an amount is asked for.
    finite: bool = False
    # How many values there are, where that is known beforehand.
    length: int | None = None
    # The generator behind the values, where theory may have something to say about it.
    generator: Generator | None = None
    # The word that names this source on the command line; None if only Python can.
    word: str | None = None

    @abstractmethod
    def read(self, count: int) -> Integers:
        """A new array of the next `count` values less `stream.low`; fewer only at the end."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The report's subject, asked for after the run: "name", "seed", how it was read."""

    def notes(self) -> list[str]:
        """Sentences for the report, asked for after the run: what was inferred or left over."""
        return []

    def fault(self) -> Finding | None:
        """What is certainly wrong with it, though no test of its values could tell."""
        return None

    def close(self) -> None:  # noqa: B027 - most sources hold nothing open
        """Release what was opened."""
