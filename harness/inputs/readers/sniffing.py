"""What kind of file some opening bytes belong to."""

import codecs
import re

import numpy as np

from rngharness.inputs.readers.base import OPENING
from rngharness.inputs.readers.binary import (
    RAW_FORMATS,
    RawNumbers,
    StoredNumbers,
    UuidNumbers,
    uuid_versions,
)
from rngharness.inputs.readers.byte_stream import ByteStream

HEAD_BYTES = 4096
NPY = re.compile(rb"\x93NUMPY[\x01-\x03]\x00")
ZIP = re.compile(rb"PK\x03\x04.\x00..[\x00\x08]\x00", re.DOTALL)
PARQUET = re.compile(rb"PAR1\x15")
# Flat lists of numbers are left to the reader of text, which streams them.
JSON_OBJECT = re.compile(r'\s*(\[\s*)?\{\s*"')
JSON_ARRAY = re.compile(r'\s*\[\s*(\[|"|true|false)')

# Files that hold numbers in a way that is not read here, and would fail as raw words.
_FOREIGN = {
    "an Excel 97 or password-protected workbook": rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "an HDF5 file": rb"\x89HDF\r\n\x1a\n",
    "an R data file": rb"(RD[XA][23]\n)?X\n\x00\x00\x00[\x02\x03]",
    "a Stata file": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00(.\x00...\x00|\x00.\x00...)",
    "an SPSS file": rb"\$FL[23]@\(#\)",
    "a SAS file": rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB",
    "a NetCDF file": rb"CDF[\x01\x02\x05]\x00",
    "a FITS file": rb"SIMPLE  = ",
    "an Avro file": rb"Obj\x01.{1,3}avro",
    "a JPEG picture": rb"\xff\xd8\xff[\xe0\xe1]..(JFIF|Exif)",
    "a GIF picture": rb"GIF8[79]a",
    "a program, which runs only with exec: before its path": rb"\x7fELF[\x01\x02]{2}\x01",
    "an Arrow file": rb"ARROW1",
    "a pickle, which is never loaded": rb"\x80(.\x95.{3}\x00{5}|.\]q\x00\(|.cnumpy)",
    "an SQLite database": rb"SQLite format 3",
    "a PDF document": rb"%PDF-\d",
    "a PNG picture": rb"\x89PNG\r\n",
    "a WAV recording": rb"RIFF.{4}WAVE",
    "a tar archive": rb".{257}ustar",
    "a 7-Zip archive": rb"7z\xbc\xaf\x27\x1c",
    "compressed with Zstandard": rb"\x28\xb5\x2f\xfd",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = re.compile(r"[ -~\t\r\n]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FLOATS_TO_TELL = 24
_CELLS_TO_TELL = 64
# Beyond 16 bits, the widths that generators have. Any other is taken for stuck bits.
_USUAL_WIDTHS = (20, 24, 31, 32, 48, 53)


def foreign_kind(head: bytes) -> str | None:
    kinds = (kind for kind, start in _FOREIGN.items() if re.match(start, head, re.DOTALL))
    return next(kinds, None)


def mangling(head: bytes) -> str | None:
    """What was done to binary data that went through a channel for text."""
    if head.startswith(codecs.BOM_UTF16_LE):
        text = head.decode("utf-16", errors="replace")
        # The characters of the code pages in which a console reads bytes.
        if all(ord(char) < 0x2600 or char >= "\uf700" for char in text) and _are_controls(text):
            return "turned into UTF-16 text, as the > of Windows PowerShell does"
    text = head.decode(errors="ignore")
    if len(text.encode()) > len(head) - 4 and len(text) < 0.8 * len(head) and _are_controls(text):
        return "turned into UTF-8 text"
    if head.count(b"\n") == head.count(b"\r\n") >= 6 and _are_controls(head.decode("latin-1")):
        return "written in text mode, which put a carriage return before each byte 10"
    return None


def _are_controls(text: str) -> bool:
    return len(set(_CONTROL.findall(text))) >= 8


def are_uuids(head: bytes) -> bool:
    """Whether the bytes are UUIDs of one defined version, or of version 4 in Microsoft's order."""
    if len(head) < 8 * 16 or len(set(head)) <= 16:
        return False
    versions = set(uuid_versions(head).tolist())
    return (len(versions) == 1 and 1 <= min(versions) <= 8) or {*uuid_versions(head, 7)} == {4}


def narrow_cells(head: bytes) -> str | None:
    """The format in which the bytes are small numbers in wide cells, if there is one.

    One empty bit is a stuck bit, and so is never taken for a narrow sample.
    """
    best, most_spare = None, 0
    for format in ("u8", "u16", "u32", "u64", "u16be", "u32be", "u64be", "i8", "i16", "i32", "i64"):
        dtype = RAW_FORMATS[format]
        values = np.frombuffer(head, dtype, len(head) // dtype.itemsize)
        if len(values) < _CELLS_TO_TELL or values.min() == values.max():
            continue
        low, high = int(values.min()), int(values.max())
        bits = max(high, ~low).bit_length() + (low < 0)
        spare = 8 * dtype.itemsize - bits
        if spare > most_spare and (spare > bits or not format.endswith("be")):
            is_decimal = 0.97 < high / 10 ** len(str(high - 1)) <= 1
            usual = is_decimal or (spare > 1 and (bits <= 16 or bits in _USUAL_WIDTHS))
            best, most_spare = format if usual else None, spare
    # Bytes that take every value between two ends, where a stuck bit would leave holes.
    low, high = min(head, default=0), max(head, default=0)
    is_range = len(head) >= HEAD_BYTES and len(set(head)) == high - low + 1 not in (1, 128)
    return best or ("u8" if is_range and high - low < 250 else None)


def text_encoding(head: bytes) -> str | None:
    """The encoding of text, "latin-1" standing for any in which digits are ASCII; else None.

    A byte-order mark alone proves nothing: one random file in 32,768 begins with one.
    """
    if len(head) >= 64 and len(set(head)) == 1 and not (head.isdigit() or head.isspace()):
        return None  # Stuck hardware, whose one byte happens to be a letter.
    marked = [encoding for mark, encoding in _MARKS.items() if head.startswith(mark)]
    for encoding in [*marked[:1], "utf-16-le", "utf-16-be", "latin-1"]:
        text = head.decode(encoding, errors="replace")
        plain = len(_PLAIN.findall(text))
        if encoding.startswith("utf-16-"):
            if plain > 0.5 * len(text) and "\n" in text and not _CONTROL.search(text):
                return encoding
        elif plain >= 0.9 * len(text) or _is_foreign_text(text, plain):
            return encoding
    # Words in another script: random bytes are never valid UTF-8 for so long.
    text = head.decode(errors="ignore")
    is_utf8 = len(head) >= 64 and len(text.encode()) > len(head) - 4
    return "latin-1" if is_utf8 and not _CONTROL.search(text) and "\x7f" not in text else None


def _is_foreign_text(text: str, plain: int) -> bool:
    """Text with many letters beyond ASCII still has no control characters; random bytes do."""
    lined = re.search(r"\d[\r\n]|[a-z]{3}\r?\n\Z|\d\d[^\n]{1,4}\n", text, re.ASCII) is not None
    return lined and plain > len(text) / 10 and not _CONTROL.search(text)


def raw_format(head: bytes) -> str:
    """u32, unless the bytes are plainly floats or single bits."""
    if len(head) >= 64 and set(head) == {0, 1} and all(1 in head[start::4] for start in range(4)):
        return "u8"
    floats = ("f32", "f64", "f32be", "f64be")
    return next((format for format in floats if _are_floats(head, format)), "u32")


def _are_floats(head: bytes, format: str) -> bool:
    """Random bits give floats of every size; measured numbers stay near 1."""
    dtype = RAW_FORMATS[format]
    values = np.frombuffer(head, dtype, len(head) // dtype.itemsize)
    sizes = np.where(np.isnan(values), np.inf, np.abs(values))
    if not (sizes[::2].any() and sizes[1::2].any()):
        return False
    sizes = sizes[sizes != 0]
    ordinary = (sizes > 1e-12) & (sizes < 1e12)
    return bool(len(sizes) * dtype.itemsize >= 4 * _FLOATS_TO_TELL and ordinary.mean() > 0.99)


def open_raw(stream: ByteStream, format: str | None) -> StoredNumbers:
    head = stream.peek(HEAD_BYTES)
    if format == "uuid" or (format is None and are_uuids(head)):
        return UuidNumbers(stream)
    if format is not None:
        return RawNumbers(stream, format, RAW_FORMATS[format])
    format, cells = raw_format(head), None
    meaning = {"u32": "little-endian 32-bit words", "u8": "one bit in each"}.get(format, "floats")
    is_bits = format == "u8"
    if format == "u32" and narrow_cells(head):
        cells = narrow_cells(stream.peek(4 * OPENING))
    if cells is not None:
        format, meaning = cells, "one small value in each cell"
    numbers = RawNumbers(stream, format, RAW_FORMATS[format])
    remedy = "; --format says otherwise" if stream.takes_format else ""
    numbers.remarks.append(f"The bytes were read as {format} ({meaning}){remedy}.")
    numbers.word_bits = 1 if is_bits else numbers.word_bits
    numbers.cell_format = cells
    return numbers
