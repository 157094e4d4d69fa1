"""From a file, a pipe or an array to its numbers."""

import os
import re
from typing import Any

from rngharness.errors import HarnessError, unknown_name
from rngharness.readers.base import Numbers
from rngharness.readers.binary import RAW_FORMATS, RawNumbers
from rngharness.readers.byte_stream import ByteStream, decompressed, open_bytes
from rngharness.readers.columns import Column
from rngharness.readers.memory import ArrayNumbers
from rngharness.user_objects import is_reference

_PATH_LIKE = re.compile(
    r"[^(]*[/\\].*|.*\.(bin|dat|raw|txt|[ct]sv|xlsx?|np[yz]|hex|gz|bz2|xz|out|log|json|py)",
    re.IGNORECASE,
)


def holds_bytes(source: Any) -> bool:
    kinds = str | os.PathLike | bytes | bytearray | memoryview | ByteStream
    return isinstance(source, kinds) or hasattr(source, "read")


def open_numbers(source: Any, *, format: str | None = None, column: Column = None) -> Numbers:
    if not holds_bytes(source):
        return ArrayNumbers(source, column)
    format = format or "u32"
    if format not in RAW_FORMATS:
        raise unknown_name("format", format, RAW_FORMATS)
    numbers = RawNumbers(decompressed(open_bytes(source)), format, RAW_FORMATS[format])
    if not len(numbers.peek(1)):
        raise HarnessError(f"{numbers.name} is empty")
    return numbers


def names_a_file(text: str) -> bool:
    """Whether `text` is `-`, an existing path, or plainly meant as one rather than as a name."""
    if text == "-" or os.path.exists(text):  # noqa: PTH110 - pathlib raises on too long a name
        return True
    return not is_reference(text) and _PATH_LIKE.fullmatch(text) is not None
