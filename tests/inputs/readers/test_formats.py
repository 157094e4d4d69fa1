import bz2
import gzip
import hashlib
import lzma
import pickle
import textwrap
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

from rngharness import HarnessError
from rngharness.inputs.readers import archives, lines
from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import names_a_file
from tests.inputs.readers.helpers import Trickle, read, read_with_notes, saved, workbook

NOISE = np.random.default_rng(1).bytes(8000)
WORDS = np.frombuffer(NOISE, "<u4").tolist()
BITS = np.unpackbits(np.frombuffer(NOISE, np.uint8)).tolist()


def npy(array):
    return saved(lambda file: np.save(file, array))


def zipped(**members):
    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            for name, data in members.items():
                archive.writestr(name, data)

    return saved(write)


@pytest.mark.parametrize(
    ("format", "dtype"),
    [
        ("u8", "u1"),
        ("u16", "<u2"),
        ("u32be", ">u4"),
        ("u64", "<u8"),
        ("U64BE", ">u8"),
        (None, "<u4"),
    ],
)
def test_raw_words(format, dtype):
    assert read(NOISE, format=format) == np.frombuffer(NOISE, dtype).tolist()


@pytest.mark.parametrize("dtype", ["<f4", "<f8", ">f4", ">f8"])
@pytest.mark.parametrize("law", ["random", "standard_normal"])
def test_raw_floats_are_plain_without_a_format(dtype, law):
    values = getattr(np.random.default_rng(1), law)(100).astype(dtype)
    assert read(values.tobytes()) == values.tolist()


def test_bytes_of_0_and_1_are_bits():
    assert read(bytes(BITS)) == BITS


def test_bytes_left_over_are_reported():
    values, notes = read_with_notes(Trickle(NOISE + b"\x01\x02\x03", 1000))
    assert values == WORDS
    assert "3 bytes were left over" in notes


@pytest.mark.parametrize(
    "start", [b"\x1f\x8b", b"\x1f\x8b\x08\x00", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"BZh"]
)
def test_random_bytes_may_begin_with_a_magic_number(start):
    data = start + NOISE[len(start) :]
    assert read(data) == np.frombuffer(data, "<u4").tolist()


@pytest.mark.parametrize("byte", [0x00, 0x55, 0xFF])
def test_stuck_hardware_is_binary(byte):
    assert read(bytes([byte]) * 400) == [byte * 0x01010101] * 100


@pytest.mark.filterwarnings("error")
def test_short_random_files_are_binary():
    rng = np.random.default_rng(2)
    assert all(len(read(rng.bytes(64))) == 16 for _ in range(500))


def test_text_is_not_read_as_binary_even_when_asked():
    with pytest.raises(HarnessError, match="is text, not raw u32"):
        read("\n".join(map(str, WORDS)), format="u32")


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda b: zipped(a=b)]
)
@pytest.mark.parametrize(
    "data", [NOISE, str(WORDS).encode(), npy(WORDS)], ids=["raw", "text", "npy"]
)
def test_any_format_may_be_compressed_and_trickle_in(pack, data):
    assert read(Trickle(pack(data), 37)) == WORDS


@pytest.mark.parametrize(
    ("width", "between"), [(1, "\n"), (1, ","), (8, " "), (25, "\r\n"), (10**6, "")]
)
def test_bits_in_any_layout(width, between, monkeypatch):
    monkeypatch.setattr(lines, "CHUNK_BYTES", 20_000)
    text = "".join(map(str, BITS))
    assert read(between.join(text[i : i + width] for i in range(0, len(text), width))) == BITS


@pytest.mark.parametrize("values", [[0] * 30 + [1, 10], [10, 11] * 9, [0] * 30 + [0.25]])
def test_counts_made_of_0s_and_1s_are_not_bits(values):
    assert read("\n".join(map(str, values))) == values


def test_a_stray_character_among_bits_has_its_line():
    with pytest.raises(HarnessError, match="line 31: '01201' is not made of 0s and 1s"):
        read("01101\n" * 30 + "01201\n")


def test_a_string_of_decimal_digits():
    digits = [word % 10 for word in WORDS]
    assert read("".join(map(str, digits))) == digits


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(f"{word:08x}" for word in WORDS),
        ", ".join(f"0x{word:X}" for word in WORDS),
        "n,word\n" + "".join(f"{i},{word:x}\n" for i, word in enumerate(WORDS)),
        NOISE.hex(),
        textwrap.fill(NOISE.hex(), 61),
        "".join(
            f"{i:08x}: {NOISE[i : i + 16].hex(' ', 2)}  ..#.a 1...b.....\n"
            for i in range(0, 8000, 16)
        ),
        "#===\n# seed = 1\ntype: d\ncount: 2000\nnumbit: 32\n"
        + "".join(f"{w:10}\n" for w in WORDS),
    ],
    ids=["hex words", "c array", "hex column", "hex dump", "wrapped dump", "xxd", "dieharder"],
)
def test_words_as_text(text):
    assert read(text) == WORDS


def test_dieharders_header_is_believed_and_checked():
    text = b"type: d\ncount: 3\nnumbit: 31\n10\n11\n"
    assert open_numbers(text, Reading()).word_bits == 31
    assert read_with_notes(text) == ([10, 11], "The header announces 3 values, but there are 2.")


@pytest.mark.parametrize("dtype", ["u1", ">u4", "i8", "f4", ">f8", "?"])
@pytest.mark.parametrize("order", "CF")
def test_npy_is_read_row_by_row(dtype, order):
    array = np.arange(12).reshape(4, 3).astype(dtype, order=order)
    assert read(npy(array)) == array.ravel().tolist()
    assert read(npy(array), column=2) == array[:, 1].tolist()


def test_named_columns_of_arrays():
    frame = pd.DataFrame({"id": [0, 1, 2], "u": [0.5, 0.25, 0.75]})
    assert read(frame) == read(npy(frame.to_records(index=False)), column="U") == [0.5, 0.25, 0.75]


def test_a_workbook_is_read_like_a_table():
    rows = [["Draws"], [], [None, "n", "u"], *([None, i, i / 7] for i in range(1, 7))]
    rows[5][2] = " 0.5 "
    values, notes = read_with_notes(workbook(cover=[["Hello"]], draws=rows))
    assert values == pytest.approx([1 / 7, 2 / 7, 0.5, 4 / 7, 5 / 7, 6 / 7], rel=1e-15)
    assert "The sheet 'draws' was read, and not 'cover'" in notes


def test_a_workbook_beyond_the_limit_is_refused_unread(monkeypatch):
    monkeypatch.setattr(archives, "MAX_WORKBOOK_BYTES", 1024)
    with pytest.raises(HarnessError, match="limit for a workbook is 1 KiB; save the sheet as CSV"):
        read(workbook(a=[[0.5]]))


REFUSED = {
    "is empty": b"",
    "too short to hold a number": b"\x00\x01",
    "gzip data is damaged": gzip.compress(NOISE)[:-20],
    "pickled Python objects": npy(np.array([{}, 1], dtype=object)),
    "a pickle, which is never loaded": pickle.dumps(WORDS),
    "cut short": npy(WORDS)[:-8],
    "header is damaged": npy(WORDS).replace(b"shape", b"sha(e"),
    "not an integer or a float": npy(np.array([1j, 2])),
    "zip archive of 2 files": zipped(a=b"1", b=b"2"),
    "not a readable zip": workbook(a=[[0.5]])[:-100],
    "row 3: 'True": workbook(a=[[0.5], [0.25], [True], [0.5], [0.5]]),
    "row 2: a formula has no stored value": workbook(a=[[0.5], ["=RAND()"], [0.25]]),
    "Excel 97": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + NOISE,
}


@pytest.mark.parametrize("message", REFUSED)
def test_unreadable_input_gets_one_message(message):
    with pytest.raises(HarnessError, match=message):
        read(REFUSED[message])


def test_a_file_is_described_whole_however_little_was_read(tmp_path):
    path = tmp_path / "dump.gz"
    path.write_bytes(gzip.compress(NOISE))
    with closing(open_numbers(path, Reading())) as numbers:
        assert numbers.describe() == {
            "name": str(path),
            "format": "u32",
            "compression": "gzip",
            "sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
        }


def test_a_callers_file_is_read_from_its_place_and_left_open(tmp_path):
    (tmp_path / "a").write_bytes(NOISE)
    (tmp_path / "b").write_text("0.5\n0.25\n")
    with (tmp_path / "a").open("rb") as binary, (tmp_path / "b").open() as text:
        binary.seek(40)
        assert (read(binary), read(text)) == (WORDS[10:], [0.5, 0.25])
        assert not binary.closed


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-", True),
        ("missing.csv", True),
        ("some/where", True),
        ("normal.box_muller", False),
        ("some/where.py:make", False),
        (f"table(p=[{'1/9, ' * 999}])", False),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_names_a_file(text, expected):
    assert names_a_file(text) is expected


@pytest.mark.parametrize("style", ["b", "#b", "#034b"])
def test_numbers_in_base_2_are_not_strings_of_bits(style):
    assert read("\n".join(format(word, style) for word in WORDS)) == WORDS


def test_padded_bits_stay_bits_though_the_first_is_stuck():
    text = "\n".join(format(word | 1 << 31, "b") for word in WORDS)
    assert read(text) == [int(digit) for digit in text if digit != "\n"]
