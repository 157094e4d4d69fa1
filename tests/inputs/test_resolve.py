"""Every command reads a subject the same way, but for the differences that are on purpose."""

import hashlib
from typing import ClassVar

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from rngharness.contracts.test import SUITES
from rngharness.inputs.kinds import KINDS, UNIFORM
from rngharness.inputs.resolve import resolve
from rngharness.testing import assert_distribution, assert_random

MINE = """
import numpy as np

def draw(g, n):
    return g.standard_normal(n)

def shifted(g, n, loc):
    return g.standard_normal(n) + loc

def optional(rng, size=None):
    return rng.standard_normal(size)

def with_seed(rng, size, seed=None):
    return rng.standard_normal(size)

def make(s, offset):
    return np.random.PCG64(s + offset)

normals = np.random.default_rng(1).standard_normal(5000)
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)
    names = {}
    exec(MINE, names)
    return names


@pytest.mark.parametrize(
    "subject",
    [
        "draw",
        "mine.py:draw",
        "mine.py:shifted(0)",
        "mine.py:shifted(loc=0)",
        "optional",
        "with_seed",
    ],
)
def test_a_function_is_a_sampler_to_validate_compare_and_generate(mine, subject):
    subject, start = mine.get(subject, subject), {"generator": "pcg64", "seed": 5}
    assert rh.validate(subject, "norm", draws=10**4, **start).verdict == "pass"

    written = b"".join(rh.generate(subject, count=100, format="f64", **start))
    assert written == np.random.default_rng(5).standard_normal(100).tobytes()

    (row,) = rh.compare(subject, dist="norm", draws=10**4, time=0.001, **start).rows
    drawn = np.random.default_rng(5).standard_normal(row["variates"])
    assert (row["verdict"], row["digest"]) == ("pass", hashlib.sha256(drawn.tobytes()).hexdigest())


def test_a_second_parameter_that_the_spec_fills_leaves_a_generator(mine):
    words = np.random.PCG64(5).random_raw(4)
    assert b"".join(rh.generate("mine.py:make(offset=2)", seed=3, count=4, format="u64")) == (
        words.tobytes()
    )
    assert rh.certify("mine.py:make(offset=2)", seed=3, bytes="64KiB").verdict == "pass"


def hidden(function):
    return lambda *args, **kwargs: function(*args, **kwargs)


@pytest.mark.parametrize(
    ("function", "is_sampler"),
    [
        (lambda g, n: g.random(n), True),
        (lambda g, size=1: g.random(size), True),
        (lambda seed: np.random.PCG64(seed), False),
        (lambda seed, size=1: np.random.PCG64(seed), False),
        (lambda s, n=624: np.random.PCG64(s), False),
        (lambda s, **more: np.random.PCG64(s), False),
        (lambda rng=None: None, False),
        (lambda size: None, False),
        (lambda size=None, dtype=float: None, False),
        # These signatures fit both, so what a call returns decides.
        (lambda rng: rng.random(), True),
        (lambda rng: np.random.default_rng(rng), False),
        (lambda rng, n=1: rng.random(n), True),
        (lambda rng, n=1: np.random.default_rng(rng), False),
        (hidden(lambda rng, size: rng.random(size)), True),
        (hidden(lambda seed: np.random.PCG64(seed)), False),
    ],
)
def test_what_a_function_is_where_generators_are_taken_too(function, is_sampler):
    assert resolve(function, []).is_sampler() == is_sampler


def test_a_name_beats_a_file_in_certify_and_loses_to_it_in_validate(mine):
    np.savetxt("pcg64", np.zeros(100))
    np.savetxt("normal.polar", np.zeros(100))
    assert rh.certify("pcg64", seed=1, bytes="64KiB").verdict == "pass"
    assert rh.certify("./pcg64").verdict == "fail"
    assert rh.validate("normal.polar", "norm").verdict == "fail"
    assert rh.validate("normal.polar()", seed=1, draws=10**4).verdict == "pass"
    assert len(b"".join(rh.generate("normal.polar", count=3, format="f64"))) == 24


def test_an_assertion_reads_data_whole_however_it_is_named(mine):
    assert assert_distribution("mine.py:normals", "norm").count == 5000
    values = dict(enumerate(np.random.default_rng(1).random(3000).tolist())).values()
    assert assert_random(values, test="frequency").count == 3000


class Words(rh.Generator):
    name = "lab.words"
    example: ClassVar = {"more": (3, 4)}
    stream = rh.Stream(2**64)

    def __init__(self, seed, more=()):
        self.bits = np.random.PCG64((seed,) + more)  # noqa: RUF005 - only a tuple will do

    def fill(self, out):
        out[:] = self.bits.random_raw(len(out))

    def __call__(self, low, high):
        raise AssertionError("a generator was taken for a sampler")


def test_a_generator_that_can_be_called_is_still_a_generator():
    written = b"".join(rh.generate(Words(1), count=4, format="u64"))
    assert written == np.random.PCG64(1).random_raw(4).tobytes()


def test_compare_hands_a_generator_its_example_as_it_is(monkeypatch):
    monkeypatch.setitem(UNIFORM.levels, "quick", 1 << 16)
    assert rh.compare(Words, level="quick", time=0.001).verdict == "pass"


def test_a_file_beats_a_name_with_a_dot(mine, scratch_registry):
    rh.register_generator(Words)
    np.savetxt("lab.words", np.zeros(100))
    assert rh.certify("lab.words").verdict == "fail"


def test_generate_takes_objects_as_they_stand():
    words = b"".join(rh.generate(np.random.default_rng(1), count=4, format="u64"))
    assert words == np.random.PCG64(1).random_raw(4).tobytes()
    sampler = rh.make_sampler("exponential.inversion", generator=[0.25, 0.5])
    values = np.frombuffer(b"".join(rh.generate(sampler, count=2, format="f64")))
    assert values == pytest.approx(stats.expon.ppf([0.25, 0.5]))
    with pytest.raises(rh.HarnessError, match="has its state"):
        rh.generate(np.random.default_rng(1), seed=2)


@pytest.mark.parametrize(
    ("command", "name", "reason"),
    [
        (rh.certify, "normal.polar", "is a sampler, not a generator"),
        (rh.inspect, "poisson_process.thinning", "is a process, not a generator"),
        (rh.validate, "pcg64", "is a uniform generator, not a sampler"),
        (rh.validate_process, "normal.polar", "is a sampler, not a process"),
        (rh.generate, "cauchy", "its methods are cauchy.inversion"),
    ],
)
def test_a_name_of_another_kind_is_explained(command, name, reason):
    with pytest.raises(rh.HarnessError, match=reason):
        command(name)


def test_every_suite_is_for_a_kind_and_every_kind_has_a_suite():
    assert {suite.domain for suite in SUITES.all().values()} == KINDS.keys()
