"""The course of one run: look until a failure or the end, then name the cause or settle doubts."""

import time
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field

from rngharness.core.results.environment import usable_cores
from rngharness.core.results.model import Finding, Measurement
from rngharness.engine.data_pass import DataPass, limit_of
from rngharness.engine.noise_allowance import noise_allowance
from rngharness.engine.p_value_plot import Snapshot
from rngharness.engine.plan import Feed, KeyedFeed, Plan
from rngharness.engine.verdict import AnyTest, Judge, Judged, TestMaker

# After a failure, tests that name causes read on to this multiple of the observations read, or
# further, unless the source is so slow that it would take this many seconds.
_DIAGNOSIS_FACTOR = 4
DIAGNOSIS_SECONDS = 5.0
_REPLACED_BY = {"fail": ["fail"], "caveat": ["caveat", "suspect", "fail"]}


@dataclass
class Run:
    """All that a run found. `run_tests` makes one; `conclusion` puts it into words."""

    feed: Feed
    plan: Plan
    tests: list[AnyTest]
    judge: Judge
    judged: dict[tuple[str, str], Judged] = field(default_factory=dict)
    # Observations behind the verdict, and those read after it for a cause or a second try.
    count: int = 0
    extra_count: int = 0
    snapshots: list[Snapshot] = field(default_factory=list)
    # Whether the data ran out, and whether the run reached its last look.
    ended: bool = False
    finished: bool = False
    interrupted: bool = False
    # After how many observations each test first failed.
    failed_at: dict[str, int] = field(default_factory=dict)
    # How far a failed run would read on: a plan for as much, or more, gives the same report.
    reach: int = 0
    # The time spent waiting for the subject, and whether that cut the search for a cause short.
    reading_seconds: float = 0.0
    ran_out_of_patience: bool = False
    began: float = field(default_factory=lambda: time.monotonic())
    # What `examine_start` has to add.
    warm_up: Finding | None = None
    notes: list[str] = field(default_factory=list)

    def seconds_left(self) -> float:
        return self.began + limit_of(self.plan.seconds) - time.monotonic()

    def with_status(self, status: str) -> list[Judged]:
        return [item for item in self.judged.values() if item.result.status == status]


def run_tests(feed: Feed, makers: Mapping[str, TestMaker], plan: Plan) -> Run:
    """Run the tests. Ctrl-C gives the run as it stood at the last finished look."""
    judge = Judge(plan.alpha, plan.assess, plan.tolerant)
    run = Run(feed, plan, [make(feed.stream) for make in makers.values()], judge)
    try:
        data_pass = _new_pass(run, plan.count or plan.expected)
        _look_until_decided(run, data_pass)
        if run.with_status("fail"):
            if not run.finished:
                _seek_cause(run, data_pass)
        elif run.with_status("suspect") and not run.ended:
            _settle_doubts(run, makers)
    except KeyboardInterrupt:
        run.interrupted = True
    return run


def _new_pass(run: Run, total: int | None) -> DataPass:
    def on_read(position: int) -> None:
        if run.plan.progress:
            run.plan.progress(position, total, run.feed.unit)

    return DataPass(run.feed, run.plan.threads or usable_cores(), on_read)


def _look_until_decided(run: Run, data_pass: DataPass) -> None:
    plan = run.plan
    looks = data_pass.looks(run.tests, limit_of(plan.count), run.seconds_left)
    with closing(looks):
        for look, last in looks:
            if isinstance(run.feed, KeyedFeed):
                run.judge.noise = noise_allowance(plan.alpha, run.feed.entropy)
            judged = run.judge.judge(look, final=last)
            _record(run, judged, data_pass)
            run.count, run.ended, run.finished = data_pass.position, data_pass.ended, last
            threshold = plan.alpha * run.judge.test_share
            run.snapshots.append(Snapshot.of(data_pass.position, threshold, judged))
            if not plan.keep_going and run.with_status("fail"):
                return


def _record(run: Run, judged: list[Judged], data_pass: DataPass) -> None:
    """Replace the results of the tests that looked. A failure or a caveat is never undone."""
    latest = {item.key: item for item in judged}
    looked = {test for test, _ in latest}
    for key, earlier in run.judged.items():
        now = latest[key].result.status if key in latest else "skipped"
        if key[0] not in looked or now not in _REPLACED_BY.get(earlier.result.status, [now]):
            latest[key] = earlier
    order = {test.name: index for index, test in enumerate(run.tests)}
    run.judged = dict(sorted(latest.items(), key=lambda entry: order[entry[0][0]]))
    run.reading_seconds = data_pass.reading_seconds
    for item in run.with_status("fail"):
        run.failed_at.setdefault(item.result.test, data_pass.position)


def _seek_cause(run: Run, data_pass: DataPass) -> None:
    """Read a little further with the tests that could say more than those that failed."""
    wanted = max(run.plan.diagnosis, _DIAGNOSIS_FACTOR * run.count)
    limit = min(wanted, limit_of(run.plan.count))
    run.reach = int(limit)
    patience = data_pass.reading_seconds + DIAGNOSIS_SECONDS
    last = False
    while not last:
        depth = max(item.depth for item in run.with_status("fail"))
        deeper = [test for test in run.tests if test.depth > depth]
        if not deeper:
            return
        with closing(
            data_pass.looks(deeper, limit, lambda: patience - data_pass.reading_seconds)
        ) as looks:
            look, last = next(looks)
        _record(run, run.judge.judge(look, final=False), data_pass)
        run.extra_count = data_pass.position - run.count
        run.ran_out_of_patience = last and not data_pass.ended and data_pass.position < limit


def _settle_doubts(run: Run, makers: Mapping[str, TestMaker]) -> None:
    """Give new instances of the doubted tests as much fresh data again."""
    doubted = {item.key: item for item in run.with_status("suspect")}
    tests = [makers[name](run.feed.stream) for name in sorted({name for name, _ in doubted})]
    data_pass = _new_pass(run, run.count)
    *_, (look, _) = data_pass.looks(tests, run.count)
    run.extra_count = data_pass.position
    for test, items in look.items():
        for fresh in items:
            key = (test.name, fresh.label)
            if key in doubted and isinstance(fresh, Measurement):
                settled = run.judge.settle(doubted[key], test, fresh)
                # A scrap of fresh data may convict, but it is too weak to acquit.
                if settled.result.status != "pass" or 2 * data_pass.position >= run.count:
                    run.judged[key] = settled
