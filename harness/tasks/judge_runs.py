"""Judging the runs of a Poisson process against its rate."""

import math
from dataclasses import replace

from rngharness.engine.conclusion import conclude
from rngharness.engine.run import run_tests
from rngharness.inputs.arrivals.feed import RunFeed
from rngharness.inputs.arrivals.run_sources import RunSource
from rngharness.inputs.kinds import PROCESS
from rngharness.tasks.details import details_of
from rngharness.tasks.judgement import Judgement
from rngharness.tasks.request import Request
from rngharness.tasks.selection import select_tests
from rngharness.tasks.settings import RunSettings

# Against a level, a run counts as at least this many arrivals, for each is a call of its own.
_LEAST_PER_RUN = 20


def judge_runs(request: Request) -> Judgement:
    source, settings = request.open(), request.settings
    makers = select_tests(PROCESS, settings.suite, settings.test)
    feed = RunFeed(source, _runs_wanted(source, settings))
    run = run_tests(feed, makers, settings.plan(feed.count))
    report = conclude(run, "validate", {**source.subject, "horizon": source.null.rate.horizon})
    fingerprint = None if source.subject["seed"] is None else feed.fingerprint
    details = details_of(source.usage(), fingerprint)
    report = replace(
        report,
        bytes=8 * feed.arrivals,
        notes=[*report.notes, *source.notes],
        details={**report.details, **details, "runs": feed.runs, "arrivals": feed.arrivals},
    )
    return Judgement(request, report)


def _runs_wanted(source: RunSource, settings: RunSettings) -> int:
    mean = source.null.mean_count
    if source.available is not None and settings.asked(PROCESS) is None:
        return source.available
    if settings.amount is not None:
        return math.ceil(settings.amount / (mean or 1.0))
    return math.ceil(PROCESS.levels[settings.level or "standard"] / max(mean, _LEAST_PER_RUN))
