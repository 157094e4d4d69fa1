"""Which columns of a table hold the data."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from rngharness.core.errors import HarnessError

Column = int | str | None

EVERY_COLUMN = "all"
# For the harness itself: every column of numbers, in rows that must all be complete.
WHOLE_TABLE = "\0"
_NAMES_SHOWN = 10
_ROWS_TO_SEE_A_RISE = 12
_CLOCK_READING = 1e9


class NoNumbersError(HarnessError):
    """The text may yet hold symbols."""


def choose_columns(
    table: str, column: Column, names: Sequence[str], data: Sequence[int] | None = None
) -> list[int]:
    """The positions that `column` asks for. `data` are those that hold numbers and are no index."""
    data = range(len(names)) if data is None else data
    if isinstance(column, str) and "," in column and not is_named(column, names):
        parts = [_find(table, part, names) for part in column.split(",")]
        return sorted({part for part in parts if part is not None}) or list(data)
    if column is not None and (found := _find(table, column, names)) is not None:
        return [found]
    if not data:
        raise NoNumbersError(
            f"{table} has no column of numbers other than an index; choose one with --column"
        )
    if column is None and len(data) > 1 and any(names):
        raise HarnessError(
            f"{table} has several columns of numbers ({listed(names, data)}); choose one with "
            f"--column, or read them row by row with --column {EVERY_COLUMN}"
        )
    return list(data)


def is_index(values: Sequence[float]) -> bool:
    """Whether a column merely counts the rows: by ones, or rising for too long to be chance."""
    steps = {after - before for before, after in pairwise(values)}
    if len(values) < _ROWS_TO_SEE_A_RISE:
        return len(values) > 2 and steps == {1} and values[0] in (0, 1)
    return all(step > 0 and step % 1 == 0 for step in steps)


def are_times(values: Sequence[float]) -> bool:
    """Whether a column rises as arrivals do: unlike an index, and unlike the number of a run."""
    steps = [after - before for before, after in pairwise(values)]
    if len(values) < _ROWS_TO_SEE_A_RISE or min(steps) < 0 or len(set(steps)) == 1:
        return False
    is_count = 4 * steps.count(1) > 3 * len(steps) or (max(steps) == 1 and set(steps) == {0, 1})
    return values[0] > _CLOCK_READING or not is_count


def is_named(column: Column, names: Sequence[str]) -> bool:
    return isinstance(column, str) and bool(_named(column, names))


def _named(column: str, names: Sequence[str]) -> list[int]:
    """The columns of this name: as spelt, in any case, or as the end of a path such as "a.data"."""
    ways = (
        lambda name: name == column,
        lambda name: _folded(name) == _folded(column),
        lambda name: not column.isdecimal() and _folded(name).endswith("." + _folded(column)),
    )
    matches = ([i for i, name in enumerate(names) if name and fits(name)] for fits in ways)
    return next(filter(None, matches), [])


def _find(table: str, column: int | str, names: Sequence[str]) -> int | None:
    """A name comes before a position. None stands for every column."""
    if isinstance(column, str):
        found = _named(column, names)
        if len(found) > 1:
            raise HarnessError(
                f"{table} has {len(found)} columns named {column!r}; give --column "
                + " or ".join(str(index + 1) for index in found[:_NAMES_SHOWN])
            )
        if found:
            return found[0]
        if _folded(column) in (EVERY_COLUMN, WHOLE_TABLE):
            return None
    position = str(column).strip()
    if position.isdecimal() and len(position) < 10 and 1 <= int(position) <= len(names):
        return int(position) - 1
    raise HarnessError(
        f"{table} has no column {column!r}; counting from 1, its columns are " + listed(names)
    )


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def listed(names: Sequence[str], positions: Sequence[int] | None = None) -> str:
    positions = range(len(names)) if positions is None else positions
    shown = [f"{names[i]!r:.40}" if names[i] else str(i + 1) for i in positions[:_NAMES_SHOWN]]
    return ", ".join(shown) + (", ..." if len(positions) > _NAMES_SHOWN else "")
