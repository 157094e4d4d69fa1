"""Numbers that are already in memory: arrays, lists and data frames."""

from typing import Any

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError
from rngharness.core.tensors import type_name_of, untensored
from rngharness.inputs.readers.base import Numbers, too_wide
from rngharness.inputs.readers.columns import Column, choose_columns, is_index


def as_numbers(given: Any, name: str) -> Array:
    """`given` as an array of real numbers, perhaps sharing its memory."""
    given = untensored(given)
    if np.ma.is_masked(given):
        raise HarnessError(f"{name} has masked values; fill them in or leave them out")
    try:
        array = np.asarray(given)
    except (ValueError, TypeError):
        raise HarnessError(f"{name} is not an array: its rows differ in length") from None
    except Exception as error:
        raise HarnessError(f"{name} cannot be made into an array: {error}") from None
    if array.dtype == object and array.ndim:
        given = array.tolist()
        array = np.asarray(given) if all(map(np.isscalar, array.flat)) else array
    if array.dtype.kind in "fO" and isinstance(given, list | tuple) and array.size:
        array = _exact_integers(given, array, name)
    if array.dtype.kind not in "biuf":
        odd = next((item for item in array.flat if not isinstance(item, int | float)), None)
        odd = odd.item() if isinstance(odd, np.generic) else odd
        raise HarnessError(f"{name} holds {odd!r:.40}, which is not an integer or a float")
    if array.dtype.kind == "b":
        return array.astype(np.uint8)
    if array.dtype.kind == "f" and array.itemsize > 8:
        return array.astype(np.float64)
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _exact_integers(given: Any, array: Array, name: str) -> Array:
    """NumPy turns a list of integers on both sides of 2^63 into floats; undo that."""
    if array.dtype != object and not array.max() >= 2.0**63:
        return array
    items = np.array(given, dtype=object)
    if not all(isinstance(item, int | np.integer) for item in items.flat):
        return array
    if items.min() < 0 or items.max() >= 2**64:
        raise too_wide(name)
    return items.astype(np.uint64)


def select(given: Any, column: Column, name: str) -> Array:
    """An array row by row, or one of its columns."""
    names = getattr(getattr(given, "dtype", None), "names", getattr(given, "columns", None))
    if names is not None:
        columns = [np.asarray(given[key]) for key in names]
        numeric = [i for i, values in enumerate(columns) if values.dtype.kind in "biuf"]
        data = [i for i in numeric if not is_index(columns[i][:100].tolist())] or numeric
        chosen = choose_columns(name, column, list(map(str, names)), data)
        return as_numbers(np.column_stack([columns[index] for index in chosen]), name).reshape(-1)
    array = as_numbers(given, name)
    if array.ndim == 0:
        raise HarnessError(f"{given!r:.40} is one number, not a source of numbers")
    if column is not None and array.size:
        array = array.reshape(len(array), -1)
        array = array[:, choose_columns(name, column, [""] * array.shape[1])]
    return array.reshape(-1)


class ArrayNumbers(Numbers):
    def __init__(self, given: Any, column: Column = None) -> None:
        super().__init__(f"the {type(given).__name__.replace('ndarray', 'array')}")
        self._rest = select(given, column, self.name)
        self.length = len(self._rest)
        self.precision = "bfloat16" if type_name_of(given) == "bfloat16" else None

    def _produce(self, count: int) -> Array:
        part, self._rest = self._rest[:count], self._rest[count:]
        return part.copy()
