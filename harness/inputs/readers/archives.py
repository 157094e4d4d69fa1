"""Zip files: .xlsx workbooks, whose sheet is handed on as text, and archives of one file."""

import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import IO, Any

from rngharness.core.errors import HarnessError
from rngharness.core.thread_warnings import silenced_warnings
from rngharness.core.units import format_bytes
from rngharness.inputs.readers.byte_stream import ByteStream, Pieces
from rngharness.inputs.readers.columns import Column, listed
from rngharness.inputs.readers.records import ConvertedText
from rngharness.inputs.readers.spelling import is_decimal
from rngharness.inputs.reading import Reading

MAX_ARCHIVE_BYTES = 1 << 30
MAX_WORKBOOK_BYTES = 1 << 30
# Everything in a workbook but its sheets is held in memory.
MAX_WORKBOOK_PART_BYTES = 128 << 20
MAX_ROWS = 1 << 20

_ROWS_AT_ONCE = 1000
_ROW_NUMBER = re.compile(rb'<row [^>]*?\br="(\d{1,18})"')


def seekable(stream: ByteStream, kind: str) -> IO[bytes]:
    """Zip and Parquet files are read from their end, so a pipe's is copied to a temporary file."""
    stream.finite = True
    if stream.path is not None and stream.compression is None:
        return stream.opened.enter_context(stream.path.open("rb"))
    file = stream.opened.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while piece := stream.read(1 << 20):
        if file.tell() + len(piece) > MAX_ARCHIVE_BYTES:
            limit = format_bytes(MAX_ARCHIVE_BYTES)
            raise HarnessError(f"{stream.name} is a {kind} file of over {limit}; unpack it first")
        file.write(piece)
    return file


def open_zip(stream: ByteStream, reading: Reading) -> ConvertedText | ByteStream:
    """A workbook's sheet as a table in text, or the one file of any other archive."""
    file = seekable(stream, "zip")
    with _readable(stream.name, "zip or .xlsx file"):
        archive = stream.opened.enter_context(zipfile.ZipFile(file))
    if "xl/workbook.xml" not in archive.namelist():
        if reading.format == "xlsx" or stream.compression == "zip":
            raise HarnessError(f"{stream.name} is a zip archive, but no .xlsx workbook")
        return _only_member(stream, archive)
    sheet = Sheet(stream, archive, reading.sheet)
    table = ConvertedText(sheet.text, "xlsx", reading.column, facts={"sheet": sheet.title})
    if sheet.others and reading.sheet is None:
        others = ", ".join(map(repr, sheet.others[:5]))
        table.remarks.append(
            f"The sheet {sheet.title!r} was read, and not {others}; --sheet chooses."
        )
    return table


def _only_member(stream: ByteStream, archive: zipfile.ZipFile) -> ByteStream:
    members = [item for item in archive.infolist() if not item.is_dir()]
    members = [item for item in members if not item.filename.startswith("__MACOSX/")]
    if len(members) != 1:
        raise HarnessError(
            f"{stream.name} is a zip archive of {len(members)} files and no .xlsx workbook; "
            "give one file of numbers"
        )
    with _readable(stream.name, "zip file"):
        member = stream.opened.enter_context(archive.open(members[0]))

    def next_piece(count: int) -> bytes:
        with _readable(stream.name, "zip file"):
            return member.read(count)

    unpacked = stream.through(Pieces(next_piece))
    unpacked.compression = "zip"
    return unpacked


class Sheet:
    """The sheet asked for, or the first visible one that has numbers, as tab-separated text."""

    def __init__(self, stream: ByteStream, archive: zipfile.ZipFile, wanted: Column) -> None:
        self._name = stream.name
        self._archive = archive
        self._check_size()
        self._formulas: Iterator[tuple[int, Any]] | None = None
        with _readable(self._name, "workbook"):
            self._check_rows()
            sheets = self._load(data_only=True)
            if wanted is None:
                sheets = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
                sheet = next(filter(_has_numbers, sheets), None) or max(sheets, key=_opening_rows)
            else:
                sheet = sheets[self._position(str(wanted), [sheet.title for sheet in sheets])]
        self.title: str = sheet.title
        self.others = [other.title for other in sheets if other is not sheet]
        self._rows = enumerate(_rows(sheet), start=1)
        self.text = stream.through(Pieces(self._next_piece))

    def _check_size(self) -> None:
        parts = self._archive.infolist()
        held = sum(part.file_size for part in parts if "worksheets/" not in part.filename)
        for size, limit, what in (
            (sum(part.file_size for part in parts), MAX_WORKBOOK_BYTES, "unpacks to"),
            (held, MAX_WORKBOOK_PART_BYTES, "has text, styles and pictures of"),
        ):
            if size > limit:
                raise HarnessError(
                    f"{self._name} {what} {format_bytes(size)}, where the limit for a workbook is "
                    f"{format_bytes(limit)}; save the sheet as CSV"
                )

    def _check_rows(self) -> None:
        """In the bytes, since parsing a million rows only to refuse them takes half a minute."""
        for part in self._archive.infolist():
            if "worksheets/" not in part.filename:
                continue
            count = 0
            with self._archive.open(part) as file:
                while piece := file.read(1 << 20):
                    count += piece.count(b"row>") + piece.count(b"<row/>")
                    count -= piece.count(b"<row>")
                    last = _ROW_NUMBER.match(piece, max(piece.rfind(b"<row "), 0))
                    if max(count, int(last[1]) if last else 0) > MAX_ROWS:
                        raise self._too_many_rows()

    def _too_many_rows(self) -> HarnessError:
        return HarnessError(
            f"{self._name} has more than a sheet's {MAX_ROWS:,} rows; save the numbers as CSV"
        )

    def _position(self, wanted: str, titles: list[str]) -> int:
        """A name comes before a position."""
        folded = [title.strip().casefold() for title in titles]
        if wanted.strip().casefold() in folded:
            return folded.index(wanted.strip().casefold())
        if wanted in map(str, range(1, len(titles) + 1)):
            return int(wanted) - 1
        raise HarnessError(
            f"{self._name} has no sheet {wanted!r}; give --sheet one of {listed(titles)}"
        )

    def _load(self, data_only: bool) -> list[Any]:
        import openpyxl

        file: Any = self._archive.fp
        return list(openpyxl.load_workbook(file, read_only=True, data_only=data_only).worksheets)

    def _next_piece(self, _: int) -> bytes:
        with _readable(self._name, "workbook"):
            lines = [self._line(number, row) for number, row in islice(self._rows, _ROWS_AT_ONCE)]
        return "".join(lines).encode(errors="replace")

    def _line(self, number: int, row: tuple[Any, ...]) -> str:
        if number > MAX_ROWS:
            raise self._too_many_rows()
        if row and all(value is None for value in row):
            self._check_not_formulas(number)
        cells = ("" if value is None else " ".join(str(value).split()) for value in row)
        return "\t".join(cells).replace('"', "'") + "\n"

    def _check_not_formulas(self, number: int) -> None:
        """A formula that was never calculated looks like a blank, but must not be skipped."""
        if self._formulas is None:
            sheet = next(s for s in self._load(data_only=False) if s.title == self.title)
            self._formulas = enumerate(_rows(sheet), start=1)
        if any(next(row for found, row in self._formulas if found == number)):
            raise HarnessError(
                f"{self._name}, row {number}: a formula has no stored value; "
                "open the workbook in a spreadsheet program and save it"
            )


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # The size that a sheet states may be wrong, and rows beyond it would be lost.
    sheet.reset_dimensions()
    yield from sheet.iter_rows(values_only=True)


def _opening_rows(sheet: Any) -> int:
    return sum(map(any, islice(_rows(sheet), _ROWS_AT_ONCE)))


def _has_numbers(sheet: Any) -> bool:
    """More than the odd date or version of a cover sheet."""
    values = chain.from_iterable(islice(_rows(sheet), _ROWS_AT_ONCE))
    return sum(is_decimal(str(value)) for value in values if value is not None) >= 5


@contextmanager
def _readable(name: str, kind: str) -> Iterator[None]:
    try:
        with silenced_warnings():
            yield
    except HarnessError:
        raise
    except Exception as error:  # zipfile, zlib, XML parsers and openpyxl each have their own.
        raise HarnessError(f"{name} is not a readable {kind}: {error}") from None
