import io
from contextlib import closing

import openpyxl

from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.reading import Reading


def read(source, **options):
    """Every number of `source`, as a list; a str is the text of a file."""
    return read_with_notes(source, **options)[0]


def read_with_notes(source, expect="numbers", **options):
    source = source.encode() if isinstance(source, str) else source
    with closing(open_numbers(source, Reading(**options), expect)) as numbers:
        values = []
        while len(part := numbers.read(100_000)):
            values += part.tolist()
        return values, " ".join(numbers.notes())


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(lambda file: book.save(file))


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


class Trickle(io.RawIOBase):
    """A pipe that gives a few bytes at a time."""

    def __init__(self, data, most):
        self._data, self._most = io.BytesIO(data), most

    def readinto(self, buffer):
        return self._data.readinto(buffer[: self._most])
