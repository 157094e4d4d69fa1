"""`diff` tells a changed distribution from changed numbers."""

import base64
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import rngharness as rh
from rngharness.core.results.sample import Sample
from tests.programs import EXPONENTIAL, program, runs

OLD = "-np.log(rng.random(size))"
ANTITHETIC = "-np.log1p(-rng.random(size))"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(body, path="mine.py", parameters=""):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(f"import numpy as np\ndef draw(rng, size{parameters}): return {body}")


def result(body, dist="expon"):
    write(body)
    rh.validate("mine.py:draw", dist, seed=1, draws=10**4).save("result.json")
    return rh.load("result.json")


def outcomes(report, kind="distribution"):
    return [(row["new"], row["regression"]) for row in report.rows if row["kind"] == kind]


def test_only_the_numbers_changed():
    base, new = result(OLD), result(ANTITHETIC)
    Path("mine.py").unlink()
    report = rh.diff(base, new)
    assert outcomes(report) == [("no change found", False)]
    assert (report.verdict, [one.kind for one in report.findings]) == ("fail", ["stream"])
    assert "Only the numbers changed" in report.reason
    assert "would have been found" in report.notes[0]


def test_the_two_samples_are_independent():
    """On one seed these would have a correlation of 1 - pi^2/6."""
    x, y = (Sample.decoded(result(body).sample).draws for body in (OLD, ANTITHETIC))
    assert abs(np.corrcoef(x[:5000], y[:5000])[0, 1]) < 5 / 5000**0.5


def test_a_changed_distribution_is_a_regression_unless_it_mends_a_failure():
    right, wrong = result(OLD), result(f"1.3 * {OLD}")
    assert outcomes(rh.diff(right, wrong)) == [("changed", True)]
    assert outcomes(rh.diff(wrong, right)) == [("changed", False)]


def test_objects_are_compared_as_wholes():
    sound = "rng.random((size, 6)).argsort()"
    rotations = "(np.arange(6) + rng.integers(6, size=(size, 1))) % 6"
    base, same, other = (result(x, "permutation(n=6)") for x in (sound, f"5 - {sound}", rotations))
    assert outcomes(rh.diff(base, same)) == [("no change found", False)]
    assert outcomes(rh.diff(base, other)) == [("changed", True)]


def test_stored_results_of_a_program_are_compared_without_it():
    base, new = (
        rh.validate(program(text, "{seed} 1"), "expon", seed=1, draws=5000)
        for text in (EXPONENTIAL, "rng.random()" + EXPONENTIAL)
    )
    before = runs()
    assert outcomes(rh.diff(base, new)) == [("no change found", False)]
    assert runs() == before


def test_a_result_without_draws_says_so():
    base, new = result(OLD), result(ANTITHETIC)
    del base.details["sample"]
    report = rh.diff(base, new)
    assert (outcomes(report), report.verdict) == ([], "fail")
    assert "was not compared" in report.notes[0]


def test_a_declared_change_passes_only_if_the_comparison_does():
    base, new = result(OLD), result(ANTITHETIC)
    new.details["stream_may_change"] = True
    assert rh.diff(base, new).verdict == "pass"
    new.details["sample"]["precision"] = "unheard of"
    report = rh.diff(base, new)
    assert (report.verdict, outcomes(report)) == ("inconclusive", [("not known", False)])


def test_two_checkouts_with_streams_that_may_change():
    entry = '[[validate]]\nsubject = "{}.py:draw"\ndraws = 2000\n{}\n'
    swept = 'dist = "expon(scale={m})"\nsweep = { m = [1, 5] }'
    campaign = entry.format("same", 'dist = "expon"') + entry.format("swept", swept)
    campaign += entry.format("faint", 'dist = "expon"')
    for side, body, faint in (("base", OLD, 1), ("new", ANTITHETIC, 1.02)):
        write(body, f"{side}/same.py")
        write(f"m * {body}", f"{side}/swept.py", ", m")
        write(f"{faint} * {body}", f"{side}/faint.py")
        Path(side, "c.toml").write_text("stream_may_change = true\n" * (side == "new") + campaign)
    report = rh.diff("base/c.toml", "new/c.toml")
    # Too faint for the campaign's own 2,000 draws, or for those that a result keeps.
    assert [(one.kind, one.subject) for one in report.findings] == [
        ("distribution", "faint.py:draw, dist expon")
    ]
    assert outcomes(report)[1:] == [("no change found", False)] * 2
    assert [regression for _, regression in outcomes(report, "stream")] == [False] * 3


@given(
    arrays.arrays(
        st.sampled_from(["?", "i1", ">u4", "i8", "f2", "f8", "c16", "U3"]),
        st.sampled_from([(200,), (200, 3), (201, 2, 2)]),
    )
)
def test_a_sample_is_stored_exactly(draws):
    stored = json.loads(json.dumps(Sample(draws).encoded()))
    np.testing.assert_array_equal(Sample.decoded(stored).draws, draws)


def test_a_sample_is_bounded():
    assert len(json.dumps(Sample(np.random.default_rng(1).random((10**4, 5))).encoded())) < 120_000


@pytest.mark.parametrize(
    "damage",
    [
        {"dtype": "|O"},
        {"shape": [10**12]},
        {"shape": 5},
        {"data": "AAAA"},
        {"data": None},
        {"shape": [10**6], "data": base64.b64encode(zlib.compress(bytes(8 * 10**6))).decode()},
    ],
    ids=lambda damage: "-".join(damage),
)
def test_a_damaged_sample_is_refused(damage):
    data = result(OLD).to_dict()
    data["sample"] |= damage
    Path("result.json").write_text(json.dumps(data))
    with pytest.raises(rh.HarnessError, match="sample of draws cannot be read"):
        rh.load("result.json")


def test_one_edit_is_one_regression_and_nothing_gainsays_it():
    """A scale of 1.02 is too faint for the draws that a result keeps, and for the shorter job."""
    entry = '[[validate]]\nsubject = "mine.py:draw"\ndist = "expon"\ndraws = {}\n'
    Path("c.toml").write_text("".join(entry.format(n) for n in (10**4, 5 * 10**5, 10**6)))
    results = []
    for scale in (1, 1.02):
        write(f"{scale} * {OLD}")
        results.append(rh.run("c.toml"))
    report = rh.diff(*results)
    assert [(one.kind, one.kinds) for one in report.findings] == [
        ("verdict", ["verdict", "stream"])
    ]
    assert report.reason.startswith("mine.py:draw, dist expon, draws 500000 went from pass to fail")
    assert outcomes(report, "verdict") == [("fail", True)] * 2
    assert outcomes(report) == [("no change found", False)]
    assert "no change" not in " ".join([report.reason, *report.notes]).lower()
    assert outcomes(rh.diff(*results[::-1])) == [("no change found", False)]


def test_files_whose_names_differ_within_brackets_regress_apart():
    Path("c.toml").write_text('validate = [{subject = "draws*.npy", dist = "expon"}]')
    results = []
    for scale in (1, 2):
        for copy in (1, 2):
            np.save(f"draws ({copy}).npy", np.random.default_rng(copy).exponential(scale, 2000))
        results.append(rh.run("c.toml"))
    assert len(rh.diff(*results).findings) == 2
