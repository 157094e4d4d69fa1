"""Varying a subject's parameters. A sweep varies one; a grid is several sweeps, combined."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rngharness.core.checks import expect, finite, one_or_more, require, whole
from rngharness.core.errors import HarnessError
from rngharness.core.spec import parse_value

# A value for each parameter that is varied.
Setting = Mapping[str, Any]
# One sweep or several, as {parameter: numbers or text} or as the flag's text.
Sweeps = Mapping[str, Any] | str | Sequence[str] | None

_MOST_VALUES = 50
_USUAL_VALUES = 10
MOST_SETTINGS = 500
_FORMS = "a sweep is NAME=LOW:HIGH, NAME=LOW:HIGH:COUNT or NAME=A,B,C, as in lam=1:1000"


@dataclass(frozen=True)
class Sweep:
    parameter: str
    values: list[Any]
    # Where it was given as LOW:HIGH or LOW:HIGH:COUNT, that text.
    span: str | None = field(default=None, compare=False)

    @property
    def logarithmic(self) -> bool:
        return _is_wide(self.values[0], self.values[-1])

    @property
    def middle(self) -> Any:
        return self.values[len(self.values) // 2]

    @property
    def text(self) -> str:
        """The sweep as the flag takes it."""
        return f"{self.parameter}={self.span or ','.join(map(repr, self.values))}"


def parse_sweep(given: str | Mapping[str, Any], least: int = 2, most: int = _MOST_VALUES) -> Sweep:
    """Distinct numbers in order, from the flag's text or from {parameter: numbers or text}."""
    if isinstance(given, Mapping) and len(given) == 1:
        ((parameter, values),) = given.items()
    elif isinstance(given, str) and "=" in given:
        parameter, _, values = (part.strip() for part in given.partition("="))
    else:
        raise HarnessError(f"{_FORMS}; not {given!r}")
    span = values if isinstance(values, str) and ":" in values else None
    if isinstance(values, str):
        values = _spread(values, most) if span else [*map(parse_value, values.split(","))]
    values = np.array(values, dtype=object).ravel().tolist()
    require(str(parameter).isidentifier(), f"{_FORMS}; not {given!r}")
    for value in values:
        finite("each value of a sweep", value)
    distinct = sorted({np.asarray(value).tolist() for value in values})
    require(least <= len(distinct) <= most, f"a sweep takes from {least} to {most} values")
    return Sweep(parameter, distinct, span)


def parse_sweeps(given: Sweeps) -> list[Sweep]:
    """The sweeps of `validate`, of which any may hold its parameter at one value."""
    parts: Any = [given] if isinstance(given, str) else given
    if isinstance(given, Mapping):
        parts = [{name: values} for name, values in given.items()]
        for name, values in given.items():
            flat = np.array(values, dtype=object).squeeze().ndim < 2
            require(flat, f"each value of {name} must be one number, as in [{{{name}}}, 1, 1]")
    require(isinstance(parts, Sequence) and parts, f"{_FORMS}; not {given!r}")
    sweeps = [parse_sweep(part, 1, MOST_SETTINGS) for part in parts]
    names = [sweep.parameter for sweep in sweeps]
    for name in names:
        require(names.count(name) == 1, f"{name} is swept twice")
    return sweeps


def parse_grid(table: Any) -> list[Sweep]:
    """From {parameter: values}, which may be of any type and stay in their order."""
    expect("a grid", table, "a table of lists, such as { lam = [1, 10] }", isinstance(table, dict))
    for name in table:
        require(name.isidentifier(), f"{name!r} cannot be a parameter's name")
    return [Sweep(name, one_or_more(_number_in, values)) for name, values in table.items()]


def settings_of(grid: Sequence[Sweep]) -> Iterator[Setting]:
    """Every combination of values. With nothing to vary, there is one empty setting."""
    for values in itertools.product(*(sweep.values for sweep in grid)):
        yield {sweep.parameter: value for sweep, value in zip(grid, values, strict=True)}


def substitute(template: str, setting: Setting) -> str:
    """The text with each {parameter} replaced by its value."""
    for name, value in setting.items():
        if repr(value).startswith("-"):  # -2**2 is not the square of -2
            template = re.sub(rf"\{{{name}\}}(?=\s*(\*\*|\^))", r"(\g<0>)", template)
        template = template.replace(f"{{{name}}}", repr(value))
    return template


def _number_in(value: Any) -> Any:
    """TOML has no arithmetic and no integers beyond 64 bits, so "2**64" stands for the number."""
    if isinstance(value, str):
        with suppress(HarnessError):
            if isinstance(number := parse_value(value), int | float):
                return number
    return value


def _is_wide(low: float, high: float) -> bool:
    return low > 0 and high >= 20 * low


def _spread(text: str, most: int) -> list[float]:
    """Evenly spaced, or by ratios over a wide range; whole numbers between whole ends."""
    parts = [parse_value(part) for part in text.split(":")]
    require(len(parts) <= 3, f"{_FORMS}; not {text!r}")
    low, high = finite("a sweep's start", parts[0]), finite("a sweep's end", parts[1])
    require(low < high and math.isfinite(high - low), f"a sweep must rise, not run {text}")
    count = whole("a sweep's count", parts[2], 2, most) if parts[2:] else None
    if count is None and _is_wide(low, high) and high <= 1e4 * low:
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        inner = [float(f"{digit}e{decade}") for decade in decades for digit in (1, 2, 5)]
    else:
        space = np.geomspace if _is_wide(low, high) else np.linspace
        points = space(low, high, count or _USUAL_VALUES)[1:-1]
        digits = 3 + max(0, math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))))
        inner = [float(f"{point:.{digits}g}") for point in points]
    if isinstance(parts[0], int) and isinstance(parts[1], int) and high - low > 1:
        inner = [round(point) for point in inner]
    return [parts[0], *(point for point in inner if low < point < high), parts[1]]
