"""Bytes from a file, a device, a pipe or memory, whatever the size of the system's reads."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import re
import select
import stat
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from rngharness.core.errors import HarnessError

Bytes = bytes | bytearray | memoryview

STANDARD_INPUT = "-"
_PIPE_BYTES = 1 << 20
# Whole headers, not magic numbers alone: random bytes match one less than once in 10^10.
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Any], Any]]] = {
    "gzip": (rb"\x1f\x8b\x08[\x00-\x1f].{4}[\x00\x02\x04][\x00-\x14\xff]", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00\x00", lzma.open),
}


class ByteStream:
    """A binary file that can be looked into, and whose reads are short only at its end."""

    def __init__(self, file: Any, name: str, size: int | None = None) -> None:
        self.name = name
        # The bytes to come, where that is known.
        self.size = size
        self.finite = size is not None
        # Set for a regular file.
        self.path: Path | None = None
        self.compression: str | None = None
        # False where the user has no way to state its format.
        self.takes_format = True
        self.opened = ExitStack()
        # What its maker has to add to `describe`.
        self.facts: Callable[[], dict[str, Any]] = dict
        self._file = file
        # A buffered readinto loops in C, where Ctrl-C goes unnoticed while a pipe stalls.
        self._read_into = file.readinto1 if isinstance(file, io.BufferedReader) else file.readinto
        self._ahead = b""

    def fill(self, buffer: memoryview) -> int:
        """Read straight into `buffer` and give the number of bytes."""
        filled = min(len(self._ahead), len(buffer))
        buffer[:filled], self._ahead = self._ahead[:filled], self._ahead[filled:]
        try:
            while filled < len(buffer) and (got := self._read_into(buffer[filled:])) != 0:
                if got is None:  # Whoever made the pipe left it non-blocking.
                    _wait_for_data(self._file)
                filled += got or 0
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            problem = f"its {self.compression} data is damaged: " if self.compression else ""
            raise HarnessError(f"cannot read {self.name}: {problem}{error}") from None
        return filled

    def read(self, count: int) -> bytes:
        buffer = memoryview(bytearray(count))
        return bytes(buffer[: self.fill(buffer)])

    def peek(self, count: int) -> bytes:
        data = self.read(count)
        self._ahead = data + self._ahead
        return data

    def through(self, file: Any) -> "ByteStream":
        """The stream that `file` makes of this one, such as by decoding it."""
        stream = ByteStream(file, self.name)
        stream.finite, stream.path, stream.opened = self.finite, self.path, self.opened
        stream.compression, stream.facts = self.compression, self.facts
        stream.takes_format = self.takes_format
        return stream

    def through_pieces(self, pieces: Iterator[bytes]) -> "ByteStream":
        """The stream of `pieces`, which are made of this one as they are needed."""
        filled = filter(None, pieces)
        return self.through(Pieces(lambda _: next(filled, b"")))

    def describe(self) -> dict[str, Any]:
        facts = {"name": self.name, "compression": self.compression, **self.facts()}
        if self.path is not None:
            with suppress(OSError), self.path.open("rb") as file:
                facts["sha256"] = hashlib.file_digest(file, "sha256").hexdigest()
        return {key: value for key, value in facts.items() if value is not None}

    def close(self) -> None:
        self.opened.close()


def _wait_for_data(file: Any) -> None:
    if sys.platform == "win32":  # where `select` takes only sockets
        time.sleep(0.001)
    else:
        select.select([file], [], [])


class Pieces:
    """A file whose bytes come from a function, in pieces of any length; empty at the end."""

    def __init__(self, next_piece: Callable[[int], bytes]) -> None:
        self._next_piece = next_piece
        self._rest = memoryview(b"")

    def readinto(self, buffer: memoryview) -> int:
        rest = self._rest or memoryview(self._next_piece(len(buffer)))
        count = min(len(rest), len(buffer))
        buffer[:count], self._rest = rest[:count], rest[count:]
        return count


def open_bytes(source: Any) -> ByteStream:
    """A path, `-`, bytes or an open file. A file that the caller opened is left open."""
    if isinstance(source, ByteStream):
        return source
    if isinstance(source, Bytes):
        data = bytes(source)
        return ByteStream(io.BytesIO(data), "the bytes", len(data))
    if isinstance(source, str) and source == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise HarnessError("nothing is piped into standard input")
        return _from_file(getattr(sys.stdin, "buffer", sys.stdin), "standard input")
    if isinstance(source, str | os.PathLike):
        return _from_path(Path(source).expanduser())
    name = getattr(source, "name", None)
    return _from_file(source, name if isinstance(name, str) and name else "the open file")


def decompressed(stream: ByteStream) -> ByteStream:
    head = stream.peek(10)
    for compression, (header, opener) in _COMPRESSIONS.items():
        if re.match(header, head, re.DOTALL):
            plain = stream.through(stream.opened.enter_context(opener(stream)))
            plain.compression = compression
            return plain
    return stream


def _from_path(path: Path) -> ByteStream:
    try:
        file = path.open("rb", buffering=0)
    except FileNotFoundError:
        raise HarnessError(f"there is no file {path}") from None
    except OSError as error:
        raise HarnessError(f"cannot read {path}: {error.strerror}") from None
    stream = _from_file(file, str(path))
    stream.opened.enter_context(file)
    stream.path = path if stream.finite else None
    return stream


def _from_file(file: Any, name: str) -> ByteStream:
    if getattr(file, "closed", False):
        raise HarnessError(f"{name} is closed")
    if isinstance(file, io.TextIOBase) or not hasattr(file, "readinto"):
        stream = ByteStream(Pieces(lambda count: _read_piece(file, name, count)), name)
    else:
        stream = ByteStream(file, name)
    if not isinstance(file, io.FileIO | io.BufferedReader | io.BufferedRandom):
        # Text, memory or an archive: its descriptor, if any, says nothing of its length.
        stream.finite = isinstance(file, io.IOBase) and file.seekable()
        return stream
    try:
        status = os.fstat(file.fileno())
    except (OSError, AttributeError):
        stream.finite = file.seekable()
        return stream
    if stat.S_ISREG(status.st_mode):
        stream.size, stream.finite = max(0, status.st_size - file.tell()), True
    elif stat.S_ISFIFO(status.st_mode):
        widen_pipe(file)
    return stream


def widen_pipe(file: Any) -> None:
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(file, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _read_piece(file: Any, name: str, count: int) -> bytes:
    try:
        piece = file.read(count)
    except UnicodeError:
        raise HarnessError(f"{name} is open as text but is not; open it with mode 'rb'") from None
    return piece.encode(errors="replace") if isinstance(piece, str) else bytes(piece)
