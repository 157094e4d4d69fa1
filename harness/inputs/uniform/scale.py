"""The step from numbers as they were stored to equally likely integers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError


@dataclass
class Scale(ABC):
    # The input, as messages call it.
    name: str
    stream: Stream
    # What the numbers were taken for, as in "integers from 1 to 6".
    meaning: str
    # What the report should say about that.
    remark: str = ""

    @abstractmethod
    def convert(self, numbers: Array, start: int) -> Array:
        """Whole numbers from 0 to `stream.size` - 1. `start` of them came before; one or more."""

    def notes(self) -> list[str]:
        return [self.remark] if self.remark else []


def bad_value(name: str, numbers: Array, start: int, bad: Array, problem: str) -> HarnessError:
    """An error that points at the first of `numbers` for which `bad` holds."""
    index = int(np.argmax(bad))
    return HarnessError(f"value {start + index + 1:,} of {name} is {numbers[index]}, {problem}")
