"""Draws that are the names of categories, read as the values that stand for them in a table."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.tensors import untensored
from rngharness.inputs.readers import sniffing
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.binary import StoredNumbers
from rngharness.inputs.readers.byte_stream import ByteStream, decompressed, open_bytes
from rngharness.inputs.readers.columns import Column, choose_columns
from rngharness.inputs.readers.files import closed_on_error, holds_bytes, unpacked
from rngharness.inputs.readers.memory import ArrayNumbers
from rngharness.inputs.reading import Reading

_DELIMITERS = (",", "\t", ";", "|", " ")
_CONTROL = re.compile(rb"[\x00-\x08]")
# "07" may be drawn as the number 7.
_PADDED = re.compile(r"[0-9]{2,30}")
_LINES_TO_TELL = 50
_PIECE_BYTES = 1 << 16
_LONGEST_LINE = 1 << 26


class Coder:
    def __init__(self, names: Mapping[Hashable, float], possible: Array, categorical: bool) -> None:
        """Unless `categorical`, the names spell numbers, which may be drawn in their place."""
        self.categorical = categorical
        # A file holds every name as text, and so does NumPy's array of ["a", 1].
        spelt = {_composed(str(name)): value for name, value in names.items()}
        encoded = {text.encode(errors="replace"): value for text, value in spelt.items()}
        padded = {int(text): value for text, value in spelt.items() if _PADDED.fullmatch(text)}
        self._values: dict[Any, float] = {**padded, **encoded, **spelt, **names}
        self._possible, self._unknown = possible, max(names.values()) + 1
        self.has_tuples = any(isinstance(name, tuple) for name in names)
        # The first draw that the table does not allow, in a list since None may be one.
        self.impossible: list[Any] = []

    def knows(self, name: str) -> bool:
        return name in self._values

    def coded(self, draws: Any) -> Any:
        """The value of each name. What is not a list of names is left for others to refuse."""
        listed = draws.tolist() if hasattr(draws, "tolist") else draws
        if not isinstance(listed, Sequence) or not listed:
            return draws
        if isinstance(listed[0], np.ndarray):
            listed = [row.tolist() for row in listed]
        if isinstance(listed[0], list | tuple):
            if not self.has_tuples and any(len(row) != 1 for row in listed[:1]):
                return np.zeros((len(listed), len(listed[0])))
            listed = [tuple(row) if self.has_tuples else row[0] for row in listed]
        if not (self.categorical or isinstance(listed[0], str | bytes)):
            return draws
        try:
            values = np.array([self._values.get(name, self._unknown) for name in listed])
        except TypeError as error:
            raise HarnessError(f"a draw cannot be the name of a category: {error}") from None
        if not self.impossible and (wrong := ~np.isin(values, self._possible)).any():
            self.impossible.append(listed[int(wrong.argmax())])
        return values


def _composed(text: str) -> str:
    """An accented letter may be stored as one character or as two."""
    return unicodedata.normalize("NFC", text)


def open_categories(source: Any, coder: Coder, reading: Reading) -> Numbers | None:
    """None for a file whose names are all numbers, which the other readers take."""
    column = reading.column
    if not holds_bytes(source):
        return _in_memory(source, coder, column, None)
    if not coder.categorical:
        return None
    stream = open_bytes(source)
    with closed_on_error(stream):
        plain = unpacked(decompressed(stream), replace(reading, format=None))
        if not isinstance(plain, ByteStream):
            named = _TextCategories(plain.text, "utf-8", coder, plain.column)
            named.facts |= {"format": plain.format, **plain.facts}
            named.remarks += plain.remarks
            return named
        head = plain.peek(sniffing.HEAD_BYTES)
        if sniffing.NPY.match(head):
            numbers = _in_memory(_npy_array(plain), coder, column, stream.name)
            stream.close()
            return numbers
        # Names need not be in ASCII, so text with no sign of another encoding is UTF-8.
        encoding = sniffing.text_encoding(head) or ""
        encoding = encoding if encoding.startswith("utf-") else "utf-8"
        require(
            not (encoding == "utf-8" and _CONTROL.search(head)),
            f"{stream.name} is not text; save the categories as text, CSV or .npy",
        )
        return _TextCategories(plain, encoding, coder, column)


def _npy_array(stream: ByteStream) -> Array:
    file: Any = stream
    try:
        return np.asarray(npy_format.read_array(file, allow_pickle=False))
    except Exception as error:  # NumPy's parser lets many kinds through.
        raise HarnessError(f"{stream.name} cannot be read as an array of names: {error}") from None


def _in_memory(given: Any, coder: Coder, column: Column, name: str | None) -> Numbers:
    name = name or f"the {type(given).__name__.replace('ndarray', 'array')}"
    draws = untensored(given)
    labels = getattr(getattr(draws, "dtype", None), "names", getattr(draws, "columns", None))
    if labels is not None:
        columns = [draws[label].tolist() for label in labels]
        opening = [[str(item) for item in values[:_LINES_TO_TELL]] for values in columns]
        chosen = _chosen(name, column, list(map(str, labels)), opening, coder)
        draws = list(chain.from_iterable(zip(*(columns[i] for i in chosen), strict=True)))
    elif isinstance(draws, np.ndarray) and draws.ndim > 1 and not coder.has_tuples:
        rows = draws.reshape(len(draws), -1)
        draws = rows[:, choose_columns(name, column, [""] * rows.shape[1])].reshape(-1)
    numbers = ArrayNumbers(coder.coded(draws))
    numbers.name = name
    return numbers


def _chosen(
    name: str, column: Column, labels: list[str], columns: Sequence[Iterable[str]], coder: Coder
) -> list[int]:
    """The column that is asked for, or else those that hold categories of the table."""
    data = [i for i, cells in enumerate(columns) if any(map(coder.knows, cells))]
    if column is None and len(labels) > 1:
        require(data, f"no column of {name} holds a category of the table; see --column")
        require(
            len(data) == 1 or not any(labels),
            f"{name} has several columns of categories; choose one with --column",
        )
    return choose_columns(name, column, labels, data or None)


class _TextCategories(StoredNumbers):
    """A name on each line, names row by row, or one column of a table."""

    def __init__(self, stream: ByteStream, encoding: str, coder: Coder, column: Column) -> None:
        super().__init__(stream, "text")
        self._coder = coder
        lines = _lines(stream, encoding)
        opening = list(islice(lines, _LINES_TO_TELL))

        def known(delimiter: str) -> int:
            return sum(sum(map(coder.knows, row)) for _, row in self._rows(opening, delimiter))

        # The first is for whole lines, since a name may hold a comma.
        delimiter = max(("\x1f", *_DELIMITERS), key=known)
        first = [row for _, row in self._rows(opening, delimiter)]
        require(first, f"{stream.name} is empty")
        require(
            any(coder.knows(cell) for row in first for cell in row),
            f"{stream.name} does not begin with any category of the table, but with "
            f"{first[0][0]!r:.40}",
        )
        known_at = next(i for i, row in enumerate(first) if any(map(coder.knows, row)))
        width = len(first[known_at])
        # Titles are narrower than the table. After them, one row at most is its header.
        titles = next(
            i
            for i, row in enumerate(first)
            if sum(map(bool, row)) >= min(width, 2) or i == known_at
        )
        start = titles + (titles < known_at or str(column) in first[titles])
        labels = [*(first[titles] if start > titles else []), *[""] * width][:width]
        cells = [[row[i] for row in first[start:] if i < len(row)] for i in range(width)]
        chosen = _chosen(stream.name, column, labels, cells, coder)
        if start:
            heading = ", ".join(repr(" ".join(row).strip()[:40]) for row in first[:start])
            self.remarks.append(f"The heading of {stream.name}, {heading}, was not tested.")
        if width > 1 and len(chosen) == 1:
            self.facts["column"] = labels[chosen[0]] or chosen[0] + 1
        rows = islice(self._rows(chain(opening, lines), delimiter), start, None)
        self._names = self._cells(rows, None if len(chosen) == width else chosen)

    def _produce(self, count: int) -> Array:
        return np.asarray(self._coder.coded(list(islice(self._names, count))))

    def _rows(self, lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        try:
            for row in reader:
                if any(cells := [_composed(cell.strip()) for cell in row]):
                    yield reader.line_num, cells
        except csv.Error as error:
            if delimiter in _DELIMITERS or reader.line_num > _LINES_TO_TELL:
                raise HarnessError(f"{self.name}, line {reader.line_num}: {error}") from None

    def _cells(
        self, rows: Iterable[tuple[int, list[str]]], chosen: list[int] | None
    ) -> Iterator[str]:
        for line, row in rows:
            if chosen is None:
                yield from filter(None, row)
                continue
            for index in chosen:
                if index >= len(row) or not row[index]:
                    raise HarnessError(f"{self.name}, line {line}: column {index + 1} is empty")
                yield row[index]


def _lines(stream: ByteStream, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    rest = ""
    while True:
        piece = stream.read(_PIECE_BYTES)
        try:
            text = rest + decoder.decode(piece, final=not piece)
        except UnicodeError:
            raise HarnessError(f"{stream.name} is not in UTF-8; save it in that encoding") from None
        # A \r at the end may be the first half of \r\n.
        *lines, rest = re.split(r"\r\n|\n|\r(?!$)", text)
        yield from lines
        require(len(rest) < _LONGEST_LINE, f"{stream.name} has too long a line")
        if not piece:
            yield rest.rstrip("\r\x1a")
            return
