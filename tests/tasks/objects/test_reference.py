"""A reference in place of a distribution: is the rewrite the same as the old code?"""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from benchmarks.object_cases import normals, then
from rngharness.stats.reference.fisher import Tally, excess_p, greatest_difference


def normal(rng, size):
    return rng.standard_normal(size)


def rainfall(rng, size):
    return np.where(rng.random(size) < 0.7, 0.1, rng.exponential(size=size))


def colours(*chances):
    return lambda rng, size: rng.choice(["red", "green", "blue"], size, p=chances)


def on_a_circle(x):
    x[:, 1] = np.sign(x[:, 1]) * stats.halfnorm.isf(stats.halfnorm.cdf(np.abs(x[:, 0])))
    return x


def summing_to_whole(rng, size):
    u = rng.random((size, 12))
    u[:, 11] = (u[:, 2] + u[:, 5]) % 1
    return u


def autoregressive(rng, size):
    x = normal(rng, size + 1)
    return (x[1:] + 0.1 * x[:-1]) / math.sqrt(1.01)


def uniforms(width):
    return lambda rng, size: rng.random((size, width))


@pytest.mark.parametrize(
    ("new", "old", "words"),
    [
        (then(normal, lambda x: 1.03 * x), normal, "has variance 1.0"),
        (then(normal, lambda x: x.clip(-3.3, 3.3)), normal, "The draw is"),
        (then(normal, lambda x: x.round(2)), normal, "The "),
        (autoregressive, normal, "For draws 1 apart"),
        (
            lambda r, n: r.integers(10**9, size=n) | 1,
            lambda r, n: r.integers(10**9, size=n),
            "by 2",
        ),
        (colours(0.5, 0.28, 0.22), colours(0.5, 0.3, 0.2), "'blue'"),
        (then(normals(2), on_a_circle), normals(2), ""),
        (summing_to_whole, uniforms(12), "entry 11"),
    ],
)
def test_a_rewrite_that_differs_fails(new, old, words):
    report = rh.validate(new, reference=old, seed=1, draws=200_000)
    assert report.verdict == "fail"
    assert words in " ".join(finding.text for finding in report.findings)


@pytest.mark.parametrize(
    ("new", "old"),
    [
        (normal, normal),
        (normal, stats.norm()),
        ("normal.box_muller", "normal.ziggurat"),
        (lambda rng, size: rng.standard_normal(size, np.float32), normal),
        (then(rainfall, np.float32), rainfall),
        (lambda r, n: r.gamma(0.01, size=n).astype(np.float32), lambda r, n: r.gamma(0.01, size=n)),
        (lambda r, n: r.poisson(4, n).astype(float), "poisson.product(lam=4)"),
        (lambda r, n: r.standard_cauchy(n), "cauchy.inversion"),
        (colours(0.5, 0.3, 0.2), colours(0.5, 0.3, 0.2)),
        (lambda rng, size: np.ones(size), lambda rng, size: np.ones(size)),
    ],
)
def test_a_rewrite_that_is_the_same_passes(new, old):
    report = rh.validate(new, reference=old, seed=1, draws=100_000)
    assert report.verdict == "pass", report.reason


def test_shifts_too_small_to_see_one_by_one_are_found_together():
    new = then(normals(200), lambda x: x + 0.015 * (-1) ** np.arange(200))
    tests = ["reference_classifier", "reference_moments"]
    report = rh.validate(new, reference=normals(200), seed=1, draws=2**15, test=tests)
    assert [finding.kind for finding in report.findings] == ["classifier"]


def test_saved_draws_serve_however_short_or_rounded_and_whatever_their_seed(tmp_path):
    np.savetxt(tmp_path / "old.txt", normals(2)(np.random.default_rng(1), 20_000), "%.2f")
    report = rh.validate(normals(2), reference=tmp_path / "old.txt", seed=1, draws=100_000)
    assert (report.verdict, report.count) == ("pass", 100_000), report.reason
    notes = " ".join(report.notes)
    assert "Both sides were rounded to 2 decimals" in notes
    assert "first 5,000 draws of the reference chose the cells, and its other 15,000" in notes
    wider = then(normals(2), lambda x: 1.06 * x)
    assert (
        rh.validate(wider, reference=tmp_path / "old.txt", seed=1, draws=100_000).verdict == "fail"
    )


def test_whole_numbers_in_a_reference_are_not_taken_for_rounding():
    saved = np.random.default_rng(1).normal(0, 30, 20_000).round()
    new = then(normal, lambda x: 30 * x)
    assert rh.validate(new, reference=saved, seed=1, draws=20_000).verdict == "fail"


def test_the_seed_of_a_run_on_data_is_the_references():
    saved = np.random.default_rng(1).standard_normal(3000)
    first = rh.validate(saved, reference=normal)
    assert rh.validate(saved, reference=normal, seed=first.subject["seed"]).results == first.results


@pytest.mark.parametrize("table", [(40, 1000, 0, 1000), (700, 1000, 90, 300), (3, 5, 1, 9)])
def test_the_p_value_is_fishers(table):
    count, n, other, other_n = table
    total = count + other
    ways = sum(math.comb(n, k) * math.comb(other_n, total - k) for k in range(count, total + 1))
    assert excess_p(*table) == pytest.approx(float(Fraction(ways, math.comb(n + other_n, total))))


def test_the_p_value_holds_at_a_deep_runs_size():
    n, half = 10**9, 5 * 10**8
    gap = round(7 * math.sqrt(n / 2))
    assert excess_p(half + gap, n, half, n) == pytest.approx(stats.norm.sf(7), rel=0.01)


def names(count):
    return lambda rng, size: rng.integers(count, size=size).astype(str)


@pytest.mark.parametrize("count", [300, 5000, 10**9])
def test_texts_that_the_first_draws_did_not_hold_favour_neither_side(count):
    saved = names(count)(np.random.default_rng(2), 400)
    for reference in (names(count), saved):
        report = rh.validate(names(count), reference=reference, seed=1, draws=4096)
        assert report.verdict == "pass", report.reason


def test_new_texts_are_named_and_their_repeats_found():
    def odd(rng, size):
        return np.where(rng.random(size) < 0.05, "purple", colours(0.5, 0.3, 0.2)(rng, size))

    assert "is 'purple'" in rh.validate(odd, reference=colours(0.5, 0.3, 0.2), seed=1).reason
    assert rh.validate(names(10**4), reference=names(10**9), seed=1).verdict == "fail"


def test_numbers_beside_text_are_compared_as_numbers():
    def record(shift):
        return lambda rng: ["ab"[rng.integers(2)], shift + rng.random()]

    assert rh.validate(record(0), reference=record(0), seed=1, draws=2048).verdict == "pass"
    report = rh.validate(record(0.3), reference=record(0), seed=1, draws=2048)
    assert report.reason.startswith("Entry 1 is")


def test_integers_beyond_64_bits_are_compared_as_floats_and_the_report_says_so():
    def draw(rng):
        return int(rng.integers(2**60)) << 70

    report = rh.validate(draw, reference=draw, seed=1, draws=1024)
    assert report.verdict == "pass"
    assert "Differences within rounding to float64 were allowed." in report.notes


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda rng, size: np.zeros((size, 0)), "are empty"),
        (lambda rng: {"x": rng.random()}, "objects of type dict; return the numbers"),
        (lambda rng: 10**400, "too large for float64"),
    ],
)
def test_draws_that_cannot_be_compared_are_refused(draw, message):
    with pytest.raises(rh.HarnessError, match=message):
        rh.validate(draw, reference=draw, seed=1, draws=1024)


def test_nan_is_called_nan():
    broken = then(normals(3), lambda x: x * np.nan)
    assert "is NaN" in rh.validate(broken, reference=normals(3), seed=1).reason


def test_a_stray_draw_of_a_short_reference_masks_no_real_difference():
    ours, theirs = np.array([0, 500_000]), np.array([1, 95])
    found = greatest_difference(Tally.within(ours, 0, 10**6), Tally.within(theirs, 0, 100))
    assert found.index == 1
    assert found.p_value < 1e-20
