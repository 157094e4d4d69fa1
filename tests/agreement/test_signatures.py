"""Functions that could be read in two ways, or that return something unusual."""

import hashlib
import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.transform import Rotation

import rngharness as rh
from tests.workflows.repository import Repository

FEW = {"seed": 1, "draws": 3000}
COMMANDS = {
    "validate": lambda f: rh.validate(f, "randint(0, 1000)", **FEW),
    "reference": lambda f: rh.validate(f, reference=f, **FEW),
    "objects": lambda f: rh.validate(f, "uniform_direction(3)", **FEW),
    "compare": lambda f: rh.compare(f, dist="randint(0, 1000)", time=0.001, **FEW),
    "generate": lambda f: list(rh.generate(f, generator="pcg64", count=100)),
}


def bucket(user_id):
    return int(hashlib.md5(f"flag{user_id}".encode()).hexdigest(), 16) % 1000


def salted(key, salt="a"):
    return bucket(f"{salt}{key}")


def of_text(name):
    return bucket(name.upper())


def of_number(number):
    return number * 2654435761 % 1000


@pytest.mark.parametrize("command", ["validate", "compare", "generate"])
@pytest.mark.parametrize("function", [bucket, salted, of_text, of_number])
def test_a_function_of_a_key_is_refused_with_a_way_to_feed_it(function, command):
    way = rf"def draws\(\): return map\({function.__name__}, itertools.count\(\)\)"
    with pytest.raises(rh.HarnessError, match=way):
        COMMANDS[command](function)


def test_that_way_works():
    def draws():
        return map(bucket, itertools.count())

    assert COMMANDS["validate"](draws).verdict == "pass"


@pytest.mark.parametrize("constant", [lambda rng: 4, lambda g: 4, lambda g, n: [4] * n])
def test_a_constant_sampler_still_fails(constant):
    assert COMMANDS["validate"](constant).verdict == "fail"


def deal(rng, n=8):
    return rng.permutation(n)


def swap_with_any(rng, n=8):
    order = list(range(n))
    for place, other in enumerate(rng.integers(n, size=n)):
        order[place], order[other] = order[other], order[place]
    return order


def test_the_length_of_a_draw_is_no_count_where_no_distribution_says_so():
    assert rh.validate(swap_with_any, reference=deal, seed=1, draws=30_000).verdict == "fail"
    rows = rh.compare(deal, "permutation.numpy(n=8)", time=0.001, **FEW).rows
    assert [row["verdict"] for row in rows] == ["pass", "pass"]


def test_a_count_that_was_a_guess_is_mentioned():
    def normals(rng, m=10):
        return rng.normal(size=m)

    report = COMMANDS["reference"](normals)
    assert any("m of the sampler normals was taken for the number" in n for n in report.notes)


def test_history_sees_a_shuffle_become_slower(tmp_path):
    repository = Repository(tmp_path)
    for waste in (0, 12):
        body = f"[rng.permutation(n) for _ in range({waste} + 1)][0]"
        last = repository.commit({"own.py": f"def deal(rng, n=52): return {body}"})
    entry = '{subject = "own.py:deal", dist = "permutation(n=52)", draws = 2000}'
    report = rh.history(repository.write("c.toml", f"validate = [{entry}]"), "HEAD")
    before, after = (row["uniforms_per_variate"] for row in report.rows)
    assert before > 51 / 2
    assert after / before == pytest.approx(13, rel=0.01)
    assert report.regressed == [last]


def test_a_loop_that_returns_one_variate_and_its_trials():
    def loop(rng):
        trials = 1
        while (x := rng.random()) <= rng.random():
            trials += 1
        return x, trials

    def proposal(rng):
        x = rng.random()
        return x, rng.random() < x

    for function in (loop, proposal):
        verdicts = [rh.validate(function, "beta(2, 1)", acceptance=p, **FEW) for p in (0.5, 0.7)]
        assert [report.verdict for report in verdicts] == ["pass", "fail"]
        (row,) = rh.compare(function, dist="beta(2, 1)", time=0.001, **FEW).rows
        assert row["acceptance_rate"] == pytest.approx(0.5, abs=0.01)


class Unreadable:
    def __array__(self, *args, **kwargs):
        raise RuntimeError("not today")


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng: Rotation.from_rotvec(rng.random(3)),
        lambda rng, size: Rotation.from_rotvec(rng.random((size, 3))),
        lambda rng: [(0, 1)] * rng.integers(3),
        lambda rng: sparse.csr_array(rng.random((2, 2))),
        lambda rng: {"x": rng.random()},
        lambda rng: object(),
        lambda rng: Unreadable(),
    ],
)
def test_a_draw_that_is_no_number_name_or_array_is_refused(sampler, command):
    with pytest.raises(rh.HarnessError):
        COMMANDS[command](sampler)


@pytest.mark.parametrize(
    ("sampler", "remedy"),
    [
        (lambda rng: Rotation.from_rotvec(rng.random(3)), "as_matrix"),
        (lambda rng: [(0, 1)] * rng.integers(3), "adjacency matrix"),
    ],
)
def test_the_refusal_gives_the_remedy(sampler, remedy):
    with pytest.raises(rh.HarnessError, match=remedy):
        COMMANDS["reference"](sampler)


@pytest.mark.parametrize(
    "sampler",
    [lambda rng: rng.bytes(1), lambda rng: np.array((rng.integers(3), 1.5), "i4,f8")[()]],
)
def test_bytes_and_records_are_compared_as_names(sampler):
    assert COMMANDS["reference"](sampler).verdict == "pass"


def test_a_campaign_fills_a_name_in_its_subject_as_validate_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.py").write_text(
        "def draw(rng, size, scale, loc=0): return loc + rng.exponential(scale, size)"
    )
    Path("c.toml").write_text(
        '[[validate]]\nsubject = "s.py:draw(scale={lam})"\ndist = "expon({loc}, {lam})"\n'
        "sweep = { lam = [1, 2] }\ngrid = { loc = [3] }\ndraws = 3000\n"
    )
    (job,) = rh.run("c.toml").reports
    alone = rh.validate("s.py:draw(scale={lam}, loc=3)", "expon(3, {lam})", sweep="lam=1,2", **FEW)
    assert job.verdict == "pass"
    assert [row["fingerprint"] for row in job.rows] == [row["fingerprint"] for row in alone.rows]
