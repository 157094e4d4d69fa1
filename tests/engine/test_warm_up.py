"""Faults confined to the first values, and faults that only look so."""

import numpy as np
import pytest

import rngharness as rh
from benchmarks.flawed import FLAWED
from tests.arrays import ArraySource, certify, sound

COUNT = 1 << 18


def opening_with(first, rest=None):
    values = sound(COUNT) if rest is None else rest
    values[: len(first)] = first
    return values


def zeros(count):
    return np.zeros(count, np.uint32)


def kinds(report):
    return [finding.kind for finding in report.findings]


@pytest.mark.parametrize(
    "first",
    [
        zeros(5),
        zeros(5000),
        np.tile(sound(8, seed=3), 50),
        sound(260, seed=2) | 1,
        sound(20_000, seed=2) | 1,
        FLAWED["lcg69069"].make(1)(4096),
    ],
    ids=["few zeros", "many zeros", "repeats", "briefly stuck bit", "stuck bit", "lcg"],
)
def test_a_faulty_opening_is_blamed_and_bounded(first):
    report = certify(opening_with(first))
    assert (report.verdict, kinds(report)) == ("fail", ["start_up"])
    assert len(first) <= report.findings[0].values <= 8 * len(first)
    assert "seeding or warm-up" in report.reason


def test_a_twister_from_a_nearly_empty_state_needs_a_long_warm_up():
    twister = np.random.MT19937()
    key = zeros(624)
    key[5] = 1
    twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}
    report = certify(twister.random_raw(1 << 22).astype(np.uint32))
    assert kinds(report) == ["start_up", "linear"]
    # Panneton, L'Ecuyer and Matsumoto give 700,000 steps for the share of ones alone.
    assert 700_000 <= report.findings[0].values <= 1 << 21
    assert report.findings[1].degree == 19937


def test_the_cause_is_that_of_the_later_data():
    values = opening_with(FLAWED["lcg69069"].make(1)(2000), FLAWED["lfib607"].make(1)(COUNT))
    report = certify(values)
    assert kinds(report)[:2] == ["lagged", "start_up"]
    assert not {"lcg", "planes"} & set(kinds(report))


@pytest.mark.parametrize("period", [3000, 50_000])
@pytest.mark.parametrize("count", [8, 2000])
def test_a_cycle_through_a_faulty_opening_is_a_cycle(period, count):
    report = certify(np.resize(opening_with(zeros(count))[:period], COUNT))
    assert kinds(report)[0] == "cycle"
    # Where most of a cycle is zeros, a look may catch the stream stuck.
    assert report.findings[0].period == period or 2 * count > period
    assert "start_up" not in kinds(report)


@pytest.mark.parametrize("every", [5000, 100_000, 1_000_000])
def test_a_fault_that_comes_back_is_not_one_of_the_start(every):
    values = sound(1 << 22)
    values[np.arange(0, len(values) - 8, every)[:, None] + np.arange(8)] = 0
    report = certify(values)
    assert report.verdict == "fail"
    assert "start_up" not in kinds(report)


def test_a_glitch_after_a_clean_opening_is_not_blamed_on_the_seeding():
    values = sound(1 << 21)
    values[50_000:53_000] = 0
    report = certify(values)
    assert "start_up" not in kinds(report)
    assert any("did not show again" in note for note in report.notes)


@pytest.mark.parametrize("seed", range(4))
def test_a_faint_lasting_bias_is_not_one_of_the_start(seed):
    values = sound(1 << 20, seed)
    values[np.random.default_rng(seed + 9).random(len(values)) < 0.07] |= 1
    assert kinds(certify(values, "frequency"))[0] == "bit"


def test_a_short_file_allows_no_conclusion_but_names_no_false_cause():
    report = certify(opening_with(zeros(2000))[:8000])
    assert not {"start_up", "cycle"} & set(kinds(report))
    assert any("too few" in note for note in report.notes)


def test_unreadable_later_data_leaves_the_failure_standing():
    class Breaking(ArraySource):
        def read(self, count):
            if self.position:
                raise rh.HarnessError("line 1025 is no number")
            return super().read(count)

    report = rh.certify(Breaking(zeros(COUNT)))
    assert report.verdict == "fail"
    assert any("line 1025" in note for note in report.notes)


def test_threads_and_keep_going_change_nothing_and_a_timed_run_is_reproduced():
    values = opening_with(zeros(100))
    report = rh.certify(values, time="1h", threads=1)
    assert rh.certify(values, threads=3).findings == report.findings
    assert rh.certify(values, keep_going=True).findings[0].values == report.findings[0].values
    assert "bytes=" in report.command
    assert eval(report.command, {"rngharness": rh, "values": values}).findings == report.findings
