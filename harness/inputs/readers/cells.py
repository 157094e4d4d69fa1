"""The chosen cells of a text, a chunk at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from rngharness.core.arrays import Ints
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.delimiters import BLANKS, NONE
from rngharness.inputs.readers.layout import Layout
from rngharness.inputs.readers.lines import CHUNK_BYTES, Chunk, Text, decode, without_comments
from rngharness.inputs.readers.scanning import find_cells
from rngharness.inputs.readers.spelling import MAX_NUMBER_LENGTH, is_decimal

_TOTAL = re.compile(
    rb'\n[ "]*((grand )?total|sum|mean|average|summe|gesamt):?(?=[ "]*[,;|\t ])', re.IGNORECASE
)


@dataclass(frozen=True)
class CellSpans:
    chunk: Chunk
    starts: Ints
    ends: Ints
    # How to name a line, as in "draws.csv, line".
    place: str

    def __getitem__(self, index: int) -> str:
        return decode(self.chunk.text[self.starts[index] : self.ends[index]])

    def texts(self) -> list[bytes]:
        text = self.chunk.text
        return [text[a:b] for a, b in zip(self.starts.tolist(), self.ends.tolist(), strict=True)]

    def error(self, index: int, expected: str) -> HarnessError:
        cell = self[index]
        shown = repr(cell if len(cell) <= 40 else cell[:37] + "...") if cell else "an empty cell"
        line = self.chunk.line_at(int(self.starts[index]))
        remedy = "correct or remove it"
        if len(cell) > MAX_NUMBER_LENGTH and expected == "a number":
            remedy = f"it has {len(cell):,} characters, where the limit is {MAX_NUMBER_LENGTH}"
        elif not cell:
            remedy = "fill it in or remove its row"
        elif cell.isalpha() and len(cell) == 1 and expected == "a number":
            remedy += ", or give certify --format symbols if all the cells are names"
        return HarnessError(f"{self.place} {line}: {shown} is not {expected}; {remedy}")


class CellReader:
    def __init__(self, text: Text, layout: Layout) -> None:
        self._layout, self._place = layout, text.place
        *_, body = text.first.text.split(b"\n", layout.first_line - text.first.first_line)
        self._chunks = chain([Chunk(body, layout.first_line, text.first.whole)], text.later)
        self._wanted = np.zeros(len(layout.names) + 1, np.bool_)
        self._wanted[layout.chosen] = True
        self._wanted[-1] = layout.ragged
        self._bounds = np.empty((2, 0), np.int64)
        # What to say if a value follows the empty cell at which a column seemed to end.
        self._holes: dict[int, HarnessError] = {}
        self.remarks: list[str] = []

    def spans(self, any_length: bool = False) -> Iterator[CellSpans]:
        """One or more cells at a time, each lot good until the next is taken.

        With `any_length`, a cell may come in pieces.
        """
        for chunk in self._chunks:
            divisible = self._wanted.all() or (any_length and self._layout.delimiter == NONE)
            if not chunk.whole and not divisible:
                raise HarnessError(
                    f"{self._place} {chunk.first_line} is longer than the limit for a table, "
                    f"{CHUNK_BYTES:,} bytes"
                )
            text = without_comments(chunk.text)
            cells = self._find(replace(chunk, text=text if text.endswith(b"\n") else text + b"\n"))
            if self._layout.may_end_early:
                if self._layout.delimiter == BLANKS and len(self._layout.chosen) == 1:
                    self._check_last_row(cells.chunk)
                cells = self._to_column_ends(cells)
            if len(cells.starts):
                yield cells

    def _to_column_ends(self, cells: CellSpans) -> CellSpans:
        """A column may end before its neighbours, but may have no holes."""
        filled = cells.ends > cells.starts
        if filled.all() and not self._holes:
            return cells
        columns = np.zeros(len(filled), np.int64)
        if len(self._layout.chosen) > 1:
            breaks = np.flatnonzero(np.frombuffer(cells.chunk.text, np.uint8) == ord("\n"))
            rows = np.searchsorted(breaks, cells.starts)
            columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
        for column in sorted({*self._holes, *np.unique(columns[~filled]).tolist()}):
            own = np.flatnonzero(columns == column)
            if column not in self._holes:
                own = own[int(filled[own].argmin()) :]
                self._holes[column] = cells.error(int(own[0]), "a number")
                line = cells.chunk.line_at(int(cells.starts[own[0]]))
                where = f"{self._place.rpartition(' ')[2]} {line}"
                self.remarks.append(f"A column ends early: it is empty from {where} on.")
            if filled[own].any():
                raise self._holes[column]
        return replace(cells, starts=cells.starts[filled], ends=cells.ends[filled])

    def _check_last_row(self, chunk: Chunk) -> None:
        """Between blanks, a cell that is missing moves its neighbour into its place."""
        row = chunk.text.rstrip().rpartition(b"\n")[2]
        is_short = 0 < len(row.split()) < len(self._layout.names)
        # A label at the end of a row may well be left out.
        unlabelled = all(map(is_decimal, self._layout.beside))
        if is_short and unlabelled and (row.startswith(b" ") or b"  " in row):
            raise HarnessError(
                f"{self._place} {chunk.line_at(len(chunk.text.rstrip()))}: blanks do not show "
                "which cell is missing; save the table with commas or tabs"
            )

    def _find(self, chunk: Chunk) -> CellSpans:
        text, layout = chunk.text, self._layout
        if self._bounds.shape[1] <= len(text):
            self._bounds = np.empty((2, 2 * len(text)), np.int64)
        starts, ends = self._bounds
        count, malformed = find_cells(
            text, ord(layout.delimiter), self._wanted, layout.ragged, starts, ends
        )
        if malformed >= 0:
            row = decode(chunk.text[malformed : chunk.text.index(b"\n", malformed)])
            many = f"more than the {len(layout.names)} cells of the other rows"
            problem = "a quote that is never closed" if row.count('"') % 2 else many
            line = chunk.line_at(malformed)
            raise HarnessError(f"{self._place} {line}: {row!r:.60} has {problem}")
        if layout.indexes and (star := text.find(b"\n*\n")) >= 0:
            raise HarnessError(
                f"{self._place} {chunk.line_at(star + 1)}: * stands for repeated lines that were "
                "left out; dump the file with -v, or give the file itself"
            )
        if len(layout.names) > 1 and (total := _TOTAL.search(chunk.text, len(text) - 1000)):
            raise HarnessError(
                f"{self._place} {chunk.line_at(total.end())}: {decode(total[1])!r} starts a row "
                "that sums up the others; remove it"
            )
        return CellSpans(chunk, starts[:count], ends[:count], self._place)
