"""Functions that could be read in two ways, or that return something unusual."""

import enum
import hashlib
import itertools
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse, stats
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


def of_record(_id):
    return bucket(_id)


def of_number(number):
    return number * 2654435761 % 1000


@pytest.mark.parametrize("command", ["validate", "compare", "generate"])
@pytest.mark.parametrize("function", [bucket, salted, of_text, of_number, of_record])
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


@pytest.mark.parametrize("command", [rh.validate, rh.compare])
def test_a_length_with_no_value_is_refused_with_the_remedy(command):
    def shuffled(rng, n):
        return rng.permutation(n)

    with pytest.raises(rh.HarnessError, match=r"give it a value, as in shuffled\(n=...\)"):
        command(shuffled, dist="permutation(n=8)", **FEW)


def test_a_count_that_was_a_guess_is_mentioned():
    def normals(rng, m=1000):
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


def test_two_short_rows_with_a_default_length_are_compared_as_rows():
    def bits(rng, n=8):
        return rng.integers(2, size=n)

    def first_is_0(rng, n=8):
        return bits(rng, n) * (np.arange(n) > 0)

    def by_sorting(rng, n=5):
        return np.sort(rng.random(n))

    def by_spacings(rng, n=5):
        sums = rng.exponential(size=n + 1).cumsum()
        return sums[:-1] / sums[-1]

    assert rh.validate(first_is_0, reference=bits, **FEW).verdict == "fail"
    assert rh.validate(by_sorting, reference=by_spacings, **FEW).verdict == "pass"


def only_large(rng, n=100):
    assert n >= 3
    return rng.normal(size=n)


@pytest.mark.parametrize(
    "function",
    [
        lambda n=1000, seed=None: np.random.default_rng(seed).normal(size=n),
        lambda rng, n=100: (rng.normal() for _ in range(n)),
        lambda rng, mu=0, n=1000: rng.normal(mu, size=n),
        lambda seed, n=100: np.random.RandomState(seed).normal(size=n),
        only_large,
    ],
)
def test_an_optional_count_is_still_a_count(function):
    assert rh.make_sampler(function, seed=1).sample(3).shape == (3,)
    assert rh.validate(function, reference="normal.polar", **FEW).verdict == "pass"


@pytest.mark.parametrize(
    ("subject", "dist"),
    [
        ("q.py:erlang(3, 2)", "gamma(3, scale=2)"),
        ("q.py:erlang(3)", "gamma(3)"),
        ("q.py:optional(5)", "gamma(5)"),
        ("q.py:by_seed", "gamma(3)"),
        ("q.py:hand(size=5)", "permutation(5)"),
        ("scipy.stats:gamma.rvs(2)", "gamma(2)"),
    ],
)
def test_arguments_go_to_the_same_parameters_in_each_command(subject, dist, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("q.py").write_text(
        "import numpy as np\n"
        "def erlang(rng, k, scale=1.0): return rng.gamma(k, scale)\n"
        "def optional(rng, n=3, scale=1.0): return scale * rng.gamma(n)\n"
        "def by_seed(seed, n): return np.random.default_rng(seed).gamma(3, size=n)\n"
        "def hand(rng, size): return rng.permutation(size)\n"
    )
    written = b"".join(rh.generate(subject, generator="pcg64", seed=1, count=3000))
    assert rh.validate(subject, dist, **FEW).verdict == "pass"
    assert rh.compare(subject, dist=dist, time=0.001, **FEW).verdict == "pass"
    assert rh.validate(np.loadtxt(written.splitlines()), dist).verdict == "pass"


@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng: timedelta(seconds=rng.random()),
        lambda rng: ("a", timedelta(seconds=rng.random())),
        lambda rng: rng.bytes(12),
        lambda rng, size: np.rec.fromarrays([rng.random(size)] * 2),
    ],
)
def test_objects_that_hold_numbers_are_not_compared_as_names(sampler):
    with pytest.raises(rh.HarnessError, match="return the numbers that they hold"):
        COMMANDS["reference"](sampler)


Coin = enum.Enum("Coin", "HEADS TAILS")


@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng: Coin(rng.integers(1, 3)),
        lambda rng: {"x": rng.random(), "y": rng.random()}.values(),
        lambda rng, size: rng.choice(["a", "b"], size).astype("T"),
    ],
)
def test_members_values_and_strings_are_compared(sampler):
    assert COMMANDS["reference"](sampler).verdict == "pass"


def test_two_dice_are_not_a_variate_and_its_trials():
    with pytest.raises(rh.HarnessError):
        COMMANDS["compare"](lambda rng: (rng.integers(1000), rng.integers(1, 1000)))


def rolls(rng, sides=6, block=1024):
    while True:
        yield from rng.integers(sides, size=block)


def sums(rng, n=2):
    while True:
        yield (rng.random(n).sum() - n / 2) / np.sqrt(n / 12)


def test_a_rejection_method_keeps_the_parameter_before_its_count():
    def proposals(rng, power=1, n=1024):
        x = rng.random(n)
        return x, rng.random(n) < x**power

    assert rh.validate(proposals, "beta(2, 1)", acceptance=0.5, **FEW).verdict == "pass"


def test_an_endless_stream_keeps_its_parameter():
    assert rh.validate(rolls, "randint(0, 6)", **FEW).verdict == "pass"
    assert rh.validate(sums, "norm", seed=1, draws=50_000).verdict == "fail"


def test_a_stream_may_give_more_than_it_is_asked_for():
    def pairs(rng, m):
        for _ in range(0, m, 2):
            yield from rng.normal(size=2)

    def buffered(rng, buffer_size):
        while True:
            yield from rng.normal(size=buffer_size)

    for stream in (pairs, buffered):
        assert rh.compare(stream, dist="norm", time=0.001, **FEW).verdict == "pass"


@pytest.mark.parametrize("count", [3, 10, 1000])
def test_a_count_beside_another_integer_is_found_at_any_size(count):
    def binomial(rng, reps=1000, n=10):
        return rng.binomial(n, 0.3, reps)

    def normal(rng, mu=0, n=1000):
        return rng.normal(mu, size=n)

    def heads(rng, reps=1000, sample_size=10):
        return (rng.random((reps, sample_size)) < 0.5).sum(1)

    for function in (binomial, normal, heads):
        drawn = rh.make_sampler(function, generator="pcg64", seed=1).sample(count)
        assert np.array_equal(drawn, function(np.random.default_rng(1))[:count])


def test_a_plain_size_gets_no_trial_call():
    sizes = []

    def orders(rng, size, n=10):
        sizes.append(size)
        return tuple(rng.permutation(n) for _ in range(size))

    assert rh.make_sampler(orders, seed=1).sample(10).shape == (10, 10)
    assert sizes == [10]


def test_the_reading_does_not_depend_on_the_first_size_asked_for():
    def normal(rng, mu=0, sigma=1, size=1):
        return rng.normal(mu, sigma, size)

    first = rh.make_sampler(normal, generator="pcg64", seed=1).sample(1)
    assert first == np.random.default_rng(1).normal()


def test_two_counts_with_other_defaults_are_still_counts():
    ten, twenty = (lambda rng, n=n: rng.normal(size=n) for n in (10, 20))
    assert rh.validate(ten, reference=twenty, **FEW).verdict == "pass"


def test_the_order_of_a_matrix_is_no_count():
    def haar(rng, n=3):
        return stats.ortho_group.rvs(n, random_state=rng)

    assert rh.validate(haar, "ortho_group(3)", **FEW).verdict == "pass"
    assert rh.make_sampler(haar, seed=1).sample(4).shape == (4, 3, 3)


@pytest.mark.parametrize("names", [[("a", 1), ("b", 2)], list(Coin)])
def test_compare_takes_the_names_of_a_table(names):
    def pick(rng):
        return names[rng.integers(2)]

    table = dict.fromkeys(names, 1)
    reports = [rh.compare(pick, dist=table, time=0.001, **FEW) for _ in range(2)]
    assert [report.verdict for report in reports] == ["pass", "pass"]
    assert reports[0].rows[0]["digest"] == reports[1].rows[0]["digest"]


def test_a_row_names_the_parameter_that_an_argument_went_to(tmp_path):
    (own := tmp_path / "own.py").write_text("def draw(rng, n, lam=1): return rng.poisson(lam, n)")
    (row,) = rh.compare(f"{own}:draw(3)", dist="poisson(3)", time=0.001, **FEW).rows
    assert (row["name"], row["verdict"]) == (f"{own}:draw(lam=3)", "pass")
