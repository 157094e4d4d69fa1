"""Where the numbers are in a text: below which title and header, and in which columns."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.columns import (
    WHOLE_TABLE,
    Column,
    NoNumbersError,
    are_times,
    choose_columns,
    is_index,
    listed,
)
from rngharness.inputs.readers.delimiters import BLANKS, NONE, find_delimiter, split
from rngharness.inputs.readers.lines import Chunk, Text, decode, without_comments
from rngharness.inputs.readers.spelling import MAX_NUMBER_LENGTH, is_decimal, is_hex, to_number

MAX_COLUMNS = 16_384

# An index stands among the first few columns.
_INDEX_COLUMNS = 4
_TIME_COLUMNS = 64
_SAMPLE_LINES = 400
_SAMPLE_BYTES = 1 << 15
# A value that is damaged or missing; and a fraction with a word stuck to it.
_BROKEN_VALUE = re.compile(r"[-+.]?\d[\w.,]*|#.*|n/?a|null|none|-+|\?|\.", re.IGNORECASE)
_MISSING = re.compile(r"|#?n/?a|nan|null|\?|\.\.\.|#.+[!?]", re.IGNORECASE)
_DIRTY_VALUE = re.compile(r"\S{0,10} ?-?\d+[.,]\d{3,} ?\S{0,10}")
_RULE = re.compile(r"[-=_+|: \t]+")
_ARMOUR = re.compile(r"-----BEGIN [A-Z ]+-----")
_WORDS = re.compile(rb".*[A-Za-z]")
_HEX_ENDS = re.compile(r"^0[xX]|:$")

Row = list[str]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    # The line of the first value, and the lines above it that are neither blank nor comments.
    first_line: int
    above: list[str]
    # A name, perhaps empty, for each column.
    names: list[str]
    chosen: list[int]
    # Columns of numbers that only count the rows.
    indexes: list[int]
    # Whether lines may hold any number of values, all of which are read.
    ragged: bool
    hexadecimal: bool
    # The chosen cells of the opening rows.
    sample: list[str]
    # The other cells of the first row, where they are neither chosen nor an index.
    beside: list[str]
    # The chosen cells of each opening row.
    rows: list[Row]
    # Whether the chosen columns are separate series, of which one may be shorter than another.
    may_end_early: bool


def find_layout(
    text: Text,
    *,
    hexadecimal: bool = False,
    is_value: Callable[[str], bool] | None = None,
    times: bool = False,
) -> Layout:
    """The layout of the opening lines. `hexadecimal` is for where the format settles that.

    `is_value` tells the cells that are sought, if not numbers. With `times`, a column that rises
    unevenly is the data rather than an index.
    """
    name, column = text.stream.name, text.column
    lines, comments = opening_lines(text.first, column if isinstance(column, str) else "")
    if not lines:
        raise HarnessError(f"there are no numbers in {name}")
    delimiter = text.delimiter or find_delimiter(name, list(lines.values()), column)
    rows = {number: row for number, line in lines.items() if (row := split(line, delimiter))}
    body = list(rows.values())[len(rows) // 2 :]
    hexadecimal = hexadecimal or (is_value is None and _is_hexadecimal(body))
    is_number = is_value or (_is_hex_cell if hexadecimal else is_decimal)
    numeric = _numeric_columns(body, is_number)
    if not numeric:
        raise _no_numbers(name, list(lines.values()), body)
    first_line = text.first_line or _first_line(rows, numeric, is_number, delimiter)
    data = [row for number, row in rows.items() if number >= first_line]
    numeric = _numeric_columns(data, is_number) or numeric
    above = {number: lines[number] for number in rows if number < first_line}
    width = sorted(map(len, body))[len(body) // 2]
    headers = [*(comments if width > 1 or column is not None else []), *above.values()]
    headers = [line for line in headers if not _RULE.fullmatch(line)]
    names = _names(headers, delimiter, width, column, _is_label(data, 0, hexadecimal, numeric))
    width = len(names) if any(names) else max(width, numeric[-1] + 1)
    numeric = [index for index in numeric if index < width]
    candidates = [] if column == WHOLE_TABLE else numeric[:_INDEX_COLUMNS]
    indexes = [i for i in candidates if _is_label(data, i, hexadecimal, numeric)]
    values = [i for i in numeric if i not in indexes]
    if times and column is None and len(numeric) > 1 and not hexadecimal:
        rising = [i for i in numeric[:_TIME_COLUMNS] if are_times(_numbers(data, i))]
        values = rising or values
    # Alone, a rising column is the data; beside others, those are, though they hold no numbers.
    values = values or (numeric if width == len(numeric) else [])
    if (any(names) or column is not None) and width > MAX_COLUMNS:
        raise HarnessError(f"{name} has {width:,} columns; the limit is {MAX_COLUMNS:,}")
    names = names if any(names) else [""] * width
    chosen = choose_columns(name, column, names, values)
    rest = set(range(width)) - {*chosen, *indexes}
    beside = [cell for row in data[:1] for i, cell in enumerate(row) if i in rest and cell]
    if len(data) == 1 and len(chosen) > 2 and column in (None, WHOLE_TABLE):
        _refuse_stuck_values(name, first_line, beside)
    cells = [[row[i] for i in chosen[: len(row)] if i < len(row) and row[i]] for row in data]
    return Layout(
        delimiter,
        first_line,
        list(above.values()),
        names,
        chosen,
        [i for i in indexes if i not in values and column is None],
        column != WHOLE_TABLE and (len(chosen) > 1 or (delimiter == BLANKS and width == 1)),
        hexadecimal,
        [cell for row in cells for cell in row],
        beside,
        cells,
        width > 1 and (len(chosen) == 1 or column not in (None, WHOLE_TABLE)),
    )


def _no_numbers(name: str, lines: Sequence[str], body: Sequence[Row]) -> HarnessError:
    longest = max((cell for row in body for cell in row), key=len, default="")
    if len(longest) > MAX_NUMBER_LENGTH and re.fullmatch(r"[-+]?\d*\.\d+(e[-+]?\d+)?", longest):
        return HarnessError(
            f"{name} has a number of {len(longest):,} characters, where the limit is "
            f"{MAX_NUMBER_LENGTH}; print fewer digits"
        )
    return NoNumbersError(
        f"{name} is text with no column of numbers (it begins {lines[0]!r:.40}); for dates give "
        "validate a --rate, for names give certify --format symbols or validate a --dist "
        '"table({...})", and take any units or labels off numbers'
    )


def _refuse_stuck_values(name: str, line: int, beside: Sequence[str]) -> None:
    """In a list on one line, such as c(3, 1, 4), a cell that is no number is not a label."""
    if stuck := [cell for cell in beside if re.search(r"\d", cell)]:
        raise HarnessError(
            f"{name}, line {line}: {listed(stuck)} would be lost from the list; "
            "take off the text that is stuck to the numbers"
        )


def _numbers(data: Sequence[Row], index: int) -> list[float]:
    found = (to_number(row[index]) for row in data if index < len(row))
    return [number for number in found if number is not None]


def opening_lines(chunk: Chunk, expected: str) -> tuple[dict[int, str], list[str]]:
    """The opening lines by number, and the last comment above them, which may be the header."""
    lines: dict[int, str] = {}
    comments: list[str] = []
    size = 0
    for number, raw in enumerate(chunk.text.split(b"\n"), chunk.first_line):
        if len(lines) >= _SAMPLE_LINES or (len(lines) > 8 and size > _SAMPLE_BYTES):
            break
        line = decode(without_comments(raw), expected)
        if line.strip(' \t,;|"\ufeff') and not _ARMOUR.fullmatch(line):
            lines[number] = line
            size += len(raw)
        elif not lines and raw.startswith((b"#", b"%")) and _WORDS.match(raw):
            comments = [decode(raw[1:], expected)]
    return lines, comments


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def _is_hex_cell(cell: str) -> bool:
    return is_hex(cell.removesuffix(":"))


def _is_hexadecimal(body: Sequence[Row]) -> bool:
    """Whether the last column is hex, with more letters than a few damaged cells would give."""
    cells = [row[-1] for row in body] if len(body) > 20 else [c for row in body for c in row[-20:]]
    lettered = sum(is_hex(cell) and not is_decimal(cell) for cell in cells)
    if any(re.fullmatch(r"[-+]?\d*\.\d+", cell) for row in body[:20] for cell in row[:20]):
        return False
    if not any(re.search(r"\d", cell) for cell in cells):
        return False  # Letters such as A to D.
    return lettered > len(cells) / 4 and sum(map(is_hex, cells)) > 0.9 * len(cells)


def _numeric_columns(body: Sequence[Row], is_number: Callable[[str], bool]) -> list[int]:
    balance = [0] * max(map(len, body), default=0)
    found = set()
    for row in body:
        for index, cell in enumerate(row):
            if is_number(cell):
                balance[index] += 1
                found.add(index)
            elif cell and not _BROKEN_VALUE.fullmatch(cell):
                balance[index] -= 1
    return [index for index in sorted(found) if balance[index] >= 0]


def _first_line(
    rows: dict[int, Row], numeric: list[int], is_number: Callable[[str], bool], delimiter: str
) -> int:
    def holds_values(row: Row) -> bool:
        cells = [row[index] for index in numeric[: len(row)] if index < len(row) and row[index]]
        if delimiter == BLANKS:
            # Not the words of a title that begins with a number.
            return 2 * sum(map(is_number, cells)) > len(row) - numeric[0]
        return bool(cells) and is_number(cells[0])

    numbers = list(rows)
    start = next((i for i, row in enumerate(rows.values()) if holds_values(row)), len(rows) // 2)
    if _is_numbered_header(rows[numbers[start]], [rows[number] for number in numbers[start + 1 :]]):
        return numbers[start + 1]
    while start and _is_damaged(rows[numbers[start - 1]], numeric):
        if _is_rule(rows[numbers[start - 1]], rows[numbers[start - 2]] if start > 1 else []):
            break
        start -= 1
    return numbers[start]


def _is_rule(row: Row, above: Row) -> bool:
    """Whether it underlines a header. One dash under a longer name is a missing value."""
    line = "".join(row)
    return bool(_RULE.fullmatch(line)) and (len(line) > 2 or len(line) == len("".join(above)))


def _is_damaged(row: Row, numeric: list[int]) -> bool:
    """Whether a row above the first good one holds values too, and must not pass for a header."""
    cells = [row[index] for index in numeric[: len(row)] if index < len(row)]
    return any(map(_BROKEN_VALUE.fullmatch, cells[:1])) or any(map(_DIRTY_VALUE.fullmatch, cells))


def _is_numbered_header(row: Row, below: Sequence[Row]) -> bool:
    """pandas names columns 0, 1, ..., and writes every float with a point."""
    indexed = not row[0]
    if row[indexed:] != [str(i) for i in range(len(row) - indexed)] or not below:
        return False
    if indexed:
        return bool(below[0][0])
    return len(row) > 7 or not any(cell.isdecimal() for other in below for cell in other)


def _names(
    headers: Sequence[str], delimiter: str, width: int, column: Column, labelled: bool
) -> list[str]:
    """The names in the nearest line above that fits the rows, or in one that has `column`."""
    fitting = []
    for line in reversed(headers):
        names = split(line, delimiter)
        if labelled and len(names) == width - 1:
            names = ["", *names]  # R gives row names no heading.
        if len(names) == width or (len(names) > width and delimiter not in (BLANKS, NONE)):
            fitting.append(names)
    sought = str(column).strip().casefold()
    having = (names for names in fitting if sought in map(str.casefold, names))
    return next(having, fitting[0] if fitting else [])


def _is_label(data: Sequence[Row], index: int, hexadecimal: bool, numeric: list[int]) -> bool:
    """Whether a column names or counts the rows."""
    cells = [row[index] for row in data if index < len(row)]
    if index not in numeric:
        return True
    if hexadecimal:
        digits = [_HEX_ENDS.sub("", cell) for cell in cells]
        return is_index([int(cell, 16) for cell in digits if is_hex(cell)])
    return is_index(_numbers(data, index))
