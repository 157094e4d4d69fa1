import shlex
from functools import partial

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from rngharness.testing import assert_distribution, assert_random
from tests.draws import judged, normals


def test_a_seed_fixes_the_results_whatever_the_threads():
    one, two = (rh.validate(normals, "norm", seed=7, draws=600_000, threads=n) for n in (1, 2))
    assert (one.results, one.fingerprint) == (two.results, two.fingerprint)
    assert judged(normals, "norm", 2000).fingerprint != one.fingerprint


def test_a_function_gets_numpys_default_generator_and_may_reuse_its_buffer():
    buffer = np.empty(1 << 18)
    report = rh.validate(
        lambda rng, size: rng.standard_normal(out=buffer[:size]), "norm", seed=7, draws=1 << 20
    )
    again = rh.validate(normals, "norm", seed=7, draws=1 << 20, generator="pcg64")
    assert report.results == again.results


def test_the_reported_command_gives_the_same_results(cli, tmp_path):
    (tmp_path / "mine.py").write_text("def draw(rng, size, a):\n    return rng.gamma(a, 3, size)\n")
    spec = f"{tmp_path}/mine.py:draw(a=2)"
    first = cli("validate", spec, "--dist", "gamma(a=2, scale=3)", "--draws", "2e4", "--json")
    second = cli(*shlex.split(first.json["command"])[1:], "--json")
    assert first.json["results"] == second.json["results"]
    assert cli("validate", spec, "--dist", "gamma(a=3, scale=2)", "--seed", 1).status == 1


def test_a_pass_says_what_it_rules_out_and_shows_its_figures():
    report = judged(normals, stats.norm())
    assert any("error in the CDF of more than 0.01" in note for note in report.notes)
    titles = {figure.title for figure in report.figures}
    assert titles >= {"Histogram and distribution", "Q-Q plot", "Where the error is", "Upper tail"}
    assert (report.uniforms_per_variate, report.acceptance_rate) == (None, None)


def test_the_histogram_is_a_density():
    histogram = judged(normals, stats.norm()).figures[0]
    x, height = np.array(histogram.series[0].x), np.array(histogram.series[0].y)
    assert height == pytest.approx(stats.norm.pdf((x[1:] + x[:-1]) / 2), abs=0.025)


@pytest.mark.parametrize(
    ("sampler", "options", "message"),
    [
        (normals, {"dist": None}, "states no distribution"),
        (lambda a, b, c: a, {}, r"must be a function f\(rng, size\)"),
        (lambda rng, size: rng.random(size - 1), {}, "asked for 1,024 draws and gave 1,023"),
        (lambda rng, size: rng.random((size // 2, 2)), {}, r"shape \(512, 2\)"),
        (lambda rng, size: None, {}, "returned None"),
        (lambda rng, size: ["a"] * size, {}, "holds 'a'"),
        (lambda rng, size: 1 / 0, {}, "raised ZeroDivisionError"),
        (lambda rng, size: (rng.random(size), np.ones(size, int)), {}, "acceptance"),
        (stats.norm(), {}, "a distribution, not a sampler"),
        ([], {}, "empty"),
        ([0.1, 0.2], {"generator": "pcg64"}, "generator does not apply to data"),
        (normals, {"draws": 0}, "positive whole number"),
        (normals, {"level": "long"}, "unknown level"),
        (normals, {"alpha": 2}, "alpha is a probability"),
        (normals, {"test": "dispersion"}, "is for a process"),
    ],
)
def test_bad_input_is_refused(sampler, options, message):
    with pytest.raises(rh.HarnessError, match=message):
        rh.validate(sampler, **{"dist": "norm"} | options)


def test_flags_for_processes_and_for_samplers_do_not_mix(cli):
    assert "horizon does not apply" in cli("validate", "normal.polar", "--horizon", 3).err
    assert "dist does not apply" in cli("validate", "x.txt", "--rate", 3, "--dist", "norm").err


def test_assert_distribution_tells_the_finding_and_the_seed():
    assert assert_distribution(normals, stats.norm(), seed=1, draws=10**4).verdict == "pass"
    with pytest.raises(
        AssertionError, match=r"(?s)normals failed with seed 5: The variance.*Reproduce"
    ):
        assert_distribution(normals, stats.norm(0, 1.1), seed=5)


def test_assert_random_tells_the_finding_and_the_seed():
    assert assert_random("pcg64", seed=1, bytes="64KiB", suite="classic").verdict == "pass"
    with pytest.raises(AssertionError, match=r"failed with seed 27: \w+"):
        assert_random("lcg(a=17, c=43, m=100)", seed=27, suite="classic")


def test_data_is_read_whole_and_too_little_is_no_pass():
    values = np.random.default_rng(1).standard_normal(500)
    assert assert_distribution(values, "norm").count == 500
    with pytest.raises(AssertionError, match="could not be judged"):
        assert_distribution(values[:5], "norm")


@pytest.mark.parametrize(
    "sampler", [stats.norm().rvs, lambda rng, size: (rng.normal() for _ in range(size))]
)
def test_rvs_and_an_iterator_give_the_draws_that_an_array_would(sampler):
    report = judged(sampler, stats.norm(), draws=2000)
    assert report.fingerprint == judged(normals, stats.norm(), draws=2000).fingerprint


def test_a_generator_is_sent_to_certify(cli):
    ran = cli("validate", "mrg32k3a", "--dist", "uniform")
    assert ran.status == 2
    assert "`certify` judges those" in ran.err


def test_a_generator_that_was_drawn_from_does_not_lend_its_seed_to_the_report():
    generator = rh.make_generator("pcg64", seed=1)
    assert rh.validate("normal.polar", generator=generator, draws=2000).subject["seed"] == 1
    assert rh.validate("normal.polar", generator=generator, draws=2000).subject["seed"] is None


def test_a_mixed_distribution_that_opens_with_integers_gets_advice_not_a_wrong_verdict():
    def rarely_wet(rng, size):
        return [rng.exponential() if u < 1e-4 else 0 for u in rng.random(size)]

    def cdf(x):
        return np.where(x < 0, 0, 1 - 1e-4 * np.exp(-np.abs(x)))

    with pytest.raises(rh.HarnessError, match="give every draw as a float"):
        rh.validate(rarely_wet, cdf, seed=1, draws=10**5)


def test_a_partial_goes_by_the_name_of_its_function():
    def shifted(rng, size, loc):
        return rng.normal(loc, size=size)

    assert judged(partial(shifted, loc=0), "norm", 2000).subject["name"] == "shifted"


@pytest.mark.parametrize(("slip", "meant"), [("permutaton(n=3)", "permutation"), ("nrom", "norm")])
def test_an_unknown_distribution_suggests_those_of_numbers_and_of_objects(slip, meant):
    with pytest.raises(rh.HarnessError, match=f"did you mean.* {meant}"):
        rh.validate(normals, slip)


def shuffles(rng, size, n=5):
    return rng.random((size, n)).argsort()


def test_an_assertion_takes_fewer_draws_of_objects_against_a_reference_and_in_a_sweep():
    assert assert_distribution(shuffles, "permutation(n=5)", seed=1).count == 200_000
    assert assert_distribution(normals, reference="normal.polar", seed=1).count == 10**6
    numbers = assert_distribution("normal.polar(loc={mu})", sweep={"mu": [1, 2]}, seed=1)
    objects = assert_distribution(shuffles, "permutation({n})", sweep={"n": [3, 4]}, seed=1)
    assert [row["count"] for row in numbers.rows + objects.rows] == [10**5] * 2 + [200_000] * 2


def test_an_assertion_promises_no_reproduction_without_a_seed():
    own = np.random.default_rng(1)
    for sampler in (lambda size: own.random(size), rh.make_sampler("normal.polar", generator=own)):
        with pytest.raises(AssertionError, match="cannot be reproduced") as raised:
            assert_distribution(sampler, "expon")
        assert "Reproduce:" not in str(raised.value)
    saved = own.random(5000)
    with pytest.raises(AssertionError, match=r"Reproduce: rngharness.validate\(saved, "):
        assert_distribution(saved, "expon")
