import numpy as np
import pytest
from scipy import stats

from rngharness.core.arrays import read_only
from rngharness.suites.empirical import gap16, mod3
from rngharness.suites.empirical.weights import WeightTable, weigh
from rngharness.suites.generator_toolkit.bit_counts import count_bits
from tests.arrays import certify, results_of, sound


def now_and_then(n, chance):
    return np.flatnonzero(np.random.default_rng(9).random(n) < chance)


@pytest.mark.parametrize("n", [0, 63, 512, 1000, 140_001])
@pytest.mark.parametrize("all_set", [False, True])
def test_bits_are_counted_by_position(n, all_set):
    words = sound(n, size=2**64) | np.uint64((2**64 - 1) * all_set)
    words.flags.writeable = False
    counts = np.zeros(64, np.int64)
    count_bits(words, counts)
    bits = np.unpackbits(words.view(np.uint8), bitorder="little").reshape(-1, 64)
    assert counts.tolist() == bits.sum(axis=0).tolist()


def test_weights_are_pearsons_test_against_the_binomial():
    values = sound(20_000)
    weights = np.array([int(value).bit_count() for value in values])
    result = results_of(values, "hamming_weights")["stretches of 32 bits"]
    binomial = stats.binom(32, 0.5)
    least = int(np.argmax(binomial.cdf(np.arange(33)) * len(values) >= 10))
    most = least + result.parameters["df"]
    counts = np.bincount(np.clip(weights, least, most))[least:]
    chances = np.diff(binomial.cdf(np.arange(least, most)), prepend=0, append=1)
    expected = stats.chisquare(counts, chances * len(values))
    assert (result.statistic, result.p_value) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("bits", [64, 512, 32768])
def test_the_cells_of_wide_weights_have_the_binomials_chances(bits):
    table = WeightTable(bits)
    table.add(np.random.default_rng(1).binomial(bits, 0.5, 10**6).astype(np.int32))
    assert table.measure("", 64).evidence > 1e-4


def test_words_that_avoid_extreme_weights_fail():
    values = sound(1 << 17)
    report = certify(values[np.abs(weigh(values) - 16) < 8], "hamming_weights")
    assert "of 32 bits set never occur" in report.reason


def test_weight_dependence_is_a_signed_sum_of_excesses():
    values = sound(3000)
    excess = np.bitwise_count(values).astype(int) - 16
    result = results_of(values, "hamming_dependence")["stretches of 32 bits"]
    heavy = np.concatenate([np.zeros(12, bool), excess > 0])
    signs = np.prod(
        [1 - 2 * heavy[12 - back : -back] for back in result.parameters["back"]], axis=0
    )
    assert result.statistic == pytest.approx((signs * excess).sum() / np.sqrt(3000 * 8))


def test_a_weight_that_follows_from_two_earlier_ones_is_found_with_their_places():
    values = sound(1 << 16)
    for i in now_and_then(len(values), 0.2):
        heavy = [int(values[i - back]).bit_count() > 16 for back in (0, 2, 7)]
        values[i] = ~values[i] if sum(heavy) % 2 else values[i]
    assert "the stretches 2, 7 before" in certify(values, "hamming_dependence").reason


def test_the_worst_bit_of_an_xor_is_counted_exactly():
    values = sound(1001)
    result = results_of(values, "xor_weights")["x[n] xor x[n-1] xor x[n-2], worst bit"]
    mixed = (values[2:] ^ values[1:-1] ^ values[:-2])[: result.n]
    rates = [(mixed >> bit & 1).mean() for bit in range(32)]
    assert abs(result.statistic - 0.5) == pytest.approx(max(abs(rate - 0.5) for rate in rates))


def test_one_round_of_hashing_a_counter_fails_on_xors():
    x = np.arange(1 << 20, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ x >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
    assert certify(x ^ x >> np.uint64(32), "xor_weights").findings[0].kind == "xor"


@pytest.mark.parametrize(
    ("first", "second", "lag", "where"),
    [(5, 40, 0, "the same one"), (63, 0, 1, "the one 1 later"), (17, 17, 2, "the one 2 later")],
)
def test_crosstalk_between_two_bits_is_named(first, second, lag, where):
    values = sound(1 << 15, size=2**64)
    for i in now_and_then(len(values) - lag, 0.15):
        copied = int(values[i]) >> first & 1
        values[i + lag] = int(values[i + lag]) & ~(1 << second) | copied << second
    assert f"bit {first} agrees with bit {second} of {where}" in certify(values, "bit_pairs").reason


@pytest.mark.parametrize("n", [3000, 200_000])
def test_the_chances_of_16_bit_gaps_equal_a_direct_sum(n):
    gaps = np.arange(1, n)
    expected = (n - gaps) * stats.geom.pmf(gaps, 2.0**-16) / n
    bins = np.searchsorted(gap16._LEAST_GAP, gaps, side="right") - 1
    direct = np.bincount(bins, expected, minlength=len(gap16._LEAST_GAP) - 1)
    assert gap16.gap_chances(n)[:-1] == pytest.approx(direct, rel=1e-6, abs=1e-13)


def test_16_bit_gaps_are_counted_as_a_dictionary_would():
    values = sound(30_000)
    result = results_of(values, "gap16")["all 16-bit pieces, worst distance"]
    low, high = result.parameters["worst_from"], result.parameters["worst_to"]
    last, count = {}, 0
    for place, piece in enumerate(values.view(np.uint16).tolist()):
        count += piece in last and low <= place - last[piece] <= high
        last[piece] = place
    assert result.statistic == count


def test_a_rare_echo_is_found_at_its_distance():
    values = sound(1 << 18)
    echoes = now_and_then(len(values), 5e-4)
    values[echoes] = values[echoes] & 0xFFFF | values[echoes - 23] & 0xFFFF0000
    texts = [finding.text for finding in certify(values, "gap16").findings]
    assert any("top 16 bits of values, equal ones 23 places apart" in text for text in texts)


def test_mod3_is_the_power_of_a_sum_of_cube_roots():
    values = sound(16_384)
    result = results_of(values, "mod3")["sums of three words"]
    residues = (values[8192:] % 3).astype(int)
    total = residues[128:][:4096].copy()
    for sign, lag in zip(result.parameters["signs"], result.parameters["lags"], strict=True):
        total += int(f"{sign}1") * residues[128 - lag :][:4096]
    power = abs(np.exp(2j * np.pi * total / 3).sum()) ** 2 / 4096
    assert result.statistic == pytest.approx(power, rel=1e-3)


def test_mod3_counts_each_window_of_nine_residues():
    values, table = read_only(sound(500)), np.zeros(3**9, np.int64)
    mod3._count_windows(values, table)
    windows = np.lib.stride_tricks.sliding_window_view((values % 3).astype(int), 9)
    assert np.array_equal(table, np.bincount(windows @ 3 ** np.arange(9)[::-1], minlength=3**9))


@pytest.mark.parametrize(("r", "s"), [(2, 5), (38, 127)])
def test_an_add_rotate_generator_fails_modulo_3(r, s):
    words = sound(s).tolist()
    while len(words) < 20_000:
        total = (words[-r] + words[-s]) % 2**32
        words.append(total >> 14 | total << 18 & 0xFFFFFFFF)
    assert (
        f"x[n] - x[n-{r}] - x[n-{s}] favours" in certify(np.array(words, np.uint32), "mod3").reason
    )


def test_neighbouring_64_bit_words_are_compared_though_read_as_32_bit_ones():
    words = sound(1 << 15, size=2**64)
    flips = sound(1 << 17, seed=2, size=2**64)
    # The halves of an XOR are each sound, but are heavy or light together.
    halves = np.bitwise_count(flips.view(np.uint32)).reshape(-1, 2).astype(int) - 16
    flips = flips[(halves.prod(axis=1) >= 0)][: len(words)]
    values = np.bitwise_xor.accumulate(flips).view(np.uint32)
    assert "x[n] xor x[n-1] of 64-bit words" in certify(values, "xor_weights").reason
