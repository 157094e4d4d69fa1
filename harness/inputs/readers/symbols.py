"""Text that is not numbers: words and letters as equally likely symbols, base64 and UUIDs."""

import base64
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.base import OPENING
from rngharness.inputs.readers.binary import StoredNumbers
from rngharness.inputs.readers.byte_stream import ByteStream
from rngharness.inputs.readers.cells import CellReader, CellSpans
from rngharness.inputs.readers.columns import listed
from rngharness.inputs.readers.layout import is_missing
from rngharness.inputs.readers.lines import decode
from rngharness.inputs.readers.spelling import is_decimal

MAX_SYMBOLS = 4096

_UUID = re.compile(r"(?:urn:uuid:)?\{?([0-9a-f]{8}(?:-?[0-9a-f]{4}){4}[0-9a-f]{8})\}?", re.I)
_STRING = re.compile(r"[A-Za-z0-9+/_-]{8,}={0,2}")
_BASE64 = re.compile(rb"[A-Za-z0-9+/]*={0,2}")
_URL_SAFE = bytes.maketrans(b"-_", b"+/")
# The last character of unpadded base64 has 4 or 2 bits of zeros, by its length modulo 4.
_LAST_CHARACTERS = {2: "AQgw", 3: "AEIMQUYcgkosw048"}
# Cells are words of a vocabulary if each comes up this often on average.
_USES_OF_A_WORD = 3
_FEWEST_LETTERS = 20
_AS_THEY_STAND = "--format symbols judges them as they stand"


def is_uuid(cell: str) -> bool:
    return _UUID.fullmatch(cell) is not None


def is_string(cell: str) -> bool:
    return (is_uuid(cell) or _STRING.fullmatch(cell) is not None) and not is_decimal(cell)


def are_words(cells: Sequence[str]) -> bool:
    return len(cells) >= _USES_OF_A_WORD * len(set(cells))


def are_base64(cells: Sequence[str]) -> bool:
    """Letters and digits alone may be drawn from 62, and would fail as base64."""
    text = "".join(cells)
    signs = re.search(r"[+/=]", text) or ("-" in text and "_" in text)
    cased = re.search("[a-z]", text) and re.search("[A-Z]", text)
    return bool(signs and cased) and all(map(_STRING.fullmatch, cells[:-1] or cells))


def uuid_bytes(reader: CellReader) -> Iterator[bytes]:
    for cells in reader.spans():
        found = [_UUID.fullmatch(decode(text)) for text in cells.texts()]
        if None in found:
            raise cells.error(found.index(None), "a UUID")
        yield bytes.fromhex("".join(match[1] for match in found if match).replace("-", ""))


def base64_bytes(reader: CellReader, sample: Sequence[str]) -> Iterator[bytes]:
    """Cells run on, as wrapped lines do, unless each plainly ends with its last byte."""
    apart = len(sample) > 8 and all(
        cell[-1] in _LAST_CHARACTERS.get(len(cell) % 4, cell) for cell in sample
    )
    rest = b""
    for cells in reader.spans(any_length=True):
        parts = []
        for index, text in enumerate(cells.texts()):
            text = text.translate(_URL_SAFE)
            if text.startswith(b"+++++END "):
                continue
            if not text or not _BASE64.fullmatch(text):
                raise cells.error(index, "base64")
            rest += text.rstrip(b"=")
            end = len(rest) if apart or text.endswith(b"=") else len(rest) // 4 * 4
            parts.append(_decoded(rest[:end]))
            rest = rest[end:]
        yield b"".join(parts)
    yield _decoded(rest)


def _decoded(text: bytes) -> bytes:
    # One character alone holds no whole byte.
    return base64.b64decode(text[: len(text) - (len(text) % 4 == 1)] + b"==")


class SymbolNumbers(StoredNumbers):
    """The symbols of the opening, numbered from 0 in sorted order."""

    def __init__(self, stream: ByteStream, reader: CellReader, stated: bool) -> None:
        super().__init__(stream, "symbols")
        self._spans = reader.spans(any_length=True)
        self._split: Callable[[str], Sequence[str]] = lambda cell: [_folded(cell)]
        if (cells := next(self._spans, None)) is None:
            raise HarnessError(f"there are no values in {self.name}")
        texts = _texts(cells)
        if _are_run_together(texts):
            self._split = list
            if not stated:
                _refuse_fixed_ends(self.name, texts)
        elif not (stated or are_words(texts)):
            raise HarnessError(
                f"{self.name} is text with no column of numbers, and its words are too many to be "
                "draws from a list; if they are, say so with --format symbols"
            )
        opening = self._symbols(cells)
        while len(opening) < OPENING and (cells := next(self._spans, None)) is not None:
            opening += self._symbols(cells)
        counts = Counter(opening)
        if len(counts) > MAX_SYMBOLS:
            raise HarnessError(
                f"{self.name} has {len(counts):,} different symbols, where the limit is "
                f"{MAX_SYMBOLS:,}; number them, and give --range"
            )
        if not stated:
            _refuse_strays(self.name, counts)
        names = sorted(counts, key=lambda name: (len(name), name) if name.isdigit() else (99, name))
        self._codes = {name: code for code, name in enumerate(names)}
        self._held = self._coded(opening)
        self.symbols = names

    def _symbols(self, cells: CellSpans) -> list[str]:
        texts = _texts(cells)
        if missing := set(filter(is_missing, set(texts))):
            raise cells.error(min(map(texts.index, missing)), "a symbol, but a missing value")
        return [symbol for text in texts for symbol in self._split(text)]

    def _coded(self, symbols: list[str]) -> Array:
        return np.array([self._codes[symbol] for symbol in symbols], np.int64)

    def _produce(self, count: int) -> Array:
        if (cells := next(self._spans, None)) is None:
            return np.empty(0)
        try:
            return self._coded(self._symbols(cells))
        except KeyError as error:
            index = next(i for i, t in enumerate(_texts(cells)) if error.args[0] in self._split(t))
            known = listed(list(self._codes))
            raise cells.error(index, f"among the symbols that came before ({known})") from None


def _texts(cells: CellSpans) -> list[str]:
    return [decode(text).strip().strip("'") for text in cells.texts()]


def _folded(word: str) -> str:
    """Heads is heads, but a may be another symbol than A."""
    word = word if word.isascii() else unicodedata.normalize("NFC", word)
    return word.casefold() if len(word) > 2 else word


def _are_run_together(cells: Sequence[str]) -> bool:
    """Strings of one length, where words would differ in length or recur."""
    lengths = Counter(map(len, cells[:-1] or cells))
    long = min(lengths) >= 30 and len(set("".join(cells[:50]))) <= 64
    even = len(lengths) == 1 and min(lengths) >= 4 and not are_words(cells)
    letters = "".join(cells[:400])
    recur = len(letters) >= _FEWEST_LETTERS and are_words(letters)
    return (long or even) and recur and (letters.isalnum() or len(set(letters)) <= 4)


def _refuse_fixed_ends(name: str, cells: Sequence[str]) -> None:
    """A prefix or a version letter is a token's format; in a small alphabet it is a fault."""
    cells = cells[:-1][:400]
    if len(cells) >= 40 and len(set("".join(cells))) > 16:
        for end, place in (("begins", 0), ("ends", -1)):
            if len(found := sorted({cell[place] for cell in cells})) <= 8:
                raise HarnessError(
                    f"every string of {name} {end} with {listed(found)}, which may be part of its "
                    f"format; if so cut that off, and if not, {_AS_THEY_STAND}"
                )


def _are_even(counts: Iterable[int]) -> bool:
    array = np.array(list(counts))
    return len(array) > 1 and bool(np.abs(array - array.mean()).max() < 5 * array.mean() ** 0.5)


def _refuse_strays(name: str, counts: Counter[str]) -> None:
    """A slip of the pen would fail as a rare symbol. Where the rest is uneven too, it all fails."""
    folded: Counter[str] = Counter()
    for symbol, count in counts.items():
        folded[symbol.casefold()] += count
    require(
        _are_even(counts.values()) or not _are_even(folded.values()),
        f"{name} has symbols in both letter cases ({listed(sorted(counts))}); write each in one "
        f"way, or else {_AS_THEY_STAND}",
    )
    usual = max(counts.values())
    strays = [symbol for symbol, count in counts.items() if 20 * count < usual and count <= 10]
    rest = [count for symbol, count in counts.items() if symbol not in strays]
    if strays and _are_even(rest):
        raise HarnessError(
            f"{name} has {listed(strays)} among {len(rest)} symbols that are far more common; "
            f"correct or remove what is a slip or a label, or else {_AS_THEY_STAND}"
        )
