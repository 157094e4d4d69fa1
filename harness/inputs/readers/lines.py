"""Text in chunks of whole lines: in ASCII or UTF-8, with \\n line ends, whatever it came in."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngharness.inputs.readers.byte_stream import ByteStream
from rngharness.inputs.readers.columns import Column

# Also the longest line of a table. A plain list of numbers may have lines of any length.
CHUNK_BYTES = 1 << 20

# A spreadsheet's errors, such as #N/A and #DIV/0!, are cells and not comments.
_HASH = rb"#(?!N/A\b|NV\b|[A-Z/0]+[!?])"
_COMMENT = re.compile(
    rb"^[ \t]*(?:%s|%%|//|```).*|^\"# .*|(?<=[\d,;]) +%s[^\"\n]*$" % (_HASH, _HASH), re.MULTILINE
)
# The brackets of a printed list, as in x = array([1, 2]), and the [1] with which R starts a line.
_BRACKETS = re.compile(
    rb"^ *\[\d+,?\](?= +[-\d])|"
    rb"^(?:[\w .]{1,60}= *)?(?:np\.)?(?:array\()?[\[{]|[]}]\)?;?$|[][{}]",
    re.MULTILINE,
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "cp437", "mac_roman", "cp932", "gbk")


@dataclass(frozen=True)
class Chunk:
    text: bytes
    first_line: int
    # False where the text stops in the middle of a very long line.
    whole: bool

    def line_at(self, offset: int) -> int:
        return self.first_line + self.text.count(b"\n", 0, offset)


@dataclass(frozen=True)
class Text:
    """A text whose first chunk has been read, to be looked at before a reader is chosen."""

    stream: ByteStream
    first: Chunk
    later: Iterator[Chunk]
    column: Column
    # What messages call a line.
    row: str = "line"
    # These two, where the format settles them.
    delimiter: str | None = None
    first_line: int | None = None

    @property
    def place(self) -> str:
        return f"{self.stream.name}, {self.row}"


def chunks_of(stream: ByteStream, line: int = 1) -> Iterator[Chunk]:
    """The chunks of a stream that has been `recoded`. Its first line has the number `line`."""
    rest = b""
    while True:
        fresh = stream.read(CHUNK_BYTES)
        if fresh.endswith(b"\r") and stream.peek(1) == b"\n":
            fresh += stream.read(1)
        ended = not stream.peek(1)
        text = rest + fresh
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if ended:
            text = text.rstrip(b"\x1a")  # The end-of-file mark of DOS.
        if not text:
            return
        end = len(text) if ended else _last_break(text)
        text, rest = text[:end], text[end:]
        yield Chunk(text, line, ended or text.endswith(b"\n"))
        # Many times as fast as bytes.count.
        line += int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


def without_comments(text: bytes) -> bytes:
    """Blanks comments and list brackets, keeping every line in its place."""
    if any(mark in text for mark in b"#%/`"):
        text = _COMMENT.sub(b"", text)
    return _BRACKETS.sub(b" ", text) if any(mark in text for mark in b"[]{}") else text


def decode(text: bytes, expected: str = "") -> str:
    """UTF-8, or else a legacy code page: the first in which `expected` can be found."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        readings = (text.decode(page, errors="replace") for page in _CODE_PAGES)
        found = (reading for reading in readings if expected.casefold() in reading.casefold())
        return next(found, text.decode(_CODE_PAGES[0], errors="replace"))


def _last_break(text: bytes) -> int:
    """After the last line end outside quotes, or failing that the last separator."""
    end = last = text.rfind(b"\n") + 1
    if not last:
        return max(map(text.rfind, (b" ", b"\t", b";"))) + 1 or text.rfind(b",") + 1 or len(text)
    if b'"' in text and text.count(b'"', 0, end) % 2:
        end = text.rfind(b"\n", 0, text.rfind(b'"', 0, end)) + 1
    return end if end and last - end < CHUNK_BYTES // 2 else last


def recoded(stream: ByteStream, encoding: str) -> ByteStream:
    if encoding == "latin-1":
        return stream
    if encoding == "utf-8-sig":
        stream.read(len(codecs.BOM_UTF8))
        return stream
    data = iter(lambda: stream.read(CHUNK_BYTES), b"")
    return stream.through_pieces(map(str.encode, codecs.iterdecode(data, encoding, "replace")))
