"""The line that reproduces a result. An option that is None, False or empty is left out."""

import os
import re
import shlex
import sys
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from rngharness.core.expressions import Scope
from rngharness.core.registry import local_names

# A word that may be a registered name, which what follows the colon of a reference is not.
_NAME = re.compile(r"(?<![\w.:])[\w.]+")


def written_call(
    function: str,
    subjects: Sequence[Any],
    keywords: Mapping[str, Any],
    used: Collection[str] = (),
    *,
    in_python: bool = False,
) -> str:
    """The command line of a public function or, where only Python can say it, the Python call.

    `used` holds registered names that the call relies on but does not spell out. Raises
    `UnnamedError` if no text stands for an argument.
    """
    given = _given(keywords)
    subjects = [os.fspath(one) if isinstance(one, os.PathLike) else one for one in subjects]
    values = [item for key, value in given.items() for item in _repeats(key, value)]
    are_words = not in_python and all(isinstance(subject, str) for subject in subjects)
    if are_words and all(isinstance(value, str | int | float) for value in values):
        names = _NAME.findall(" ".join(map(str, [*subjects, *values, *used])))
        if local_names().isdisjoint(names):
            # One command serves both validate and validate_process.
            return command_line([function.removesuffix("_process"), *subjects], **given)
    scope = Scope.of_caller()
    arguments = [scope.argument(subject, "subject") for subject in subjects]
    arguments += [f"{key}={scope.argument(value, key)}" for key, value in given.items()]
    return f"rngharness.{function}({', '.join(arguments)})"


def is_command_line(call: str) -> bool:
    return call.startswith("rngharness ")


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {}
    for name, value in options.items():
        if isinstance(value, np.generic):
            value = value.item()
        elif isinstance(value, os.PathLike):
            value = os.fspath(value)
        elif name == "range" and isinstance(value, tuple | list):
            value = ":".join(map(str, value))
        if value is not None and value is not False and _repeats(name, value):
            given[name] = value
    return given


def _repeats(name: str, value: Any) -> list[Any]:
    """The values of a flag: several for one that may be repeated."""
    return value if name in ("suite", "test", "sweep") and isinstance(value, list) else [value]


def command_line(words: Sequence[str], **options: Any) -> str:
    """`rngharness` and `words`, then each option as its flag; a list repeats the flag."""
    # A file's name must not look like a flag.
    line = ["rngharness", *(f"./{word}" if re.match("-.", word) else word for word in words)]
    for name, value in _given(options).items():
        flag = "--" + name.replace("_", "-")
        for item in _repeats(name, value):
            line += [flag] if item is True else [flag, str(item)]
    return " ".join(map(quoted, line))


def quoted(word: str) -> str:
    return _quoted_for_windows(word) if sys.platform == "win32" else shlex.quote(word)


def _quoted_for_windows(word: str) -> str:
    """In double quotes, the only kind that both cmd.exe and PowerShell know."""
    if re.fullmatch(r"[\w+:./\\-]+", word):
        return word
    # Backslashes count double before a quote, and only there.
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'
