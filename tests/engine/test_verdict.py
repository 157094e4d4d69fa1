"""The course of a run, driven by tests whose p-values are scripted."""

import math

import numpy as np
import pytest

import rngharness as rh
from rngharness.engine.verdict import Judge
from tests.arrays import ArraySource, certify, sound

pytestmark = pytest.mark.usefixtures("scratch_registry")


def scripted(name, p_value, depth=0):
    """Register a test whose p-value is `p_value(values seen, how many instances came before)`."""
    made = []

    class Scripted(rh.Test):
        suite = "scripted"

        def __init__(self, stream):
            super().__init__(stream)
            self.n, self.turn = 0, len(made)
            made.append(self)

        def update(self, block):
            self.n += len(block)

        def measure(self):
            p = p_value(self.n, self.turn)
            yield rh.Skip("p", "needs more") if p is None else rh.Measurement("p", 0, p, self.n)

    Scripted.name, Scripted.depth = name, depth
    return rh.register_test(Scripted)


def run(size="256KiB", **options):
    return rh.certify("pcg64", seed=1, bytes=size, suite="scripted", **options)


@pytest.mark.parametrize("looks", [1, 2, 30, 500])
def test_all_statistics_and_looks_together_spend_no_more_than_alpha(looks):
    tests = {scripted(f"t{i}", None)(None): i + 1 for i in range(3)}
    judge, spent, tiny = Judge(0.05), 0.0, 1e-30
    for look in range(looks):
        measured = {
            test: [rh.Measurement(str(i), 0, tiny, 1, weight=i + 1) for i in range(count)]
            for test, count in tests.items()
        }
        judged = judge.judge(measured, final=look == looks - 1)
        spent += sum(tiny / item.result.adjusted_p for item in judged)
    assert spent == pytest.approx(1)


def test_trying_a_doubt_again_stays_within_alpha():
    """Integrate the chance of failure over both p-values, on a logarithmic grid."""
    test, alpha, chance = scripted("t", None)(None), 1e-6, 0.0
    edges = np.geomspace(1e-9, 1, 181)
    cells = list(zip(edges[1:], np.diff(edges), strict=True))
    for first, width in cells:
        judge = Judge(alpha)
        [judged] = judge.judge({test: [rh.Measurement("p", 0, first, 1)]}, final=True)
        if judged.result.status == "fail":
            chance += width
        elif judged.result.status == "suspect":
            again = [judge.settle(judged, test, rh.Measurement("p", 0, p, 1)) for p, _ in cells]
            failed = [
                w for a, (_, w) in zip(again, cells, strict=True) if a.result.status == "fail"
            ]
            chance += width * sum(failed)
    assert 0.8 * alpha < chance <= alpha


def test_a_run_stops_at_its_first_failure_unless_told_not_to():
    scripted("t", lambda n, _: 1e-30 if n == 2048 else 0.5)
    stopped, whole = run(), run(keep_going=True)
    assert (stopped.verdict, stopped.count) == ("fail", 2048)
    assert (whole.verdict, whole.bytes) == ("fail", 256 << 10)


@pytest.mark.parametrize(
    ("again", "verdict"), [(0.4, "pass"), (1e-5, "fail"), (5e-3, "inconclusive")]
)
def test_a_doubt_is_tried_again_on_fresh_data(again, verdict):
    scripted("t", lambda _, turn: again if turn else 2e-5)
    report = run()
    assert report.verdict == verdict
    assert "fresh data" in report.results[0].reason


def test_a_doubt_with_no_fresh_data_is_inconclusive():
    scripted("t", lambda *_: 2e-5)
    report = certify(sound(5000), "t")
    assert (report.verdict, report.results[0].status) == ("inconclusive", "suspect")


def test_a_run_that_judged_nothing_is_inconclusive():
    scripted("t", lambda *_: None)
    assert run().verdict == "inconclusive"


def test_a_handful_of_values_is_too_little_for_a_small_alpha():
    scripted("t", lambda *_: 0.5)
    assert certify(sound(10), "t").verdict == "inconclusive"
    assert certify(sound(10), "t", alpha=0.05).verdict == "pass"


def test_data_that_ends_before_the_amount_asked_is_inconclusive():
    scripted("t", lambda *_: 0.5)
    report = certify(sound(5000), "t", level="quick")
    assert report.verdict == "inconclusive"
    assert "ended after 5,000 values" in report.reason


def test_after_a_failure_deeper_tests_read_on_and_their_finding_comes_first():
    scripted("symptom", lambda *_: 0.0)
    scripted("cause", lambda n, _: 1e-20 if n >= 8192 else 1.0, depth=1)
    report = run()
    assert [finding.test for finding in report.findings] == ["cause", "symptom"]
    assert report.count == 1024


@pytest.mark.parametrize("p", [math.nan, -1.0, 1.5])
def test_an_impossible_p_value_is_an_error_not_a_pass(p):
    scripted("t", lambda *_: p)
    with pytest.raises(rh.HarnessError, match="the test t gave p"):
        run()


@pytest.mark.parametrize("threads", [1, 3])
def test_a_crash_in_a_plug_in_test_is_one_sentence(threads):
    scripted("t", lambda *_: 1 / 0)
    scripted("other", lambda *_: 0.5)
    with pytest.raises(rh.HarnessError, match="the test t raised ZeroDivisionError"):
        run(threads=threads)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_keeps_the_last_finished_look(threads):
    class Interrupting(ArraySource):
        def read(self, count):
            if self.position >= 4096:
                raise KeyboardInterrupt
            return super().read(count)

    with pytest.raises(KeyboardInterrupt) as raised:
        rh.certify(Interrupting(sound(10**4)), suite="classic", threads=threads)
    report = raised.value.report
    assert (report.verdict, report.count, report.interrupted) == ("inconclusive", 4096, True)
    assert {result.status for result in report.results} == {"pass", "skipped"}


def test_a_time_limit_ends_the_run_and_the_command_names_the_amount():
    scripted("t", lambda *_: 0.5)
    report = run(size=None, time=0.05)
    assert report.verdict == "pass"
    # A command line would not know the test that was registered here.
    assert f"rngharness.certify('pcg64', seed=1, bytes={report.bytes}, " in report.command


def test_a_slow_source_is_not_asked_for_more_than_the_time_allows(monkeypatch):
    class Slow(ArraySource):
        def read(self, count):
            clock.append(clock[-1] + count / 1000)
            return super().read(count)

    clock = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: clock[-1])
    scripted("t", lambda *_: 0.5)
    report = rh.certify(Slow(sound(10**5)), test="t", time=10, threads=1)
    assert report.count == pytest.approx(10_000, abs=2)


def test_the_thread_count_changes_no_result():
    one, many = (rh.certify("mrg32k3a", seed=5, bytes="12MiB", threads=n) for n in (1, 5))
    assert one.results == many.results
    assert one.figures == many.figures
