"""Symbols, encodings and narrow samples: sound data passes in any form, and flawed data fails."""

import base64
import json
import re
import shlex
import string
import textwrap
import uuid

import numpy as np
import pandas as pd
import pytest

import rngharness as rh
from rngharness import Stream
from tests.inputs.readers.helpers import saved, workbook
from tests.inputs.uniform.helpers import draw

RNG = np.random.default_rng(1)
NOISE = RNG.bytes(9600)
WORDS = np.frombuffer(NOISE, "<u4")
FAIR, LOADED = RNG.integers(2, size=1200), (RNG.random(1200) < 0.35).astype(int)
ROLLS = RNG.integers(1, 7, 3000)


def verdict(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return rh.certify(data, suite="classic", **options).verdict


def spelt(codes, names):
    return [names[code] for code in codes]


def numbered(cells, between=","):
    return "".join(f"{i}{between}{cell}\n" for i, cell in enumerate(cells, 1))


COINS = {
    "letters": lambda c: "\n".join(spelt(c, "HT")),
    "words": lambda c: "Flip\n" + "\n".join(spelt(c, ["heads", "tails"])),
    "any case": lambda c: "\n".join(
        ["Heads", "TAILS"][x].lower() if i % 9 else ["Heads", "TAILS"][x] for i, x in enumerate(c)
    ),
    "one line": lambda c: " ".join(spelt(c, "HT")),
    "commas": lambda c: ", ".join(spelt(c, ["no", "yes"])),
    "run together": lambda c: "".join(spelt(c, "HT")),
    "wrapped": lambda c: "My flips\n" + textwrap.fill("".join(spelt(c, "HT")), 70),
    "groups": lambda c: " ".join(textwrap.wrap("".join(spelt(c, "HT")), 10)),
    "table": lambda c: "trial,result\n" + numbered(spelt(c, ["False", "True"])),
    "blanks": lambda c: numbered(spelt(c, "AB"), " "),
    "two words": lambda c: "\n".join(spelt(c, ["heads up", "tails down"])),
    "signs": lambda c: "\n".join(spelt(c, "+-")),
    "python": lambda c: str(spelt(c, "HT")),
    "json": lambda c: json.dumps({"flips": spelt(c, ["Kopf", "Zahl"])}),
    "booleans": lambda c: json.dumps(c.astype(bool).tolist()),
    "cyrillic": lambda c: "\n".join(spelt(c, ["орёл", "решка"])),
    "workbook": lambda c: workbook(about=[["Hi"]], flips=[[name] for name in spelt(c, "HT")]),
}


@pytest.mark.parametrize("form", COINS)
def test_a_coin_in_words_is_the_same_coin(form):
    fair = COINS[form](FAIR)
    drawn = draw(fair.encode() if isinstance(fair, str) else fair)
    assert (drawn.stream, drawn.values.tolist()) == (Stream(2), FAIR.tolist())
    assert verdict(COINS[form](LOADED)) == "fail"


@pytest.mark.parametrize(
    "names",
    [
        "ABCDEF",
        ["0", "00", *map(str, range(1, 37))],
        [f"{rank} of {suit}" for rank in ("2", "ace", "king") for suit in ("clubs", "hearts")],
        [rank + suit for rank in "23456789AJKQ" for suit in "CDHS"],
    ],
    ids=["hex letters", "roulette", "cards", "short cards"],
)
def test_larger_alphabets(names):
    codes = np.random.default_rng(2).integers(len(names), size=3000)
    drawn = draw("\n".join(spelt(codes, names)).encode())
    assert drawn.stream == Stream(len(names))
    assert len(set(zip(codes, drawn.values, strict=True))) == len(names)


def test_tokens_of_letters_and_digits_are_not_base64():
    names = string.digits + string.ascii_letters
    tokens = textwrap.wrap("".join(spelt(WORDS % 62, names)), 16)
    assert draw("\n".join(tokens).encode()).stream == Stream(62)
    with pytest.raises(rh.HarnessError, match="begins with 'k'"):
        draw("\n".join("k" + token for token in tokens).encode())


def test_a_column_of_words_beside_numbers():
    text = pd.DataFrame({"side": spelt(FAIR, "HT"), "ms": ROLLS[:1200]}).to_csv(index=False)
    assert draw(text.encode(), column="side").values.tolist() == FAIR.tolist()


def test_symbols_that_never_or_seldom_come_up_fail():
    assert verdict("heads\n" * 300) == verdict("H\n" * 150 + "T\n" + "H\n" * 150) == "fail"
    assert verdict(COINS["letters"](FAIR), range=3) == "fail"


def test_a_slip_among_symbols_is_no_verdict():
    flips = spelt(FAIR, ["heads", "tails"])
    slipped = "\n".join([*flips, "haeds", *flips[:9]])
    with pytest.raises(rh.HarnessError, match=r"'haeds' among 2 symbols.*--format symbols"):
        verdict(slipped)
    assert verdict(slipped, format="symbols") == "fail"
    with pytest.raises(rh.HarnessError, match="line 1201: 'NA'"):
        verdict("\n".join([*flips, "NA"]))
    with pytest.raises(rh.HarnessError, match="'edge' is not among the symbols"):
        draw("\n".join([*flips * 200, "edge"]).encode())


@pytest.mark.parametrize(
    ("width", "between"), [(10, "\n"), (5, " "), (70, "\r\n"), (4, ","), (3, " "), (2, "\n")]
)
def test_digits_run_together(width, between):
    def text(rolls):
        return between.join(textwrap.wrap("".join(map(str, rolls)), width))

    assert (draw(text(ROLLS).encode()).values + 1 == ROLLS).all()
    assert verdict(text(np.where(WORDS % 9, ROLLS[:2400], 6)), range="1:6") == "fail"


def test_digits_that_may_be_numbers_name_the_flag():
    text = "\n".join(textwrap.wrap("".join(map(str, WORDS % 10)), 5))
    with pytest.raises(rh.HarnessError, match="--format digits"):
        verdict(text, range=10)
    assert (draw(text.encode(), format="digits").values == WORDS % 10).all()


def pieces(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


def dump(data, size, style):
    rows = (np.frombuffer(row, f"<u{size}").tolist() for row in pieces(data, 16))
    body = (
        f"{16 * i:07o} {' '.join(format(x, style) for x in row)}\n" for i, row in enumerate(rows)
    )
    return f"{''.join(body)}{len(data):07o}\n".encode()


ENCODINGS = {
    "one line": base64.b64encode,
    "mime": base64.encodebytes,
    "odd width": lambda data: b"\n".join(pieces(base64.b64encode(data), 70)),
    "pem": lambda data: b"-----BEGIN DATA-----\n%s-----END DATA-----\n" % base64.encodebytes(data),
    "padded tokens": lambda data: b"\n".join(map(base64.b64encode, pieces(data, 32))),
    "url tokens": lambda data: b"\n".join(
        base64.urlsafe_b64encode(p)[:-2] for p in pieces(data, 16)
    ),
    "json": lambda data: json.dumps(
        [{"key": base64.b64encode(p).decode()} for p in pieces(data, 48)]
    ).encode(),
    "json string": lambda data: json.dumps(
        {"n": 1, "data": base64.b64encode(data).decode()}
    ).encode(),
    "od": lambda data: dump(data, 4, "011o"),
}


@pytest.mark.parametrize("form", ENCODINGS)
def test_encoded_bytes_are_those_bytes(form):
    assert draw(ENCODINGS[form](NOISE)).values.tolist() == WORDS.tolist()
    assert verdict(ENCODINGS[form]((WORDS | 1 << 9).tobytes())) == "fail"


def test_octal_dumps_of_narrower_words():
    assert draw(dump(NOISE, 1, "03o")).values.tobytes().count(b"\xff") == NOISE.count(b"\xff")
    assert draw(dump(NOISE, 2, "06o")).values.tolist() == np.frombuffer(NOISE, "<u2").tolist()
    with pytest.raises(rh.HarnessError, match="stands for repeated lines"):
        draw(dump(NOISE, 2, "06o").replace(b"\n0000100", b"\n*\n0000100"))


UUIDS = {
    "dashed": lambda ids: "\n".join(map(str, ids)).encode(),
    "hex": lambda ids: "\n".join(one.hex for one in ids).encode(),
    "registry": lambda ids: "\r\n".join(f"{{{one}}}".upper() for one in ids).encode(),
    "urn": lambda ids: "\n".join(one.urn for one in ids).encode(),
    "table": lambda ids: ("n,id\n" + numbered(ids)).encode(),
    "json": lambda ids: json.dumps(list(map(str, ids))).encode(),
    "raw": lambda ids: b"".join(one.bytes for one in ids),
}


@pytest.mark.parametrize("form", UUIDS)
def test_uuids_are_judged_without_their_fixed_bits(form):
    ids = [uuid.UUID(bytes=piece, version=4) for piece in pieces(NOISE, 16)]
    bits = [f"{one.int:0128b}" for one in ids]
    random = [text[:48] + text[52:64] + text[66:] for text in bits]
    expected = [int(half, 2) for text in random for half in pieces(text, 61)]
    assert draw(UUIDS[form](ids)).values.tolist() == expected
    assert verdict(UUIDS[form]([uuid.UUID(int=one.int | 1 << 70) for one in ids])) == "fail"


@pytest.mark.parametrize("form", ["dashed", "hex", "raw"])
def test_uuids_that_hold_a_time_are_refused(form):
    text = UUIDS[form](uuid.UUID(bytes=piece, version=1) for piece in pieces(NOISE, 16))
    with pytest.raises(rh.HarnessError, match=r"not a random one .* --format hex"):
        verdict(text)
    assert verdict(text, format="u8" if form == "raw" else "hex") == "fail"


@pytest.mark.parametrize("dtype", ["u1", "<u2", "<u4", ">u4", "<u8"])
@pytest.mark.parametrize(("low", "size"), [(0, 2), (0, 4), (0, 16), (1, 6), (0, 10), (0, 100)])
def test_small_values_in_wide_cells(dtype, low, size):
    drawn = draw((WORDS % size + low).astype(dtype).tobytes())
    assert (drawn.stream, drawn.values.tolist()) == (Stream(size, low), (WORDS % size).tolist())


@pytest.mark.parametrize(("dtype", "bits"), [("u1", 5), ("<u2", 12), ("<u4", 15), ("<u8", 32)])
def test_empty_top_bits_that_may_be_stuck_get_both_flags(dtype, bits, tmp_path, cli):
    (path := tmp_path / "a.bin").write_bytes((WORDS >> 32 - bits).astype(dtype).tobytes())
    with pytest.raises(rh.HarnessError) as refusal:
        verdict(path)
    flags = re.search(r"first give (.*), and .* give (.*) alone", str(refusal.value)).groups()
    runs = (
        cli("certify", str(path), "--suite", "classic", "--json", *shlex.split(f)) for f in flags
    )
    assert [run.json["verdict"] for run in runs] == ["pass", "fail"]


@pytest.mark.parametrize("dtype", ["i1", "<i2", "<i4", "<i8"])
def test_small_signed_values_in_wide_cells(dtype):
    values = (WORDS % 11).astype(int) - 5
    assert draw(values.astype(dtype).tobytes()).stream == Stream(11, -5)


@pytest.mark.parametrize(
    ("dtype", "low", "high"), [("u1", 0, 199), ("<i2", -2048, 2047), ("<u4", 0, 10**9 - 1)]
)
def test_cells_that_are_partly_empty_name_their_range(dtype, low, high):
    data = np.random.default_rng(5).integers(low, high + 1, 9000).astype(dtype).tobytes()
    with pytest.raises(rh.HarnessError, match=f"--range ({low}:{high}|{high + 1}),"):
        draw(data)


def test_a_hex_dump_of_small_values_is_read_as_they_would_be():
    assert draw((WORDS % 16).astype("u1").tobytes().hex().encode()).stream == Stream(16)


def test_guids_in_microsofts_order_of_bytes():
    ids = [uuid.UUID(bytes=piece, version=4) for piece in pieces(NOISE, 16)]
    assert verdict(b"".join(one.bytes_le for one in ids)) == "pass"


def test_sorted_rolls_and_mixed_cases_are_no_verdict():
    rows = np.sort(ROLLS.reshape(-1, 5))
    with pytest.raises(rh.HarnessError, match="order of the draws is lost"):
        verdict(saved(lambda file: np.savetxt(file, rows, fmt="%d")))
    with pytest.raises(rh.HarnessError, match="both letter cases"):
        verdict("\n".join(spelt(FAIR[:1000], "HT") + spelt(FAIR[1000:], "ht")))


def test_a_failure_shows_how_many_values_were_read():
    squares = (WORDS[:500] / 2**32) ** 2
    for report in (rh.certify(squares, suite="classic"), rh.validate(squares, "uniform()")):
        assert report.verdict == "fail"
        assert "500 values were read." in report.notes


STUCK = {
    "in a nibble": (WORDS % 16 | 2).astype("u1").tobytes(),
    "atop a nibble": (WORDS % 16 | 8).astype("u1").tobytes(),
    "in 12 bits": (WORDS % 4096 | 32).astype("<u2").tobytes(),
    "atop each byte": (WORDS & 0x7F7F7F7F).tobytes(),
    "atop each word": (WORDS >> 1).tobytes(),
    "a low byte": (WORDS & 0xFFFFFF00).tobytes(),
    "atop bytes in text": "\n".join(map(str, WORDS % 128 + 128)),
    "a counter": np.arange(3000, dtype="<u4").tobytes(),
    "a counter in rows": "\n".join(f"{i} {i + 1} {i + 2} {i + 3}" for i in range(0, 1024, 4)),
}


@pytest.mark.parametrize("fault", STUCK)
def test_a_real_fault_still_fails(fault):
    assert verdict(STUCK[fault]) == "fail"


@pytest.mark.parametrize(("low", "high"), [(130, 250), (1900, 2024), (-250, -130), (260, 500)])
def test_a_range_may_start_anywhere(low, high):
    values = np.random.default_rng(3).integers(low, high + 1, 5000)
    assert draw(values).stream == Stream(high - low + 1, low)


@pytest.mark.parametrize(
    ("size", "arrange", "dist"),
    [
        (6, np.sort, "subset(n=49, k=6)"),
        (6, np.array, "subset(n=49, k=6)"),
        (49, np.array, "permutation(n=49)"),
    ],
)
def test_rows_that_are_draws_name_the_command_that_judges_them(size, arrange, dist):
    rows = arrange(np.random.default_rng(4).random((300, 49)).argsort()[:, :size] + 1)
    text = saved(lambda file: np.savetxt(file, rows, fmt="%d", delimiter=","))
    with pytest.raises(rh.HarnessError, match=re.escape(f'--dist "{dist}"')):
        verdict(text)
    assert rh.validate(text, dist).verdict == "pass"
    assert draw(text, format="text").values.size == rows.size


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (NOISE.decode("cp437").encode("utf-16"), "UTF-16"),
        (NOISE.decode("cp1251", "replace").encode("utf-16"), "UTF-16"),
        (NOISE.decode("latin-1").encode(), "UTF-8"),
        (NOISE.decode(errors="replace").encode(), "UTF-8"),
        (NOISE.replace(b"\n", b"\r\n"), "text mode"),
        (saved(lambda file: pd.DataFrame({"u": ROLLS}).to_stata(file)), "Stata"),
        (saved(lambda file: pd.DataFrame({"u": ROLLS}).to_stata(file, version=118)), "Stata"),
    ],
    ids=range(7),
)
def test_bytes_that_are_not_the_numbers_are_refused(data, cause):
    with pytest.raises(rh.HarnessError, match=cause):
        draw(data)
