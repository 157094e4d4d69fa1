"""From a file, a pipe or an array to its numbers."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from rngharness.core.arrays import Floats
from rngharness.core.checks import choice, require
from rngharness.core.defaults import CONTAINER_FORMATS, TEXT_FORMATS
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers import sniffing
from rngharness.inputs.readers.base import OPENING, Expected, Numbers
from rngharness.inputs.readers.binary import RAW_FORMATS, StoredNumbers
from rngharness.inputs.readers.byte_stream import Bytes, ByteStream, decompressed, open_bytes
from rngharness.inputs.readers.columns import WHOLE_TABLE
from rngharness.inputs.readers.memory import ArrayNumbers
from rngharness.inputs.reading import Reading

if TYPE_CHECKING:
    from rngharness.inputs.readers.records import ConvertedText

FORMATS = (*RAW_FORMATS, *TEXT_FORMATS, *CONTAINER_FORMATS)
MAX_TABLE_CELLS = 10**6


def holds_bytes(source: Any) -> bool:
    named = isinstance(source, str | os.PathLike)
    return named or isinstance(source, Bytes) or callable(getattr(source, "read", None))


def open_numbers(source: Any, reading: Reading, expect: Expected = "numbers") -> Numbers:
    """The numbers of a path, `-`, bytes, an open file, an array, a list or a data frame."""
    if reading.format is not None:
        reading = replace(reading, format=choice("format", str(reading.format).lower(), FORMATS))
    require(reading.sheet is None or holds_bytes(source), "--sheet applies only to a workbook")
    if isinstance(source, Numbers):
        return _as_stated(source, reading.format)
    if not holds_bytes(source):
        return _as_stated(ArrayNumbers(source, reading.column), reading.format)
    stream = open_bytes(source)
    with closed_on_error(stream):
        numbers = _open_stream(decompressed(stream), reading, expect)
        require(len(numbers.peek(1)), f"{stream.name} is too short to hold a number")
    return numbers


def read_table(source: Any) -> tuple[list[str], Floats]:
    """The names, empty if there are none, and the rows of a small table's columns of numbers."""
    from rngharness.inputs.readers.text import TextNumbers

    tables = ("text", *CONTAINER_FORMATS)
    stream = open_bytes(source)
    with closing(stream):
        numbers = _open_stream(decompressed(stream), Reading(column=WHOLE_TABLE), "numbers")
        if not isinstance(numbers, TextNumbers) or numbers.facts["format"] not in tables:
            raise HarnessError(f"{stream.name} is not a table in text or .xlsx")
        cells = numbers.read(MAX_TABLE_CELLS + 1).astype(np.float64)
    if len(cells) > MAX_TABLE_CELLS:
        raise HarnessError(f"{stream.name} has more than a table's {MAX_TABLE_CELLS:,} cells")
    names = [numbers.layout.names[index] for index in numbers.layout.chosen]
    return names, cells.reshape(-1, len(names))


@contextmanager
def closed_on_error(resource: ByteStream | Numbers) -> Iterator[None]:
    try:
        yield
    except BaseException:
        resource.close()
        raise


def _as_stated(numbers: Numbers, format: str | None) -> Numbers:
    """A format given for numbers that are not bytes must be their own; it claims all their bits."""
    if format is None or not len(first := numbers.peek(1)):
        return numbers
    stated = RAW_FORMATS.get(format)
    if stated is None or (stated.kind == "f") != (first.dtype.kind == "f"):
        raise HarnessError(f"{numbers.name} gives {first.dtype} values, not the format {format}")
    if stated.kind == "u":
        numbers.word_bits = 8 * stated.itemsize
    return numbers


def unpacked(stream: ByteStream, reading: Reading) -> "ConvertedText | ByteStream":
    """A workbook, Parquet or JSON as a table in text; the one file of a zip; or the same bytes."""
    # The readers of text and archives are imported only for those, to keep a pipe's start quick.
    format, column = reading.format, reading.column
    head = stream.peek(sniffing.HEAD_BYTES)
    require(head, f"{stream.name} is empty")
    if format == "xlsx" or (format not in RAW_FORMATS and sniffing.ZIP.match(head)):
        from rngharness.inputs.readers.archives import open_zip

        inside = open_zip(stream, reading)
        return unpacked(inside, reading) if isinstance(inside, ByteStream) else inside
    require(
        reading.sheet is None, f"{stream.name} is not a workbook, so it has no sheets for --sheet"
    )
    if format in RAW_FORMATS:
        return stream
    if format == "parquet" or sniffing.PARQUET.match(head):
        from rngharness.inputs.readers import archives, records

        return records.open_parquet(stream, archives.seekable(stream, "Parquet"), column)
    encoding = sniffing.text_encoding(head)
    text = head.decode(encoding or "latin-1", errors="replace")
    sure = format in ("json", "jsonl") or bool(encoding and sniffing.JSON_OBJECT.match(text))
    if sure or (encoding and sniffing.JSON_ARRAY.match(text)):
        from rngharness.inputs.readers.records import open_json

        return open_json(stream, encoding or "latin-1", column, sure)
    return stream


def _open_stream(packed: ByteStream, reading: Reading, expect: Expected) -> StoredNumbers:
    format, column = reading.format, reading.column
    stream = unpacked(packed, reading)
    if not isinstance(stream, ByteStream):
        from rngharness.inputs.readers.text import open_table

        return open_table(stream, format, expect)
    head = stream.peek(sniffing.HEAD_BYTES)
    if format == "npy" or sniffing.NPY.match(head):
        from rngharness.inputs.readers.npy import NpyNumbers

        return NpyNumbers(stream, column)
    if format not in RAW_FORMATS and (kind := sniffing.foreign_kind(head)):
        raise HarnessError(f"{stream.name} is {kind}; save the numbers as CSV, .xlsx or .npy")
    if format is None and (damage := sniffing.mangling(head)):
        raise HarnessError(
            f"{stream.name} is binary data that was {damage}; have the program write the file "
            "itself in binary mode, or give --format u8 to judge the bytes as they are"
        )
    encoding = sniffing.text_encoding(head)
    is_raw_uuid = format == "uuid" and not encoding
    if (format in TEXT_FORMATS and not is_raw_uuid) or (format is None and encoding):
        from rngharness.inputs.readers.text import open_text

        return open_text(stream, encoding or "latin-1", format, column, expect)
    if encoding and len(head) >= 64 and len(set(head) & set(b"0123456789")) > 1:
        raise HarnessError(f"{stream.name} is text, not raw {format}; leave out --format")
    require(
        column in (None, WHOLE_TABLE), f"{stream.name} is raw binary data, which has no columns"
    )
    return sniffing.open_raw(stream, format)


def opening_of(path: Any, reading: Reading) -> bytes | None:
    """The first values of a file, to tell two readings apart by; None if it cannot be read so."""
    with suppress(HarnessError), closing(open_numbers(path, reading, "symbols")) as numbers:
        return numbers.peek(OPENING).tobytes()
    return None
