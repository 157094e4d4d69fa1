import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rngharness as rh
from rngharness.suites.classic import cycles
from tests.arrays import certify, sound


def rho(tail, period, n, size=2**32, seed=1):
    """`tail` values and then a cycle; the tail's last differs from the cycle's last."""
    values = sound(tail + period, seed, size)
    if tail and values[tail - 1] == values[-1]:
        values[tail - 1] = (int(values[-1]) + 1) % size
    return np.concatenate([values[:tail], np.resize(values[tail:], n - tail)])


def cycle_in(values, size=2**32, **options):
    findings = certify(values, "period", size, **options).findings
    return dict(findings[0].facts) if findings else None


def cycle_of_states(a, c, m, x):
    seen = {}
    while (x := (a * x + c) % m) not in seen:
        seen[x] = len(seen)
    return {"period": len(seen) - seen[x], "tail": seen[x]}


@given(st.integers(2, 3000), st.data())
def test_the_cycle_of_any_small_lcg_is_that_of_its_states(m, data):
    a, c, x = (data.draw(st.integers(0, m - 1)) for _ in range(3))
    expected, values = cycle_of_states(a, c, m, x), []
    for _ in range(3 * m + 200):
        values.append(x := (a * x + c) % m)
    assert cycle_in(np.array(values), m) == expected


@pytest.mark.parametrize("size", [2, 6, 2**32, 2**64])
@pytest.mark.parametrize(("tail", "period"), [(0, 1000), (777, 1024), (5000, 131), (3, 20_011)])
def test_length_and_tail_are_exact(tail, period, size):
    values = rho(tail, period, 1 << 16, size)
    assert cycle_in(values, size) == {"period": period, "tail": tail}


@pytest.mark.parametrize("size", [2, 2**32])
@pytest.mark.parametrize(
    ("tail", "period"), [(0, 4095), (0, 16_383), (1234, 9001), (4000, 30_000), (20_000, 77)]
)
def test_they_stay_exact_when_most_of_the_data_is_not_kept(tail, period, size, monkeypatch):
    monkeypatch.setattr(cycles, "HEAD", 4096)
    monkeypatch.setattr("rngharness.inputs.uniform.feed._BLOCK_BYTES", 4096)
    found = cycle_in(rho(tail, period, 1 << 18, size), size)
    assert found == {"period": period, "tail": tail}


def test_a_long_tail_into_a_long_cycle_is_bracketed(monkeypatch):
    monkeypatch.setattr(cycles, "HEAD", 4096)
    monkeypatch.setattr("rngharness.inputs.uniform.feed._BLOCK_BYTES", 4096)
    found = cycle_in(rho(20_000, 30_001, 1 << 18))
    low, high = found["tail_between"]
    assert found["period"] == 30_001
    assert low <= 20_000 <= high < low + 1024


def test_a_period_beyond_the_kept_values_at_full_size():
    report = rh.certify("visual_basic", seed=1, test="period", bytes="256MiB")
    assert dict(report.findings[0].facts) == {"period": 2**24, "tail": 0}


def test_a_file_played_twice_is_a_cycle():
    assert cycle_in(np.tile(sound(3000), 2)) == {"period": 3000, "tail": 0}


def test_a_cycle_with_a_repeat_inside_has_its_whole_length():
    part = sound(100)
    turn = np.concatenate([part, part, sound(57, seed=2)])
    assert cycle_in(np.tile(turn, 30)) == {"period": 257, "tail": 0}


@pytest.mark.parametrize("size", [2, 6, 100, 2**16])
def test_repeated_values_are_no_cycle(size):
    assert cycle_in(sound(200_000, size=size), size) is None


@pytest.mark.parametrize("buffer", [256, 1000, 4096])
def test_buffers_delivered_twice_are_no_cycle(buffer):
    assert cycle_in(np.repeat(sound(32 * buffer).reshape(32, -1), 2, axis=0).ravel()) is None


def test_the_cycle_is_named_first_although_other_tests_fail_sooner():
    report = certify(rho(100, 50_000, 1 << 20))
    assert report.reason == "The stream repeats with period 50,000, after a tail of 100 values."
