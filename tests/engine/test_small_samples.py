"""Alpha holds over every outcome of a small sample, though the fill-in is fixed by the data."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from benchmarks.small_samples import discrete_draws, one_decimal, rounded_arrivals, whole_numbers
from rngharness.contracts.clock import Clock
from rngharness.contracts.fill_in import KeyEntropy
from rngharness.engine.noise_allowance import noise_allowance
from rngharness.inputs.arrivals.entropy import RoundedTimes
from rngharness.inputs.arrivals.feed import RunFeed
from rngharness.inputs.arrivals.recorded import RecordedRuns
from rngharness.inputs.options import Options
from rngharness.inputs.uniform.feed import ValueFeed
from rngharness.stats.precision import Precision
from rngharness.stats.rates import make_rate
from tests.arrays import ArraySource


@pytest.mark.parametrize(
    ("case", "length", "alpha"),
    [
        (whole_numbers(1, 6), 2, 0.05),
        (whole_numbers(0, 1), 7, 0.007),
        (whole_numbers(0, 2), 3, 0.2),
        (one_decimal(), 1, 0.05),
        (discrete_draws("a coin", stats.bernoulli(0.3)), 4, 0.2),
        (rounded_arrivals(0.5), 2, 0.05),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_the_outcomes_that_fail_are_within_alpha(case, length, alpha):
    assert case.chance_of_failure(length, alpha) <= alpha


def test_so_they_are_for_the_smallest_sample_whose_fill_in_is_judged():
    verdicts = [
        rh.certify(flips, range=2, alpha=0.5, test="ks", threads=1).verdict
        for flips in itertools.product((0, 1), repeat=9)
    ]
    assert 0 < verdicts.count("fail") <= len(verdicts) / 2


@pytest.mark.parametrize("outcomes", [2**9, 2**12, 2**20, 2**40])
def test_hardly_any_hash_could_take_the_failures_above_alpha(outcomes):
    share = noise_allowance(0.5, KeyEntropy(math.log2(outcomes))).share
    assert stats.binom.sf(outcomes / 2, outcomes, share / 2) < 1e-12


def test_a_large_sample_spends_all_of_alpha():
    assert noise_allowance(1e-12, KeyEntropy(1024)).share == 1


@pytest.mark.parametrize(
    ("pattern", "size", "enough"),
    [([1], 2, 23), ([0, 1], 2, 24), ([0], 6, 10), ([2], 6, 10), ([50], 100, 5)],
)
def test_a_plain_fault_fails_soon_and_from_then_on(pattern, size, enough):
    for length in [*range(enough, enough + 8), 63, 64]:
        assert rh.certify((pattern * length)[:length], range=size, threads=1).verdict == "fail"


def test_a_stuck_die_is_named_with_its_exact_probability():
    report = rh.certify([3] * 10, range=(1, 6))
    results = {result.label: result for result in report.results}
    assert report.reason == "The value 3 occurs 10 times in 10, which is too often."
    assert results["commonest value"].p_value == pytest.approx(6.0**-9)
    assert results["largest CDF error"].status == "skipped"
    assert "fill-in" in results["largest CDF error"].reason


def test_a_scrap_of_fresh_data_does_not_key_its_own_noise():
    def noise_after(first):
        feed = ValueFeed(ArraySource(np.array([*[first] * 1024, 3], np.uint32), 6))
        feed.read(0, 1024)
        return int(feed.read(0, 1024).lanes[0])

    assert noise_after(0) == noise_after(0) != noise_after(1)


def test_a_few_rounded_arrivals_that_all_coincide_still_fail():
    assert rh.validate_process([[7.0] * 15], rate=0.25, horizon=60).verdict == "fail"


@pytest.mark.parametrize("horizon", [0.3, 1, 60])
def test_many_arrivals_at_zero_fail(horizon):
    assert rh.validate_process([[0.0] * 100], rate=100 / horizon, horizon=horizon).verdict == "fail"


@pytest.mark.parametrize(
    ("lead", "widths"), [(0, [1, 1, 1]), (0.5, [0.5, 1, 1, 0.5]), (1, [1] * 3)]
)
def test_the_entropy_of_a_run_is_that_of_its_poisson_counts(lead, widths):
    rounded = RoundedTimes(make_rate(2.4, 3, None), Clock(Precision(0), lead))
    means, counts = 2.4 * np.array(widths), [4, 0, 1, 2][: len(widths)]
    entropy = rounded.entropy(np.repeat(np.arange(len(widths)) + (lead == 1), counts), runs=1)
    likeliest = stats.poisson.pmf(np.arange(20)[:, None], means).max(axis=0).prod()
    assert 2**-entropy.least == pytest.approx(likeliest)
    assert 2**-entropy.observed == pytest.approx(stats.poisson.pmf(counts, means).prod())


def test_sparse_rounded_times_are_keyed_by_enough_of_them():
    rng = np.random.default_rng(1)
    runs = [rng.uniform(0, 10, count).round() for count in rng.poisson(0.01, 10_000)]
    feed = RunFeed(RecordedRuns(runs, Options(rate=0.001, horizon=10)), len(runs))
    feed.read(0, feed.first_look)
    # The likeliest outcome is that there is no arrival at all.
    assert 64 <= feed.entropy.least <= 0.01 * feed.first_look / math.log(2)
