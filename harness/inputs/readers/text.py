"""Numbers from text: which notation a list or a table is in, and its reader."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.defaults import CONTAINER_FORMATS
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers import notations, sniffing, symbols
from rngharness.inputs.readers.base import Expected
from rngharness.inputs.readers.binary import RAW_FORMATS, RawNumbers, StoredNumbers, UuidNumbers
from rngharness.inputs.readers.byte_stream import ByteStream, Pieces
from rngharness.inputs.readers.cells import CellReader, CellSpans
from rngharness.inputs.readers.columns import EVERY_COLUMN, Column, NoNumbersError, listed
from rngharness.inputs.readers.dates import open_dates
from rngharness.inputs.readers.delimiters import BLANKS, NONE, find_delimiter, split
from rngharness.inputs.readers.layout import Layout, find_layout, is_missing, opening_lines
from rngharness.inputs.readers.lines import (
    Chunk,
    Text,
    chunks_of,
    decode,
    recoded,
    without_comments,
)
from rngharness.inputs.readers.records import ConvertedText
from rngharness.inputs.readers.spelling import decimal_mark, is_decimal, is_hex

_DIEHARDER_FIELD = re.compile(
    rb"^[ \t]*(type|count|numbit)[ \t]*:[ \t]*(\w{1,19})[ \t]*$", re.M | re.I
)
_DIEHARDER_BASES = {"x": 16, "o": 8, "b": 2}
# A line of xxd or hexdump -C: an offset, the bytes, and the same as characters.
_ANNOTATED_DUMP = re.compile(rb"^[0-9a-f]{8}(: |  )(?:[0-9a-f]{2}){1,2} .*  \|?.{16}\|?$", re.M)
_DUMP_MARGINS = re.compile(rb"^[0-9a-f]{8,}(?:: (.*?)  .*|  (.*?)  +\|.*|)$", re.M)
# No 64-bit number is longer, so a longer cell is a string of digits.
_MOST_DIGITS = {10: 20, 16: 16}
_MARKED_BINARY = re.compile(r"0b[01]{1,64}")
_UNPADDED_BINARY = re.compile(r"0|1[01]{0,63}")
# This many strings of random bits do not all begin with 1 by chance.
_CELLS_TO_SEE_NO_PADDING = 40
_DIGITS_TO_SEE_A_GAP = 100
_BASES = {"hex": 16, "octal": 8}
_OCTAL = re.compile(r"[0-7]+")
_OCTAL_WIDTHS = {3: 8, 6: 16, 11: 32, 22: 64}
_SYMBOL_FORMATS = ("symbols", "base64", "uuid")
_VOCABULARY_BYTES = 1 << 17
_NO_TEXT = Chunk(b"", 1, whole=True)


class TextNumbers(StoredNumbers):
    def __init__(
        self, stream: ByteStream, format: str, layout: Layout, parts: Iterator[Array]
    ) -> None:
        super().__init__(stream, format)
        self.layout = layout
        # The number of values that a header announces.
        self.announced: int | None = None
        self._parts = filter(len, parts)
        self._count = 0

    def _produce(self, count: int) -> Array:
        if (numbers := next(self._parts, None)) is not None:
            self._count += len(numbers)
            return numbers
        if self.announced not in (None, self._count):
            self.remarks.append(
                f"The header announces {self.announced:,} values, but there are {self._count:,}."
            )
        return np.empty(0)


def open_table(table: ConvertedText, format: str | None, expect: Expected) -> StoredNumbers:
    """`format` may say how the cells are written."""
    chunks = chunks_of(table.text, table.first_line)
    row, first_line = ("row", None) if table.format == "xlsx" else ("record", 1)
    text = Text(table.text, next(chunks, _NO_TEXT), chunks, table.column, row, "\t", first_line)
    numbers = _open(text, format, expect, {})
    if numbers.facts["format"] == "text":
        numbers.facts["format"] = table.format
    numbers.facts |= table.facts
    numbers.remarks += table.remarks
    return numbers


def open_text(
    stream: ByteStream, encoding: str, format: str | None, column: Column, expect: Expected
) -> StoredNumbers:
    chunks = chunks_of(recoded(stream, encoding))
    first = next(chunks, _NO_TEXT)
    if _ANNOTATED_DUMP.match(first.text):
        first, chunks = _without_margins(first), map(_without_margins, chunks)
    header, first = _dieharder_header(first)
    return _open(Text(stream, first, chunks, column), format, expect, header)


def _without_margins(dump: Chunk) -> Chunk:
    return replace(dump, text=_DUMP_MARGINS.sub(rb"\1\2", dump.text).replace(b" ", b""))


def _open(
    text: Text, format: str | None, expect: Expected, header: dict[str, str]
) -> StoredNumbers:
    if expect == "times" and (dates := open_dates(text)) is not None:
        return dates
    if format in _SYMBOL_FORMATS:
        require(
            expect == "symbols" or format != "symbols",
            'validate takes names only with a table of them, as in --dist "table({...})"',
        )
        return _open_symbols(text, format)
    base = _DIEHARDER_BASES.get(header.get("type", ""), _BASES.get(format or "", 10))
    try:
        layout = find_layout(text, hexadecimal=base == 16, times=expect == "times")
    except NoNumbersError as error:
        if expect != "symbols":
            raise
        try:
            return _open_symbols(text, format)
        except NoNumbersError:
            raise error from None
    if expect == "symbols" and not header and base == 10 and _are_names(layout):
        return _open_symbols(text, "symbols" if "00" in layout.sample else format)
    if layout.hexadecimal and not all(map(is_decimal, layout.sample)):
        base = 16
    numbers = _open_notation(text, layout, base, "dieharder" if header else format, expect)
    if header:
        assert isinstance(numbers, TextNumbers)
        _apply_dieharder(numbers, header)
    widths = {len(row) for row in layout.rows[:-1]}
    if format is None and len(widths) == 1 and numbers.facts["format"] == "text":
        numbers.row_width = widths.pop()
    return numbers


def _open_notation(
    text: Text, layout: Layout, base: int, format: str | None, expect: Expected
) -> StoredNumbers:
    reader = CellReader(text, layout)

    def make(name: str, convert: Callable[[CellSpans], Array], any_length: bool) -> TextNumbers:
        numbers = TextNumbers(text.stream, name, layout, map(convert, reader.spans(any_length)))
        _describe(numbers, layout, reader)
        return numbers

    sample = [cell.removeprefix("0x").removeprefix("0X") for cell in layout.sample]
    has_base = format in ("bits", "digits", "octal", "hex", "dieharder")
    if not has_base and _are_binary_numbers(sample):
        numbers = make("text", partial(notations.words, base=2), False)
        numbers.remarks.append("Each value was read as a number in base 2.")
        return numbers
    stated = format
    if format in (None, *CONTAINER_FORMATS) and base == 10:
        # A sampler may well draw a few short numbers, such as 11, 12, 21 and 22.
        shortest = 2 if expect == "symbols" else 4
        if _are_octal(sample):
            base = 8
        elif _are_rolls(sample, shortest) and _strung_base(sample, 10, None) != 2:
            format = "digits"
    if format != "dieharder" and base != 8 and (strung := _strung_base(sample, base, format)):
        name = {2: "bits", 10: "digits", 16: "hex"}[strung]
        numbers = make(name, partial(notations.digits, base=strung), True)
        numbers.word_bits = 1 if strung == 2 else None
        if strung == 10 and stated != "digits":
            numbers.remarks.append("Each digit was read as a value; --format text reads numbers.")
        return _as_words(text.stream, numbers, format) if strung == 16 else numbers
    if base == 10:
        point = _decimal_mark(text.stream.name, sample)
        numbers = make("text", partial(notations.decimals, point=point), False)
        if point == ",":
            numbers.remarks.append("Commas were read as decimal marks.")
        return numbers
    numbers = make("octal" if base == 8 else "hex", partial(notations.words, base=base), False)
    widths = {len(cell) for cell in sample if is_hex(cell)}
    numbers.word_bits = 4 * min(widths) if len(widths) == 1 and base == 16 else None
    if base == 8 and format != "dieharder":
        numbers.word_bits = _OCTAL_WIDTHS.get(min(widths)) if _are_octal(sample) else None
        numbers.remarks.append("The values were read as octal; --format text reads decimals.")
    return numbers


def _are_names(layout: Layout) -> bool:
    """Words in the column that was asked for; or a roulette wheel, whose 00 is not its 0."""
    is_number = is_hex if layout.hexadecimal else is_decimal
    words = sum(not is_number(cell) and not is_missing(cell) for cell in layout.sample)
    return 2 * words > len(layout.sample) or {"0", "00", "7", "36"} <= set(layout.sample)


def _open_symbols(text: Text, format: str | None) -> StoredNumbers:
    layout = _symbol_layout(text, format == "symbols")
    reader, sample = CellReader(text, layout), layout.sample
    stated = format in _SYMBOL_FORMATS
    if format == "uuid" or (not stated and 2 * sum(map(symbols.is_uuid, sample)) > len(sample)):
        stream = text.stream.through_pieces(symbols.uuid_bytes(reader))
        head = stream.peek(sniffing.HEAD_BYTES)
        # Some programs fill all 128 bits at random, and fix none.
        is_marked = 2 * sum(byte >> 6 == 2 for byte in head[8::16]) > len(head) // 16
        if format == "hex" or not (is_marked or stated):
            numbers: StoredNumbers = RawNumbers(stream, "hex", RAW_FORMATS["u32"])
        else:
            numbers = UuidNumbers(stream)
    elif format == "base64" or (not stated and symbols.are_base64(sample)):
        stream = text.stream.through_pieces(symbols.base64_bytes(reader, sample))
        numbers = sniffing.open_raw(stream, None)
        numbers.facts["format"] = "base64"
        numbers.remarks.insert(0, "The text was decoded as base64.")
    else:
        numbers = symbols.SymbolNumbers(text.stream, reader, stated)
    _describe(numbers, layout, reader)
    return numbers


def _symbol_layout(text: Text, with_numbers: bool) -> Layout:
    """A symbol recurs, where the words of a heading do not."""
    lines = list(opening_lines(text.first, "")[0].values())
    require(lines, f"there are no values in {text.stream.name}")
    delimiter = text.delimiter or find_delimiter(text.stream.name, lines, EVERY_COLUMN)

    def layout_by(delimiter: str) -> Layout:
        opening = decode(without_comments(text.first.text[:_VOCABULARY_BYTES])).split("\n")
        uses = Counter(cell.casefold() for line in opening for cell in split(line, delimiter))
        body = [cell for line in lines[len(lines) // 2 :] for cell in split(line, delimiter)]
        shapes = Counter(
            len(cell)
            for cell in body
            if cell.isalnum() or symbols.is_string(cell) or len(set(cell)) <= 4
        )
        # Strings do not recur, but they share their length.
        length = max(shapes, key=lambda size: size * shapes[size], default=0)

        def is_value(cell: str) -> bool:
            if not cell or (is_decimal(cell) and not with_numbers):
                return False
            is_string = len(cell) == length >= 4 and not symbols.are_words(body)
            is_long = len(cell) >= 20 and (symbols.is_string(cell) or len(set(cell)) <= 4)
            return uses[cell.casefold()] > 1 or is_string or is_long

        return find_layout(replace(text, delimiter=delimiter), is_value=is_value)

    layout = layout_by(delimiter)
    rows = [row for row in layout.rows if len(row) > 1]
    if text.column is None and len(rows) >= 8 and symbols.are_words(layout.sample):
        first, second = ({row[index] for row in rows} for index in (0, 1))
        if not first & second:
            require(
                delimiter == BLANKS and not layout.beside,
                f"the columns of {text.stream.name} hold different words; choose one with "
                f"--column, or read them row by row with --column {EVERY_COLUMN}",
            )
            return layout_by(NONE)  # Names such as "ace of spades".
    return layout


def _are_octal(sample: list[str]) -> bool:
    """Words as od prints them: of one width, with no 8 or 9, and a first digit cut short."""
    if len(sample) < _CELLS_TO_SEE_NO_PADDING or len(widths := set(map(len, sample))) > 1:
        return False
    bits = _OCTAL_WIDTHS.get(widths.pop())
    if bits is None or not all(map(_OCTAL.fullmatch, sample)) or min(sample) >= "1":
        return False
    varied = "7" in "".join(sample) and len(set(sample)) >= _CELLS_TO_SEE_NO_PADDING // 2
    return varied and 1 << bits - 2 <= int(max(sample), 8) < 1 << bits


def _are_rolls(sample: list[str], shortest: int) -> bool:
    """Digits run together, as from a die: numbers would soon show all ten."""
    digits = "".join(sample)
    if len(digits) < _DIGITS_TO_SEE_A_GAP or not (digits.isascii() and digits.isdecimal()):
        return False
    no_zero = "0" not in digits and len(digits) >= 3 * _DIGITS_TO_SEE_A_GAP
    no_nine = "9" not in digits and not {"0", "8"} <= set(digits)
    length = sorted(map(len, sample))[len(sample) // 2]
    if length < shortest or not (no_zero or no_nine):
        return False
    # Numbers in a narrow range share their first digit, and round ones their last.
    ends = [{cell[place] for cell in sample} for place in (0, -1)]
    if length < 4:
        whole = sum(len(cell) == length for cell in sample) >= len(sample) - 1
        return whole and ends[0] == ends[1] and len(set(sample)) > len(ends[0]) ** 2 / 2 >= 8
    if len(sample) < _CELLS_TO_SEE_NO_PADDING:
        return len(sample) < 8 or min(map(len, ends)) > 1
    varied = len(set(sample)) > min(len(sample), len(set(digits)) ** 4) / 8
    return varied and min(map(len, ends)) > 1 and ("0" in ends[0] or "0" not in ends[1])


def _are_binary_numbers(sample: list[str]) -> bool:
    """Whether leading zeros were left out, so that the digits joined would have too many ones."""
    if len(sample) < _CELLS_TO_SEE_NO_PADDING:
        return False
    longest = max(map(len, sample))
    uneven = longest > 2 and 4 * sum(len(cell) < longest for cell in sample) > len(sample)
    marked = all(map(_MARKED_BINARY.fullmatch, sample))
    return marked or (uneven and all(map(_UNPADDED_BINARY.fullmatch, sample)))


def _strung_base(sample: list[str], base: int, format: str | None) -> int | None:
    """The base in which the cells are strings of digits rather than numbers, if they are."""
    longest = max(map(len, sample), default=0)
    # Single 0s and 1s are right as numbers, and counts such as 10 or 11 never begin with 0.
    strings = [cell for cell in sample if len(cell) > 1 and not cell.strip("01")]
    binary = 2 * len(strings) >= len(sample) and (longest > 20 or min(strings, default="1") < "1")
    if format == "bits" or (binary and base == 10 and format != "digits"):
        return 2
    if format == "digits":
        return 10
    long = [cell for cell in sample if len(cell) > _MOST_DIGITS[base]]
    if base == 16:
        return 16 if 2 * len(long) >= len(sample) else None
    # Large numbers would differ in length, and none would begin with 0.
    even = len(set(map(len, long))) == 1 and 2 * len(long) >= len(sample)
    strung = longest > 100 or any(cell.startswith("0") for cell in long)
    return 10 if even and strung and all(map(str.isdecimal, long)) else None


def _decimal_mark(name: str, sample: list[str]) -> str:
    if (point := decimal_mark(sample)) is not None:
        return point
    example = next(cell for cell in sample if "," in cell)
    raise HarnessError(
        f"cannot tell whether the comma of {example} in {name} marks decimals or thousands; "
        "save the numbers with a decimal point, or without separators"
    )


def _as_words(stream: ByteStream, nibbles: TextNumbers, format: str | None) -> StoredNumbers:
    """A hex dump gives what the file that it was made from would give."""

    def next_piece(count: int) -> bytes:
        digits = nibbles.read(2 * count).astype(np.uint8)
        if len(digits) % 2:
            nibbles.later_remarks.append("The last hex digit is half a byte, and was not tested.")
        return bytes(digits[:-1:2] << 4 | digits[1::2])

    data = stream.through(Pieces(next_piece))
    words: StoredNumbers = RawNumbers(data, "hex", RAW_FORMATS["u32"])
    head = data.peek(sniffing.HEAD_BYTES)
    is_plain = sniffing.raw_format(head) == "u32" and not sniffing.narrow_cells(head)
    if format != "hex" and (sniffing.are_uuids(head) or not is_plain):
        words = sniffing.open_raw(data, None)
    words.remarks += nibbles.remarks
    words.later_remarks = nibbles.later_remarks
    return words


def _dieharder_header(chunk: Chunk) -> tuple[dict[str, str], Chunk]:
    """The fields of the header, if there is one, and the chunk without them."""
    head, rest = chunk.text[:4096], chunk.text[4096:]
    fields = {
        key.decode().lower(): value.decode().lower()
        for key, value in _DIEHARDER_FIELD.findall(head)
    }
    if "type" not in fields or len(fields["type"]) > 1:
        return {}, chunk
    return fields, replace(chunk, text=_DIEHARDER_FIELD.sub(b"", head) + rest)


def _apply_dieharder(numbers: TextNumbers, header: dict[str, str]) -> None:
    numbers.facts["format"] = "dieharder"
    count, bits = header.get("count", ""), header.get("numbit", "32")
    if not (bits.isdecimal() and 1 <= int(bits) <= 64):
        raise HarnessError(f"{numbers.name} has numbit: {bits}, where 1 to 64 can be read")
    numbers.word_bits = None if header["type"] in "efg" else int(bits)
    numbers.announced = int(count) if count.isdecimal() else None


def _describe(numbers: StoredNumbers, layout: Layout, reader: CellReader) -> None:
    if len(layout.chosen) == 1 and (len(layout.names) > 1 or layout.names[0]):
        numbers.facts["column"] = layout.names[layout.chosen[0]] or layout.chosen[0] + 1
    remarks = numbers.remarks
    if layout.above and layout.first_line > 1:
        shown = ", ".join(f"{line.strip()!r:.60}" for line in layout.above[-3:])
        remarks.append(f"The values start on line {layout.first_line}, below the heading {shown}.")
    if layout.indexes:
        counted = ", ".join(str(index + 1) for index in layout.indexes[:10])
        remarks.append(f"Column {counted} counts the rows, and was left out; --column chooses.")
    if layout.beside:
        remarks.append(f"The columns that begin {listed(layout.beside)} were not read.")
    if len(layout.chosen) > 1:
        remarks.append("Lines hold several values, which were read row by row.")
    numbers.later_remarks = reader.remarks
