"""Dates and times of day in a log or a table, as microseconds. They are held whole."""

import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import chain

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.binary import StoredNumbers
from rngharness.inputs.readers.byte_stream import ByteStream
from rngharness.inputs.readers.columns import are_times, choose_columns, listed
from rngharness.inputs.readers.delimiters import BLANKS, split
from rngharness.inputs.readers.layout import opening_lines
from rngharness.inputs.readers.lines import CHUNK_BYTES, Text, decode, without_comments
from rngharness.inputs.readers.spelling import to_number

SECOND = 10**6
DAY = 86_400 * SECOND

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = (
    r"(?P<date>\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d\d?[-/ ]{_MONTH}[-/ ]\d{{4}}|{_MONTH} \d\d?,? \d{{4}})"
)
# A comma before the fraction is told from one between cells by what follows.
_TIME = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:(?:\.|,(?=\d+[ \";\tZ+]))(?P<fraction>\d+))?)?"
    r"(?: ?(?P<half>[ap])m\b)?(?P<zone>z\b| ?(?:utc|gmt)?[-+]\d\d(?::?\d\d)?(?![\d.])| utc| gmt)?"
)
_STAMPS = [
    re.compile(rf"(?<![\d.:]){pattern}(?!\d)", re.IGNORECASE)
    for pattern in (rf"{_DATE}(?:[T_:]|\"?[ ,;|\t]+\"?){_TIME}", _TIME, _DATE)
]
_ORDERS = ("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%d %b %Y", "%b %d %Y")


class DateNumbers(StoredNumbers):
    def __init__(self, stream: ByteStream, stamps: Iterator[re.Match[str]]) -> None:
        super().__init__(stream, "dates")
        dates: dict[str, int] = {}
        which, times, zones = array("q"), array("q"), set()
        for stamp in stamps:
            parts = stamp.groupdict("")
            which.append(dates.setdefault(parts.get("date", ""), len(dates)))
            times.append(_time_of_day(parts) if "hour" in parts else 0)
            zones.add(bool(parts.get("zone")))
        require(
            len(zones) == 1,
            f"only some times of {self.name} have a zone; give one to all of them, or to none",
        )
        self.clock = "utc" if zones == {True} else "local"
        self._held = np.array(times)
        if "" not in dates:
            self._held += DAY * self._days(list(dates))[np.array(which)]
        elif (np.abs(np.diff(self._held)) > DAY / 2).any():
            raise HarnessError(
                f"the times of {self.name} pass midnight; write each with its date, as in "
                "2024-03-01 23:59:58"
            )

    def _days(self, dates: list[str]) -> Array:
        """Since 1970, in the one order of day and month that fits every date."""
        words = [" ".join(re.findall(r"\d+|(?<![a-zA-Z])[a-zA-Z]{3}", date)) for date in dates]
        readings = []
        for order in _ORDERS:
            with suppress(ValueError):
                days = np.array([datetime.strptime(date, order) for date in words], "M8[D]")
                readings.append(days.astype(np.int64))
        remedy = "write the dates as year-month-day"
        require(readings, f"no one order of day and month fits every date of {self.name}; {remedy}")
        best = min(readings, key=np.ptp)
        if any((np.diff(other) != np.diff(best)).any() for other in readings):
            require(
                np.ptp(best) < len(dates),
                f"cannot tell the day from the month in {dates[0]} of {self.name}; {remedy}",
            )
            self.remarks.append("Day and month were taken in the order that makes the days run on.")
        return best

    def _produce(self, count: int) -> Array:
        return np.empty(0)


def _time_of_day(parts: dict[str, str]) -> int:
    hour, minute = int(parts["hour"]), int(parts["minute"])
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"] in "pP")
    if zone := re.sub(r"[^-+\d]", "", parts["zone"]):
        minute -= int(zone[0] + "1") * (60 * int(zone[1:3]) + int(zone[3:] or 0))
    seconds = 3600 * hour + 60 * minute + int(parts["second"] or 0)
    return seconds * SECOND + int(parts["fraction"][:6].ljust(6, "0"))


def open_dates(text: Text) -> DateNumbers | None:
    """None, with nothing read, where the times are numbers."""
    stream, column = text.stream, text.column
    sample, comments = opening_lines(text.first, column if isinstance(column, str) else "")
    body = list(sample.values())[len(sample) // 2 :]
    if (pattern := _pattern(body)) is None:
        return None
    bare = [pattern.sub("0", line) for line in body]
    delimiter = next((d for d in "\t;|," if all(d in line for line in bare)), BLANKS)

    def position(line: str) -> int | None:
        found = pattern.search(line)
        return None if found is None else len(split(line[: found.start()] + "0", delimiter))

    # A title may hold a date too, but seldom in the same place.
    places = set(map(position, body)) - {None}
    start = next(number for number, line in sample.items() if position(line) in places)
    above = [line for number, line in sample.items() if number < start]
    rows = [split(line, delimiter) for line in body]
    width = sorted(map(len, rows))[len(rows) // 2]
    headers = (split(line, delimiter) for line in reversed([*comments, *above]))
    names = next((row for row in headers if len(row) == width), [""] * width)
    columns = [[row[i] for row in rows if i < len(row)] for i in range(width)]
    index = None
    if column is not None and width > 1:
        index, *more = choose_columns(stream.name, column, names)
        if more or (own := _pattern(columns[index])) is None:
            return None
        # A date and its time may be two cells, and then either stands for both.
        joined = pattern is _STAMPS[0] and own is not pattern and _count(pattern, body) == 1
        index, wanted = (None, pattern) if joined else (index, own)
    else:
        _refuse_rivals(stream.name, names, columns, pattern, _count(pattern, body))
        wanted = pattern

    def stamps() -> Iterator[re.Match[str]]:
        for number, line in _numbered(text, start):
            cell = line if index is None else "".join(split(line, delimiter)[index : index + 1])
            if (found := wanted.search(cell)) is None:
                raise HarnessError(
                    f"{text.place} {number}: {cell!r:.50} has no time; correct or remove it"
                )
            yield found

    numbers = DateNumbers(stream, stamps())
    if above and text.first.first_line:
        numbers.remarks.append(f"The times start on line {start}, below {above[-1]!r:.60}.")
    if index is not None:
        numbers.facts["column"] = names[index] or index + 1
    elif any(" " in line.strip() or delimiter in line for line in bare):
        numbers.remarks.append("The time on each line was read, and nothing else on it.")
    return numbers


def _pattern(texts: Sequence[str]) -> re.Pattern[str] | None:
    return next((pattern for pattern in _STAMPS if texts and _count(pattern, texts)), None)


def _count(pattern: re.Pattern[str], texts: Sequence[str]) -> int:
    """The number of matches that a text usually has."""
    return sorted(len(pattern.findall(text[:4096])) for text in texts)[len(texts) // 2]


def _refuse_rivals(
    file: str, names: list[str], columns: list[list[str]], pattern: re.Pattern[str], count: int
) -> None:
    """A bare date may only label the rows, and a time stamp may say when a result was logged."""
    rivals = []
    for index, cells in enumerate(columns):
        numbers = [number for cell in cells if (number := to_number(cell)) is not None]
        if 2 * len(numbers) > len(cells) and (are_times(numbers) or pattern is _STAMPS[2]):
            rivals.append(index)
    if rivals or count > 1:
        dated = [index for index, cells in enumerate(columns) if _pattern(cells)]
        raise HarnessError(
            f"several columns of {file} may be the times "
            f"({listed(names, sorted(dated + rivals))}); choose one with --column"
        )


def _numbered(text: Text, start: int) -> Iterator[tuple[int, str]]:
    for chunk in chain([text.first], text.later):
        limit = f"the limit for a line of times, {CHUNK_BYTES:,} bytes; put one on each line"
        require(chunk.whole, f"{text.place} {chunk.first_line} is longer than {limit}")
        lines = decode(without_comments(chunk.text)).split("\n")
        for number, line in enumerate(lines, chunk.first_line):
            if number >= start and line.strip(' \t,;|"'):
                yield number, line
