"""JSON, JSON Lines and Parquet, handed on as tab-separated text so that one reader serves all."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from typing import IO, Any

from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.units import format_bytes
from rngharness.inputs.readers.byte_stream import ByteStream, Pieces
from rngharness.inputs.readers.columns import (
    EVERY_COLUMN,
    WHOLE_TABLE,
    Column,
    choose_columns,
    is_index,
    is_named,
    listed,
)
from rngharness.inputs.readers.lines import CHUNK_BYTES, chunks_of, recoded
from rngharness.inputs.readers.spelling import to_number

# A document, or one line of JSON Lines, is held in memory.
MAX_JSON_BYTES = 64 << 20

_ROWS_AT_ONCE = 1000
# Beside a much longer array, one of up to this many items is a setting, such as a range.
_FEW_ITEMS = 16
_LONG_TEXT = 100
_SPACE = re.compile(r"\s*")
_SEPARATORS = str.maketrans('\t\r\n"#', "   '\uff03")


class _Number(str):
    """A number as it was written, so that it is rounded as in any other text."""


_DECODER = json.JSONDecoder(parse_float=_Number, parse_int=_Number, parse_constant=_Number)


@dataclass
class ConvertedText:
    """Tab-separated text that stands for a file of another format."""

    text: ByteStream
    format: str
    # What is left for the reader of text to choose.
    column: Column
    # The number of the first line. Records count from 1, below any line of names.
    first_line: int = 1
    remarks: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)


def open_json(
    stream: ByteStream, encoding: str, column: Column, sure: bool
) -> ConvertedText | ByteStream:
    """Unless it is `sure` to be JSON, what is not comes back as UTF-8, to be read as plain text."""
    stream = recoded(stream, encoding)
    line, _, rest = stream.peek(CHUNK_BYTES).lstrip().replace(b"\r", b"\n").partition(b"\n")
    if rest.strip() and _is_json(line):
        return _from_items(stream, "jsonl", _json_lines(stream), column)
    size = CHUNK_BYTES
    while len(data := stream.peek(size + 1)) > size and size < MAX_JSON_BYTES:
        size *= 4
    try:
        require(len(data) <= MAX_JSON_BYTES, _too_long(stream.name))
        documents = list(_documents(data, stream.name))
    except HarnessError:
        if sure:
            raise
        return stream
    whole = documents[0] if len(documents) == 1 else documents
    if isinstance(whole, dict):
        return _from_object(stream, whole, column)
    return _from_items(stream, "json", whole if isinstance(whole, list) else [whole], column)


def open_parquet(stream: ByteStream, file: IO[bytes], column: Column) -> ConvertedText:
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise HarnessError(
            f"{stream.name} is a Parquet file, and reading one needs pyarrow; "
            "`pip install pyarrow`, or save the numbers as CSV or .npy"
        ) from None

    def records() -> Iterator[Any]:
        try:
            for batch in parquet.ParquetFile(file).iter_batches(16 * _ROWS_AT_ONCE):
                yield from batch.to_pylist()
        except (ArrowException, OSError, ValueError) as error:
            raise HarnessError(f"{stream.name} is not a readable Parquet file: {error}") from None

    return _from_items(stream, "parquet", records(), column)


def _too_long(place: str) -> str:
    return (
        f"{place} is over the limit for a JSON document, {format_bytes(MAX_JSON_BYTES)}; "
        "save the values as JSON Lines, CSV or .npy, which are streamed"
    )


def _is_json(line: bytes) -> bool:
    try:
        return len(list(_documents(line, ""))) == 1
    except HarnessError:
        return False


def _documents(data: bytes, name: str, first_line: int = 1) -> Iterator[Any]:
    text, end = data.decode(errors="replace").rstrip("\x1a"), 0
    try:
        while (space := _SPACE.match(text, end)) and space.end() < len(text):
            document, end = _DECODER.raw_decode(text, space.end())
            yield document
    except json.JSONDecodeError as error:
        raise HarnessError(
            f"{name}, line {first_line + error.lineno - 1}, character {error.colno:,}: this is "
            f"not valid JSON ({error.msg}); correct it, or save the values as a plain list"
        ) from None
    except RecursionError:
        raise HarnessError(f"{name} is nested too deeply; save the values as a list") from None


def _json_lines(stream: ByteStream) -> Iterator[Any]:
    held, start = bytearray(), 1
    for chunk in chunks_of(stream):
        start = start if held else chunk.first_line
        held += chunk.text
        require(len(held) <= MAX_JSON_BYTES, _too_long(f"{stream.name}, line {start}"))
        if chunk.whole:
            yield from _documents(bytes(held), stream.name, start)
            held.clear()


def _fields(record: Any) -> dict[str, Any]:
    """Nested fields go by their paths, as in "result.data"."""
    fields, waiting = {}, [("", record if isinstance(record, dict) else {})]
    for prefix, inner in waiting:
        for key, value in inner.items():
            if not isinstance(value, dict):
                fields[f"{prefix}{key}"] = value
            elif len(value) > _FEW_ITEMS and all(map(str.isdecimal, value)):
                fields[f"{prefix}{key}"] = list(value.values())  # A column, as pandas writes it.
            else:
                waiting.append((f"{prefix}{key}.", value))
    return fields


def _from_object(stream: ByteStream, document: dict[str, Any], column: Column) -> ConvertedText:
    fields = _fields(document)
    arrays = {name: value for name, value in fields.items() if isinstance(value, list) and value}
    if not arrays and len(fields) > _FEW_ITEMS and all(map(str.isdecimal, fields)):
        return _from_items(stream, "json", fields.values(), column)
    if {"columns", "data"} <= arrays.keys() and all(isinstance(r, list) for r in arrays["data"]):
        return _table(stream, "json", list(map(str, arrays["columns"])), arrays["data"], column)
    # Such as base64 or hex.
    texts = {name: value for name, value in fields.items() if type(value) is str}
    arrays = arrays or {
        name: text.split()
        for name, text in texts.items()
        if len(text) > _LONG_TEXT and " " not in text
    }
    require(arrays, f"{stream.name} is JSON with no array; save the values as one, or as a list")
    longest = max(map(len, arrays.values()))
    names = [name for name in arrays if len(arrays[name]) > min(_FEW_ITEMS, longest / 10)]
    if is_named(column, list(arrays)):
        names = [list(arrays)[i] for i in choose_columns(stream.name, column, list(arrays))]
        column = None
    if not any(isinstance(arrays[name][0], dict | list) for name in names):
        rows = zip_longest(*(arrays[name] for name in names), fillvalue="")
        table = _table(stream, "json", names, rows, column)
    elif len(names) == 1:
        table = _from_items(stream, "json", arrays[names[0]], column)
    else:
        raise HarnessError(
            f"{stream.name} has several arrays ({listed(names)}); choose one with --column"
        )
    if others := [name for name in fields if name not in names]:
        table.remarks.append(f"The values are from {listed(names)}, and not {listed(others)}.")
    return table


def _from_items(
    stream: ByteStream, format: str, items: Iterable[Any], column: Column
) -> ConvertedText:
    """Each item is a record, a row or one value."""
    items = iter(items)
    opening = list(islice(items, _ROWS_AT_ONCE))
    require(opening, f"there are no numbers in {stream.name}")
    items = chain(opening, items)
    if not any(isinstance(item, dict) for item in opening):
        return _table(stream, format, [], map(_flat, items), column)
    sample = [_fields(item) for item in opening]
    names = list(dict.fromkeys(chain.from_iterable(sample)))
    records = map(_fields, items)
    if (array := _array_field(stream.name, names, sample, column)) is None:
        rows = ([record.get(name) for name in names] for record in records)
        return _table(stream, format, names, rows, column)
    arrays = (_flat(record.get(array)) for record in records)
    table = _table(stream, format, [], arrays, column if column == WHOLE_TABLE else None)
    table.facts["column"] = array
    if others := [name for name in names if name != array]:
        table.remarks.append(f"The values are from {array!r}, and not {listed(others)}.")
    return table


def _array_field(
    file: str, names: list[str], sample: list[dict[str, Any]], column: Column
) -> str | None:
    """The field to be read, if it holds an array in each record."""
    arrays = [name for name in names if any(isinstance(r.get(name), list) for r in sample)]
    if not arrays:
        return None
    data = []
    for index, name in enumerate(names):
        cells = (_cell(value) for record in sample for value in _flat(record.get(name))[:100])
        numbers = [number for cell in cells if (number := to_number(cell)) is not None]
        if numbers and (name in arrays or not (is_index(numbers) or len(set(numbers)) == 1)):
            data.append(index)
    asked = None if column in (WHOLE_TABLE, EVERY_COLUMN) else column
    if asked is None and len(data) > 1 and any(names[index] in arrays for index in data):
        raise HarnessError(
            f"{file} has several fields of numbers ({listed(names, data)}); "
            "choose one with --column"
        )
    if asked is None and len(data) > 1:
        return None
    chosen = choose_columns(file, asked, names, data or [names.index(arrays[0])])
    return names[chosen[0]] if len(chosen) == 1 and names[chosen[0]] in arrays else None


def _flat(item: Any) -> list[Any]:
    row = item if isinstance(item, list) else [item]
    while any(isinstance(value, list) for value in row):
        row = [one for value in row for one in (value if isinstance(value, list) else [value])]
    return row


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, _Number | int | float):
        return str(value)
    if value is None or isinstance(value, dict | list):
        return "null" if value is None else "..."
    return f'"{str(value).translate(_SEPARATORS)}"'


def _table(
    stream: ByteStream, format: str, names: list[str], rows: Iterable[Sequence[Any]], column: Column
) -> ConvertedText:
    lines = ("\t".join(map(_cell, row)) + "\n" for row in (chain([names], rows) if names else rows))
    pieces = Pieces(lambda _: "".join(islice(lines, _ROWS_AT_ONCE)).encode(errors="replace"))
    return ConvertedText(stream.through(pieces), format, column, 0 if names else 1)
