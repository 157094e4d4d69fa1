"""Finding the line of a key in a TOML file, which `tomllib` does not tell."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

from rngharness.core.errors import HarnessError


class _PlacedError(HarnessError):
    """An error that names its line already."""


@dataclass(frozen=True)
class Place:
    """A key in a campaign file, by its path from the top. Without a file, it is nowhere."""

    file: str = ""
    text: str = ""
    keys: tuple[str | int, ...] = ()

    def __truediv__(self, key: str | int) -> Self:
        return type(self)(self.file, self.text, (*self.keys, key))

    def error(self, message: object, about: object = None) -> HarnessError:
        """An error that names the line; in a list of several lines, the one that holds `about`."""
        if not self.file:
            return HarnessError(str(message))
        return _PlacedError(f"{self.file}, line {self._line(about)}: {message}")

    @contextmanager
    def blamed(self, about: object = None) -> Iterator[None]:
        """Add the line to an error raised within: that of its keyword, if this table has it."""
        try:
            yield
        except _PlacedError:
            raise
        except HarnessError as error:
            place = self / error.keyword if error.keyword else self
            place = place if _has(tomllib.loads(self.text), place.keys) else self
            raise place.error(error, about) from None

    def _line(self, about: object) -> int:
        """The statement that defines the key ends the shortest valid prefix that has it."""
        lines = self.text.split("\n")
        start = 0
        for end in range(1, len(lines) + 1):
            try:
                data = tomllib.loads("\n".join([*lines[:end], ""]))
            except tomllib.TOMLDecodeError:
                continue
            if _has(data, self.keys):
                word = re.escape(str(self.keys[-1] if about is None and self.keys else about))
                pattern = re.compile(rf"^[^#]*(?<![\w.]){word}(?![\w.])")
                return 1 + next((i for i in range(start, end) if pattern.match(lines[i])), start)
            start = end
        return 1


def _has(data: Any, keys: Sequence[str | int]) -> bool:
    try:
        for key in keys:
            data = data[key]
    except (LookupError, TypeError):
        return False
    return True
