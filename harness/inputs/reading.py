"""The options for reading data.

Each is declared here alone. The keywords of the public functions, the flags of the commands and the
keys of a campaign all come from these declarations.
"""

import inspect
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypedDict, TypeVar

from rngharness.core.checks import require
from rngharness.core.defaults import CONTAINER_FORMATS, TEXT_FORMATS

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


class ReadingKeywords(TypedDict, total=False):
    format: str | None
    range: int | str | tuple[int, int] | None
    column: int | str | None
    sheet: int | str | None


@dataclass(frozen=True)
class Reading:
    """How the user says that an input is to be read. What they leave out is inferred."""

    format: str | None = None
    range: int | str | tuple[int, int] | None = None
    column: int | str | None = None
    sheet: int | str | None = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def refuse_for(self, what: str, options: Sequence[str] | None = None) -> None:
        for option in self.given():
            applies = options is not None and option not in options
            require(applies, f"--{option} says how to read data; it does not apply to {what}")


class ReadingOption(NamedTuple):
    """What the help, the docstrings and a campaign need to know of one field of `Reading`."""

    placeholder: str
    types: str
    help: str
    # Whether it applies to a sampler's draws, as well as to a generator's values.
    for_samplers: bool = True


_OPTIONS = {
    "format": ReadingOption(
        "FORMAT",
        "str",
        "How the data is written, where that cannot be inferred: u8, u16, u32, u64, i8, i16, i32, "
        f"i64, f32, f64 (add be for big-endian), {', '.join(TEXT_FORMATS + CONTAINER_FORMATS)}.",
    ),
    "range": ReadingOption(
        "M",
        "int, str or (int, int)",
        "M, for values from 0 to M - 1; or the least and the greatest value, as LOW:HIGH.",
        for_samplers=False,
    ),
    "column": ReadingOption(
        "C",
        "int or str",
        "The column of a table or the field of JSON, by name or counted from 1; several, as in "
        "2,3; or all.",
    ),
    "sheet": ReadingOption(
        "NAME", "int or str", "The sheet of a workbook, by name or counted from 1."
    ),
}


def reading_options(*, samplers_only: bool) -> dict[str, ReadingOption]:
    """The options of a command, which has fewer if it takes no generator."""
    options = {field.name: _OPTIONS[field.name] for field in fields(Reading)}
    return {name: one for name, one in options.items() if one.for_samplers or not samplers_only}


def takes_reading(*, samplers_only: bool) -> Callable[[FunctionT], FunctionT]:
    """Spell out a function's `**reading`, in its signature and in its docstring."""
    options = reading_options(samplers_only=samplers_only)

    def decorate(function: FunctionT) -> FunctionT:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        keyword = inspect.Parameter.KEYWORD_ONLY
        named += [inspect.Parameter(name, keyword, default=None) for name in options]
        entries = "".join(
            f"{name} : {one.types}, optional\n{textwrap.indent(textwrap.fill(one.help), '    ')}\n"
            for name, one in options.items()
        )
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("**reading\n", entries)
        function.__signature__ = signature.replace(parameters=named)  # type: ignore[attr-defined]
        return function

    return decorate
