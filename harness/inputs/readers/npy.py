"""NumPy's .npy files, read as a stream. Pickled objects are refused, never loaded."""

import math
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError
from rngharness.core.units import format_bytes
from rngharness.inputs.readers.binary import StoredNumbers
from rngharness.inputs.readers.byte_stream import ByteStream
from rngharness.inputs.readers.columns import EVERY_COLUMN, WHOLE_TABLE, Column
from rngharness.inputs.readers.memory import select

# What must be held at once: one row, or the whole of an array stored column by column.
MAX_HELD_BYTES = 1 << 30
_PIECE_BYTES = 1 << 22


class NpyNumbers(StoredNumbers):
    def __init__(self, stream: ByteStream, column: Column) -> None:
        super().__init__(stream, "npy")
        shape, by_columns, self._dtype = _header(stream)
        self._as_stored = column == WHOLE_TABLE and self._dtype.names is None
        if column == WHOLE_TABLE:
            fields = self._dtype.names or ()
            self.row_shape = (*shape[1:], len(fields)) if fields else shape[1:]
            column = EVERY_COLUMN if fields else None
        self._column = column
        self._by_columns = by_columns and len(shape) > 1
        if column is not None:
            self.facts["column"] = column
        elif not self._by_columns:
            shape = (math.prod(shape),)
        self._rows, *self._row_shape = shape or (1,)
        self._row_bytes = max(1, math.prod(self._row_shape) * self._dtype.itemsize)
        self._rows_at_once = max(1, _PIECE_BYTES // self._row_bytes)
        self._rows_at_once = self._rows if self._by_columns else self._rows_at_once
        if self._rows_at_once * self._row_bytes > MAX_HELD_BYTES:
            raise HarnessError(
                f"reading {self.name} in the order of its rows would take more than "
                f"{format_bytes(MAX_HELD_BYTES)} of memory; save it with one dimension"
            )
        self.finite = True
        if column is None and self._dtype.names is None:
            self.length = math.prod(shape)

    def _produce(self, count: int) -> Array:
        rows = min(self._rows, self._rows_at_once)
        if not rows * math.prod(self._row_shape):
            return np.empty(0)
        data = np.empty(rows * self._row_bytes, np.uint8)
        if self._stream.fill(data.data) < len(data):
            raise HarnessError(f"{self.name} is cut short: its header announces more values")
        self._rows -= rows
        if not self._rows and self._stream.peek(1):
            self.remarks.append("More bytes follow the file's first array, and were not tested.")
        shape = (rows, *self._row_shape)
        array = data.view(self._dtype).reshape(shape, order="F" if self._by_columns else "C")
        if self._as_stored and array.dtype.kind in "cSU":
            return array.reshape(-1)
        return select(array, self._column, self.name)


def _header(stream: ByteStream) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    file: Any = _Bounded(stream)
    try:
        if npy_format.read_magic(file) == (1, 0):
            shape, by_columns, dtype = npy_format.read_array_header_1_0(file)
        else:
            shape, by_columns, dtype = npy_format.read_array_header_2_0(file)
    except HarnessError:
        raise
    except Exception:  # NumPy's parser lets many kinds through.
        raise HarnessError(f"{stream.name} is not a .npy file, or its header is damaged") from None
    if dtype.hasobject:
        raise HarnessError(
            f"{stream.name} holds pickled Python objects, which are never loaded; "
            "save an array of numbers"
        )
    if min(shape, default=0) < 0 or not dtype.itemsize or dtype.subdtype:
        raise HarnessError(f"{stream.name} does not hold an array of numbers")
    return shape, by_columns, dtype


class _Bounded:
    """Keeps a damaged header's length field from asking for gigabytes."""

    def __init__(self, stream: ByteStream) -> None:
        self._stream = stream

    def read(self, count: int) -> bytes:
        if count > 1 << 16:
            raise ValueError(count)
        return self._stream.read(count)
