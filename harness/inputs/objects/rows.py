"""Saved draws, one to a row: an array, a list, a data frame, a table in text or a .npy file."""

import math
from dataclasses import replace
from typing import Any

from rngharness.contracts.draws import Batch
from rngharness.core.checks import require
from rngharness.core.tensors import type_name_of, untensored
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.columns import WHOLE_TABLE, is_index
from rngharness.inputs.readers.files import closed_on_error, holds_bytes, open_numbers
from rngharness.inputs.readers.text import TextNumbers
from rngharness.inputs.reading import Reading
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.inputs.variates.results import as_draws

_ROWS_FOR_AN_INDEX = 100


class DataRows(DrawSource):
    """`row_shape` is None where the format has no rows, and the distribution must say."""

    finite = True
    row_shape: tuple[int, ...] | None = None


class ArrayRows(DataRows):
    def __init__(self, given: Any) -> None:
        self.name = f"the {type(given).__name__.replace('ndarray', 'array')}"
        require(len(given), f"{self.name} is empty")
        if hasattr(given, "columns"):
            given = given.to_numpy()
        self.precision = "bfloat16" if type_name_of(given) == "bfloat16" else None
        self._rest = as_draws(untensored(given), len(given), self.name, None)
        self.row_shape = self._rest.shape[1:]

    def read(self, count: int) -> Batch:
        part, self._rest = self._rest[:count], self._rest[count:]
        return Batch(part)

    def describe(self) -> dict[str, Any]:
        return {"name": self.name, "seed": None}


class FileRows(DataRows):
    def __init__(self, numbers: Numbers) -> None:
        self._numbers = numbers
        self.name, self.finite, self.row_shape = numbers.name, numbers.finite, numbers.row_shape
        self._notes: list[str] = []
        self._indexes = 0
        if self.row_shape and len(self.row_shape) == 1 and self.row_shape[0] > 1:
            (width,) = self.row_shape
            opening = numbers.peek(_ROWS_FOR_AN_INDEX * width)
            if is_index(opening[::width].tolist()):
                self._indexes, self.row_shape = 1, (width - 1,)
                self._notes.append("The first column of numbers counts the rows, and was left out.")

    def read(self, count: int) -> Batch:
        shape = self.row_shape or ()
        width = math.prod(shape) + self._indexes
        values = self._numbers.read(count * width)
        require(
            len(values) % width == 0,
            f"{self.name} ends within a draw, after {len(values) % width} of its {width} values",
        )
        rows = values.reshape(-1, width)[:, self._indexes :]
        return Batch(rows.reshape(len(rows), *shape))

    def describe(self) -> dict[str, Any]:
        return {"seed": self.seed, **self._numbers.describe()}

    def notes(self) -> list[str]:
        return [*self._numbers.notes(), *self._notes]

    def close(self) -> None:
        self._numbers.close()


def open_rows(given: Any, reading: Reading) -> DataRows:
    """With a `column`, the numbers that it chooses are taken in turn, whatever rows they are in."""
    if reading == Reading() and not holds_bytes(given):
        return ArrayRows(given)
    column = WHOLE_TABLE if reading.column is None else reading.column
    numbers = open_numbers(given, replace(reading, column=column))
    if isinstance(numbers, TextNumbers) and column == WHOLE_TABLE:
        numbers.row_shape = (len(numbers.layout.chosen),)
    with closed_on_error(numbers):
        return FileRows(numbers)
