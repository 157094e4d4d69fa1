"""Numbers and users' text, written for people to read."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

# Below this a p-value is at or near underflow, and its digits mean nothing.
_LEAST_P = 1e-300
_LONGEST_INTEGER = 10**40


def printable(text: object) -> str:
    """One line in which control characters are spelt out, so that they control nothing."""
    line = str(text)
    return line if line.isprintable() else "".join(map(_visible, line))


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else ascii(character)[1:-1]


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def format_p(p: float | None) -> str:
    if p is None or math.isnan(p):
        return ""
    if p < _LEAST_P:
        return f"< {_LEAST_P:g}"
    if p < 1e-4:
        return f"{p:.1e}"
    if p > 0.9999:
        return "1" if p == 1 else "> 0.9999"
    return f"{p:.4f}"


def format_value(value: Any) -> str:
    """Any cell or parameter. What JSON stores as null is blank, so a stored result reads alike."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return _format_integer(int(value))
    if isinstance(value, float):
        return _format_float(value)
    if isinstance(value, Mapping):
        written = ((printable(key), format_value(item)) for key, item in value.items())
        return ", ".join(f"{key} = {text}" for key, text in written if text)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(format_value, value))}]"
    return printable(value)


def _format_integer(value: int) -> str:
    if abs(value) >= _LONGEST_INTEGER:
        return f"about {'-' if value < 0 else ''}2^{math.log2(abs(value)):.6g}"
    return f"{value:,}" if abs(value) >= 10_000 else str(value)


def _format_float(value: float) -> str:
    if not math.isfinite(value):
        return ""
    return _format_integer(round(value)) if 10_000 <= abs(value) < 1e12 else f"{value:.5g}"


def format_seconds(seconds: float) -> str:
    if seconds >= 3600:
        return f"{seconds / 3600:.1f} h"
    if seconds >= 120:
        return f"{seconds / 60:.1f} min"
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds:.2g} s"
