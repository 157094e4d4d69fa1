import gzip
import shlex
import subprocess
import sys

import numpy as np
import pytest

import rngharness as rh
from tests.inputs.readers.helpers import saved, workbook

RNG = np.random.default_rng(1)
WORDS = RNG.integers(2**32, size=3000, dtype=np.uint32)
UNIFORMS = RNG.random(3000).round(4)


def statistics(source, **options):
    report = rh.certify(source, suite="classic", **options)
    assert report.verdict == "pass"
    return [(result.label, result.statistic, result.p_value) for result in report.results]


def as_text(values, style):
    return "".join(style % value + "\n" for value in values.tolist()).encode()


def common_forms(values):
    return [
        values.tolist(),
        values.tobytes(),
        saved(lambda file: np.save(file, values)),
        gzip.compress(as_text(values, "%r")),
        as_text(values, "a;%r").replace(b".", b",").decode().encode("utf-16"),
        workbook(draws=[["x"], *([value] for value in values.tolist())]),
    ]


def test_words_give_the_same_statistics_in_every_format():
    expected = statistics(WORDS)
    dieharder = b"type: d\ncount: 3000\nnumbit: 32\n" + as_text(WORDS, "%10d")
    for form in [*common_forms(WORDS), as_text(WORDS, "%08x"), dieharder, WORDS / 2**32]:
        assert statistics(form) == expected
    assert statistics(WORDS.astype(">u4").tobytes(), format="u32be") == expected


def test_uniforms_give_the_same_statistics_in_every_format():
    expected = statistics(UNIFORMS)
    others = [
        UNIFORMS.astype("f4").tobytes(),
        as_text(UNIFORMS, "%.4f"),
        as_text(UNIFORMS, "%.18e"),
    ]
    for form in [*common_forms(UNIFORMS), *others]:
        assert statistics(form) == expected


@pytest.mark.parametrize("decimals", [2, 4, 6])
@pytest.mark.parametrize("count", [100, 100_000])
def test_sound_rounded_data_passes(decimals, count):
    text = as_text(np.random.default_rng(decimals).random(count), f"%.{decimals}f")
    assert rh.certify(text).verdict == "pass"


FAULTS = {
    "constant 0": np.zeros(3000),
    "constant 1": np.ones(3000),
    "constant fraction": np.full(3000, 0.0625),
    "constant integer": np.full(3000, 12345),
    "floats below 0.9": WORDS / 2**32 * 0.9,
    "decimals below 0.9": (UNIFORMS * 0.9).round(4),
    "two floats": (WORDS % 2) / 2,
    "an even last digit": (WORDS % 5000) / 5000,
    "a die without 3": np.array([1, 2, 4, 5, 6])[WORDS % 5],
    "a hole in the range": WORDS[(WORDS >> 28) != 5],
}


@pytest.mark.parametrize("fault", FAULTS)
def test_inference_hides_no_fault(fault):
    assert rh.certify(FAULTS[fault], suite="classic").verdict == "fail"


@pytest.mark.parametrize("bit", [0, 31])
def test_a_stuck_bit_in_raw_words_is_named(bit):
    report = rh.certify((WORDS & ~np.uint32(1 << bit)).tobytes(), format="u32", suite="classic")
    assert bit in [finding.bit for finding in report.findings if finding.kind == "bit"]


def test_the_reports_command_reads_the_file_the_same_way(tmp_path, cli):
    path = tmp_path / "two columns.csv"
    path.write_bytes(b"a,b c\n" + as_text(WORDS % 6 + 1, "0.5,%d"))
    report = rh.certify(path, column="b c", range=(1, 6), suite="classic")
    again = cli(*shlex.split(report.command)[1:], "--json").json
    assert again["subject"] == report.subject
    assert [row["p_value"] for row in again["results"]] == [r.p_value for r in report.results]


def test_a_real_pipe_needs_neither_pandas_nor_the_text_kernels():
    program = (
        "import sys, rngharness.tasks.request as r\n"
        "print(r.Request.of('certify', '-').open().read(10**6).sum())\n"
        "print(*{'pandas', 'rngharness.inputs.readers.scanning'} & set(sys.modules))"
    )
    ran = subprocess.run(
        [sys.executable, "-c", program], input=WORDS.tobytes() * 100, capture_output=True
    )
    assert ran.stdout.decode().split() == [str(100 * int(WORDS.sum()))]


@pytest.mark.parametrize("bits", [16, 32, 64])
def test_a_dieharder_file_may_hold_signed_words(bits):
    words = np.random.default_rng(1).integers(2**bits, size=3000, dtype=f"u{bits // 8}")
    header = f"type: d\ncount: 3000\nnumbit: {bits}\n".encode()
    signed, unsigned = (
        rh.certify(header + as_text(values, "%d"), suite="classic")
        for values in (words.view(f"i{bits // 8}"), words)
    )
    assert (signed.verdict, signed.results) == ("pass", unsigned.results)
    assert set(signed.notes) - set(unsigned.notes) == {
        f"Negative values were read as {bits}-bit words in two's complement."
    }


def test_a_value_too_low_for_a_signed_word_is_refused():
    with pytest.raises(rh.HarnessError, match=r"value 3 .* is -129, outside the range"):
        rh.certify(b"type: d\ncount: 3\nnumbit: 8\n5\n-128\n-129\n")
