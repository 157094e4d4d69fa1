"""After an early failure: does the fault persist, or is it confined to the first observations?

The verdict is already "fail", so nothing here spends alpha. It changes only what is said.
"""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import product
from math import inf

from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.errors import HarnessError
from rngharness.core.results.environment import usable_cores
from rngharness.core.results.model import Finding
from rngharness.core.units import power_of_two_at_most
from rngharness.engine.data_pass import DataPass, limit_of
from rngharness.engine.plan import ReplayableFeed
from rngharness.engine.run import DIAGNOSIS_SECONDS, Run, run_tests
from rngharness.engine.verdict import AnyTest, Judge, Judged, TestMaker

# A failure is early up to this many observations.
_EARLY = 1 << 18
# Where later data begins, and where instead if the fault is fading but not yet gone.
_SKIPPED = 1 << 20
_SKIPPED_IF_FADING = 1 << 21
_FURTHEST = 1 << 24
# How many observations a feed must keep.
KEPT = 1 << 22
# On this many times the data that showed it, a persistent fault is four times as many sigmas out.
_MARGIN = 16
# So weak a sign, in a statistic that failed, still counts as the fault.
_TRACE = 0.01
_LEAST_BOUND = 16
# Recurrences of a brief fault are sought in windows of this length, which hardly dilute it.
_WINDOW = 1 << 14
# A stream that repeats itself may well bring its opening round again.
_RECURRING = ("cycle", "repeated_block")

# By test, the statistics that failed or were caveats.
_Failures = dict[str, list[Judged]]


def examine_start(run: Run, feed: ReplayableFeed, makers: Mapping[str, TestMaker]) -> None:
    """Check an early failure against later data, and amend what `run` says of it."""
    failures = run.with_status("fail")
    # At a large alpha, a failure that does not come again may be mere chance.
    is_sure = any((item.result.adjusted_p or 0) <= DEFAULT_ALPHA for item in failures)
    if run.interrupted or not is_sure or min(run.failed_at.values(), default=inf) > _EARLY:
        return
    try:
        _Examination(run, feed, makers).carry_out()
    except KeyboardInterrupt:
        run.interrupted = True
    except HarnessError as error:
        run.notes.append(f"Whether the fault persists could not be checked: {error}")
    run.extra_count = max(run.extra_count, feed.position - run.count)


class _Examination:
    def __init__(self, run: Run, feed: ReplayableFeed, makers: Mapping[str, TestMaker]) -> None:
        self._run = run
        self._feed = feed
        self._makers = makers
        self._before = _by_test(run.with_status("fail"))
        self._first = min(run.failed_at.values())
        # Later data lies between these two.
        self._skipped = _SKIPPED
        self._end = run.count if run.finished else int(min(limit_of(run.plan.count), _FURTHEST))
        # How much of it the tests that did not fail again have seen.
        self._later_count = 0

    def carry_out(self) -> None:
        self._read_opening()
        suspects = [name for name, count in self._run.failed_at.items() if count <= _SKIPPED]
        again = self._retest(suspects, _SKIPPED)
        if not self._later_count or all(self._agrees(name, again) for name in suspects):
            return
        if again.keys() < set(suspects) and any(map(_is_harmful, _each(again))):
            again = self._retest(suspects, _SKIPPED_IF_FADING)
        if again.keys() < set(suspects):
            again |= self._test_afresh()
        self._conclude([name for name in suspects if name not in again], again)

    def _conclude(self, unseen: list[str], again: _Failures) -> None:
        run = self._run
        gone = [name for name in unseen if self._had(_MARGIN, name)]
        if gone and not _may_be_the_same(again) and not self._began_later(gone):
            extent = self._extent(gone)
            if self._recurs(gone, extent):
                run.notes.append("The fault at the start comes again later, in short stretches.")
            else:
                run.warm_up = self._finding(gone, extent, bool(again))
        elif not again:
            run.notes.append(
                f"The fault did not show again in {self._later_count:,} later {run.feed.unit}"
                f"{'' if gone else ', which are too few to show that it has passed'}."
            )
        # A rule that held throughout would be found again from as much data as before.
        untrue = [name for name in unseen if self._had(2, name)]
        if not run.warm_up:
            untrue = [name for name in untrue if _states_a_rule(self._before[name][0])]
        # A failure must keep some finding.
        if run.warm_up or self._before.keys() - {*untrue, *again} or _has_failure(again):
            self._amend(again, untrue)

    def _had(self, times: int, name: str) -> bool:
        """Whether the later data was so many times what the test first needed."""
        return self._later_count >= times * self._run.failed_at[name]

    def _read_opening(self) -> None:
        """Read what is to be skipped. A slow source is taken no further than patience allows."""
        run, start = self._run, self._feed.position
        wanted = min(_SKIPPED, self._end) - start
        if wanted > 0 and not run.ran_out_of_patience:
            reader = DataPass(self._feed.since(start), 1, lambda position: None)
            for _ in reader.looks([], wanted, lambda: DIAGNOSIS_SECONDS - reader.reading_seconds):
                pass
        if run.ran_out_of_patience or self._feed.position < min(_SKIPPED, self._end):
            self._end = self._feed.position
        elif run.plan.seconds is not None:
            per_second = (run.count + run.extra_count) / max(run.reading_seconds, 1e-9)
            self._end = int(min(self._end, self._feed.position + per_second * run.seconds_left()))
        run.reach = max(run.reach, self._end)

    def _retest(self, names: list[str], skipped: int) -> _Failures:
        """The failures of new instances of those tests, on the later data that is kept."""
        while True:
            if self._feed.ended:
                self._end = min(self._end, self._feed.position)
            # Of little data, the first half at most is skipped.
            half = power_of_two_at_most(self._end) // 2
            self._skipped = min(skipped, max(half, self._first))
            length = min(self._end, KEPT) - self._skipped
            if length < self._first:
                self._later_count = 0
                return {}
            again = self._until_repeated(names, length)
            if not self._feed.ended or self._end <= self._feed.position:
                return again

    def _until_repeated(self, names: list[str], length: int) -> _Failures:
        """A test stops once it has found its fault again, which for a plain one is at once."""
        plan = self._run.plan
        tests, data_pass = self._start_afresh(names, self._skipped, plan.threads or usable_cores())
        judge = Judge(plan.alpha, plan.assess, plan.tolerant)
        again: _Failures = {}
        last = False
        while tests and not last:
            with closing(data_pass.looks(tests, length)) as looks:
                look, last = next(looks)
            again |= _by_test(judge.judge(look, final=last))
            tests = [test for test in tests if not self._agrees(test.name, again)]
        self._later_count = data_pass.position
        return again

    def _agrees(self, name: str, again: _Failures) -> bool:
        pairs = product(self._before.get(name, ()), again.get(name, ()))
        return any(_tell_of_one_fault(old, new) for old, new in pairs)

    def _test_afresh(self) -> _Failures:
        """Every test on the later data, where the fault may take longer or another form."""
        length = self._end - self._skipped
        plan = replace(self._run.plan, count=length, seconds=None, keep_going=False, progress=None)
        later = run_tests(self._feed.since(self._skipped), self._makers, plan)
        if later.interrupted:
            raise KeyboardInterrupt
        self._later_count = max(self._later_count, later.count)
        return _by_test(later.judged.values())

    def _began_later(self, names: list[str]) -> bool:
        """Whether the failure came out of the blue, after a long and clean opening."""
        half = self._first // 2
        return (
            half >= 4 * self._run.feed.first_look
            and not self._shows(names, 0, half, half)
            and self._shows(names, half, half, 0)
        )

    def _extent(self, names: list[str]) -> int:
        """A bound on the faulty opening: where no trace of it is left, and a margin."""
        start, near = _LEAST_BOUND // 4, max(self._run.failed_at[name] for name in names)
        while start < self._skipped and self._shows(names, start, self._skipped, near):
            start *= 2
        # What is left unseen is less than it took to fail, and about as much as was taken away.
        return min(start + min(3 * start, self._first), self._skipped)

    def _recurs(self, names: list[str], extent: int) -> bool:
        """Whether a brief fault comes back now and then, which a long run dilutes or skips."""
        window = max(_WINDOW, self._first)
        by_need = sorted(names, key=self._run.failed_at.__getitem__)
        keenest = next(([name] for name in by_need if self._fails([name], 0, window)), [])
        starts = range(extent, min(self._end, KEPT), window) if keenest else ()
        return extent < window and any(self._fails(keenest, start, window) for start in starts)

    def _fails(self, names: list[str], start: int, length: int) -> bool:
        """Whether the tests fail at a single look."""
        tests, data_pass = self._start_afresh(names, start, 1, first_look=length)
        ((look, _),) = data_pass.looks(tests, min(length, self._end - start))
        return bool(_by_test(Judge(DEFAULT_ALPHA).judge(look, final=True)))

    def _shows(self, names: list[str], start: int, length: int, near: int) -> bool:
        """Whether the tests fail from `start` on, or leave a trace within `near` observations."""
        failed = {item.key for name in names for item in self._before[name]}
        tests, data_pass = self._start_afresh(names, start, 1)
        judge = Judge(DEFAULT_ALPHA)
        with closing(data_pass.looks(tests, min(length, self._end - start))) as looks:
            for look, _ in looks:
                judged = judge.judge(look, final=False)
                signs = [item.result.evidence for item in judged if item.key in failed]
                has_trace = any(p is not None and p * len(failed) <= _TRACE for p in signs)
                if _by_test(judged) or (has_trace and data_pass.position <= near):
                    return True
        return False

    def _start_afresh(
        self, names: list[str], start: int, threads: int, first_look: int = 0
    ) -> tuple[list[AnyTest], DataPass]:
        feed = self._feed.since(start)
        feed.first_look = max(feed.first_look, first_look)
        tests = [self._makers[name](feed.stream) for name in names]
        return tests, DataPass(feed, threads, lambda position: None)

    def _finding(self, names: list[str], extent: int, has_others: bool) -> Finding:
        unit = self._run.feed.unit
        text = (
            f"The seeding or warm-up is at fault: the flaw lies within about the first {extent:,} "
            f"{unit}, and does not show in {self._later_count:,} later ones"
            f"{', which have a different flaw' if has_others else ''}."
        )
        harm = (
            "This harms short runs, and work that seeds many streams. Mend the seeding, or discard "
            f"that many {unit} after it."
        )
        names = sorted(names, key=self._run.failed_at.__getitem__)
        return Finding("start_up", text, {"values": extent, "tests": names}, harm, names[0], True)

    def _amend(self, again: _Failures, untrue: list[str]) -> None:
        """Keep every failed result, but only the findings that hold of later data too."""
        run, unit = self._run, self._run.feed.unit
        news = [name for name in again if not self._agrees(name, again)]
        for item in run.with_status("fail"):
            if item.result.test in (*untrue, *news):
                result = replace(item.result, reason=f"not so in later {unit}")
                run.judged[item.key] = replace(item, result=result, finding=None)
        place = f"after the first {self._skipped:,} {unit}"
        for item in (item for name in news for item in again[name]):
            assert item.finding is not None
            text = f"{place.capitalize()}: {item.finding.text}"
            facts = {**item.finding.facts, "after": self._skipped}
            finding = replace(item.finding, text=text, facts=facts)
            result = replace(item.result, label=f"{item.result.label}, {place}")
            run.judged[result.test, result.label] = replace(item, result=result, finding=finding)


def _by_test(judged: Iterable[Judged]) -> _Failures:
    failures: _Failures = {}
    for item in judged:
        if item.result.status in ("fail", "caveat"):
            failures.setdefault(item.result.test, []).append(item)
    return failures


def _each(failures: _Failures) -> list[Judged]:
    return [item for items in failures.values() for item in items]


def _has_failure(failures: _Failures) -> bool:
    return any(item.result.status == "fail" for item in _each(failures))


def _is_harmful(item: Judged) -> bool:
    return item.finding is not None and item.finding.harms_simulation is not False


def _states_a_rule(item: Judged) -> bool:
    """A symptom or an event stays true of the data in which it was seen."""
    return item.depth > 0 and item.finding is not None and item.finding.kind != "repeated_block"


def _may_be_the_same(later: _Failures) -> bool:
    """Whether what fails in later data could be the fault of the opening, seen in another way."""
    harmful = [item for item in _each(later) if _is_harmful(item)]
    repeats = any(item.finding and item.finding.kind in _RECURRING for item in harmful)
    return repeats or (bool(harmful) and not any(item.depth for item in harmful))


def _tell_of_one_fault(old: Judged, new: Judged) -> bool:
    """A cause's first fact, if a whole number, identifies it: a period, a degree, a multiplier."""
    assert old.finding is not None
    assert new.finding is not None
    if not old.depth:
        return True
    before, now = (next(iter(one.facts.values()), None) for one in (old.finding, new.finding))
    return old.finding.kind == new.finding.kind and (not isinstance(before, int) or before == now)
