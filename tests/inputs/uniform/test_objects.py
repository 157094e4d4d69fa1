import itertools
import random
import re

import numpy as np
import pytest

import rngharness as rh
from rngharness.inputs.uniform.unwrapping import NoSeedError
from tests.inputs.uniform.helpers import draw


@pytest.mark.parametrize("kind", ["PCG64", "MT19937", "SFC64", "Philox"])
@pytest.mark.parametrize("wrap", [lambda core: core, np.random.Generator, np.random.RandomState])
def test_numpys_generators_give_their_own_words(kind, wrap):
    make = getattr(np.random, kind)
    drawn = draw(wrap(make(5)), 70_000)
    assert drawn.stream == rh.Stream(2**32 if kind == "MT19937" else 2**64)
    assert (drawn.values == make(5).random_raw(70_000)).all()


def test_pythons_generator_gives_its_own_words():
    twin = random.Random(5)
    assert draw(random.Random(5), 99).values.tolist() == [twin.getrandbits(32) for _ in range(99)]


def test_a_subclass_with_its_own_floats_is_judged_on_those():
    class Stuck(random.Random):
        def random(self):
            return 0.5

    assert len(set(draw(Stuck(), 99).values)) == 1


WORDS = np.random.default_rng(1).integers(2**32, size=200_000, dtype=np.uint32)


def taker(convert=np.asarray):
    words = itertools.cycle(WORDS.tolist())
    return lambda n: convert(np.fromiter(words, np.uint32, n))


def by_keyword():
    take = taker()
    return lambda *, size: take(size)


def reusing():
    take, buffer = taker(), np.empty(len(WORDS), np.uint32)

    def refill(n):
        buffer[:n] = take(n)
        return buffer[:n]

    return refill


class Stepper:
    def __init__(self):
        self._words = iter(WORDS.tolist())

    def next(self):
        return next(self._words)


FORMS = {
    "array": lambda: WORDS,
    "matrix": lambda: WORDS.reshape(-1, 4),
    "list": WORDS.tolist,
    "bytes": WORDS.astype("<u4").tobytes,
    "f(n)": taker,
    "f(n) with one buffer": reusing,
    "f(n) of lists": lambda: taker(np.ndarray.tolist),
    "f(n) of bytes": lambda: taker(lambda words: words.astype("<u4").tobytes()),
    "f(size=)": by_keyword,
    "f()": lambda: Stepper().next,
    "iterator": lambda: iter(WORDS.tolist()),
    "iterator of blocks": lambda: iter(np.split(WORDS, 100)),
    "object with a method": Stepper,
    "class": lambda: Stepper,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_object_gives_the_same_values(form):
    drawn = draw(FORMS[form](), 70_000)
    assert drawn.stream == rh.Stream(2**32)
    assert (drawn.values == WORDS[:70_000]).all()


@pytest.mark.parametrize("data", [WORDS, WORDS % 6 + 1, WORDS / 2**32])
def test_the_users_array_is_neither_changed_nor_shared(data):
    before = data.copy()
    assert not np.shares_memory(draw(data).values, data)
    assert (data == before).all()


def test_a_list_keeps_integers_beyond_2_to_the_63():
    values = np.random.default_rng(1).integers(2**64, size=99, dtype=np.uint64).tolist()
    assert draw(values).values.tolist() == values


def test_a_format_on_a_function_declarations_all_its_bits():
    take = taker()
    assert draw(lambda n: take(n) >> 1, 9, format="u32").stream == rh.Stream(2**32)


USERS_FILE = """
import numpy as np

def make(seed, kind="PCG64"):
    return getattr(np.random, kind)(seed)

def closure(s):
    return np.random.PCG64(s).random_raw

class Mine:
    def __init__(self, seed=0):
        self.core = np.random.PCG64(seed)
    def __call__(self, n):
        return self.core.random_raw(n)

ready = np.random.PCG64(7)
"""


@pytest.fixture
def users_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(USERS_FILE)


@pytest.mark.usefixtures("users_file")
@pytest.mark.parametrize("name", ["make", "closure", "Mine", "make(kind='PCG64')"])
def test_a_factory_takes_the_seed_or_reports_the_one_drawn(name):
    drawn = draw(f"mine.py:{name}", 9, seed=7)
    assert (drawn.values == np.random.PCG64(7).random_raw(9)).all()
    assert (drawn.word, drawn.subject["seed"]) == (f"mine.py:{name}", 7)
    unseeded = draw(f"mine.py:{name}", 9)
    assert (unseeded.values == np.random.PCG64(unseeded.subject["seed"]).random_raw(9)).all()


@pytest.mark.usefixtures("users_file")
@pytest.mark.parametrize("subject", ["mine.py:ready", "mine.py", b"1234", random.random, [1, 2]])
def test_a_seed_is_refused_where_it_would_be_ignored(subject):
    with pytest.raises(NoSeedError):
        draw(subject, 9, seed=7)


def test_a_name_comes_before_a_file_of_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "minstd").write_text("0.5\n0.25\n")
    assert draw("minstd", 1, seed=1).values.tolist() == [16807 - 1]
    assert draw("./minstd").values.tolist() == [50, 25]


def failing_later():
    calls = itertools.count()
    return lambda n: np.arange(n) if next(calls) == 0 else 1 / 0


@pytest.mark.parametrize(
    ("subject", "message"),
    [
        ("mrg32k3", "did you mean mrg32k3a"),
        ("missing.bin", "there is no file missing.bin"),
        ("/", "cannot read /"),
        ([], "there are no numbers in the list"),
        (lambda n: 1 / 0, "raised ZeroDivisionError: division by zero (test_objects.py, line"),
        (failing_later(), "raised ZeroDivisionError"),
        (lambda n: np.zeros(n - 1), "1024 numbers, but returned an array of shape (1023,)"),
        (lambda n: np.zeros((n, 2)), "shape (1024, 2)"),
        (lambda n: 0.5, "but returned 0.5"),
        (lambda n: None, "but returned None"),
        (lambda: None, "holds None, which is not an integer or a float"),
        (lambda n: ["a"] * n, "holds 'a', which is not an integer or a float"),
        (lambda n: np.full(n, 1.5), "is 1.5, but certify takes whole numbers, or uniforms"),
        (lambda n: np.full(n, np.nan), "is nan"),
        (lambda a, b: 0, "takes a, b; a source is f(n), f()"),
        ([2**64, 1], "do not fit in 64 bits"),
        ([[1, 2], [3]], "rows differ in length"),
        (np.ma.masked_equal([1, 2], 2), "masked values"),
        ({"a": 1}, "cannot draw numbers from {'a': 1}"),
    ],
)
def test_bad_sources_get_one_message(subject, message):
    with pytest.raises(rh.HarnessError, match=re.escape(message)):
        draw(subject, 9)


def test_options_for_data_are_refused_for_a_generator():
    with pytest.raises(rh.HarnessError, match="--range says how to read data"):
        draw("minstd", 9, range=6)


@pytest.mark.parametrize("name", ["mrg32k3a", "pcg64", "mt19937", "python_random", "xoshiro256pp"])
def test_a_generator_object_has_its_seed_only_until_it_is_drawn_from(name):
    generator = rh.make_generator(name, seed=5)
    start = generator.state
    fresh, used = draw(generator, 10), draw(generator, 10)
    assert (fresh.subject["seed"], fresh.word) == (5, name)
    assert (used.subject, used.word) == ({"name": name, "seed": None}, None)
    assert rh.inspect(generator).subject["seed"] is None
    generator.state = start
    assert draw(generator, 10).subject == fresh.subject


def test_the_streams_of_a_used_generator_have_no_seed():
    generator = rh.make_generator("mrg32k3a", seed=5)
    generator.random(1)
    report = rh.certify(generator, streams=2, split="jump", bytes=4096, test="frequency")
    assert report.subject["seed"] is None


def test_a_factorys_seed_is_not_passed_off_as_its_generators():
    drawn = draw(lambda seed: rh.make_generator("pcg64", seed=seed + 1), 10, seed=5)
    assert (drawn.subject["seed"], drawn.word) == (5, None)


@pytest.mark.parametrize("function", [lambda n, seed=0: 0, lambda n, seed: 0, lambda seed, n: 0])
def test_a_function_of_a_count_and_a_seed_is_told_what_to_be(function):
    with pytest.raises(rh.HarnessError, match="each call would start again"):
        draw(function, seed=1)


def test_a_function_that_seeds_on_every_call_is_told_so():
    assert "seed it once" in draw(lambda n: np.random.default_rng(1).random(n), 10).notes
    assert "seed it once" not in draw(np.random.default_rng(1).random, 10).notes


@pytest.mark.parametrize(
    ("subject", "advice"), [("mine.py", "mine.py:make"), ("normal.box_muller", "validate")]
)
def test_a_near_miss_for_a_source_is_pointed_the_right_way(subject, advice):
    with pytest.raises(rh.HarnessError, match=advice):
        draw(subject)
