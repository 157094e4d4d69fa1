"""Judging draws of any shape: against a distribution of objects, or against a reference."""

from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

from rngharness.core.results.report import Report
from rngharness.engine.conclusion import conclude
from rngharness.engine.run import run_tests
from rngharness.inputs.kinds import OBJECTS, REFERENCE, VARIATES, Kind
from rngharness.inputs.objects.feed import ObjectFeed
from rngharness.inputs.objects.opening import FIRST_LOOK
from rngharness.inputs.objects.reference_feed import ReferenceFeed
from rngharness.inputs.objects.rows import DataRows
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.stats.objects.base import ObjectDistribution
from rngharness.tasks.details import details_of
from rngharness.tasks.judgement import Judgement, why_unrepeatable
from rngharness.tasks.request import Request
from rngharness.tasks.seeds import seed_of_reference
from rngharness.tasks.selection import select_tests
from rngharness.tasks.settings import RunSettings

# A level's number of draws is for draws of up to this many numbers; larger ones get fewer.
_FULL_SIZE = 100
# Draws that are objects cost more than numbers, so fewer are read to name the cause of a failure.
_DIAGNOSIS = 1 << 14


class _Amount(NamedTuple):
    draws: int | None
    # A sentence, if the size of a draw lessens their number.
    notes: list[str]
    # The keyword that fixes their number, if the clock decided it.
    settled: dict[str, int]


def judge_objects(request: Request, source: DrawSource, dist: ObjectDistribution) -> Judgement:
    settings = request.settings
    source.shape, source.due_shape = None, dist.shape
    makers = select_tests(OBJECTS, settings.suite, settings.test)
    amount = _amount(source, dist.numbers, OBJECTS, settings)
    feed = ObjectFeed(source, dist, amount.draws)
    run = run_tests(feed, makers, replace(settings.plan(amount.draws), diagnosis=_DIAGNOSIS))
    report = conclude(run, "validate", {**source.describe(), "law": dist.name})
    report = _completed(report, source, feed, [*amount.notes, *feed.notes()])
    return Judgement(request, report, amount.settled)


def judge_against(request: Request) -> Judgement:
    settings, options, reference = request.settings, request.options, request.null.reference_subject
    assert reference is not None
    makers = select_tests(REFERENCE, settings.suite, settings.test)
    with closing(request.open()) as source:
        seed = options.seed if source.seed is None else seed_of_reference(source.seed)
        with closing(request.open_reference(seed)) as other:
            feed = ReferenceFeed(source, other, settings.asked(REFERENCE))
            kind = VARIATES if feed.numbers == 1 else REFERENCE
            amount = _amount(source, feed.numbers, kind, settings)
            plan = replace(settings.plan(amount.draws), diagnosis=_DIAGNOSIS)
            run = run_tests(feed, makers, plan)
            described = {**source.describe(), "reference": other.name}
            if isinstance(source, DataRows) and source.seed is None:
                described["seed"] = other.seed
            theirs = [f"Of the reference: {note}" for note in other.notes()]
            report = conclude(run, "validate", described)
            report = _completed(report, source, feed, [*amount.notes, *feed.notes(), *theirs])
    # The reference's seed can be had again only from the one that is reported.
    recoverable = None if described["seed"] is None else other.seed
    obstacle = why_unrepeatable(request.subject, source.seed, options.generator)
    obstacle = obstacle or why_unrepeatable(reference, recoverable)
    return Judgement(request, report, amount.settled, obstacle)


def draws_for(count: int, numbers: int) -> int:
    """A level's `count`, for draws that hold so many numbers."""
    if numbers <= _FULL_SIZE:
        return count
    return max(int(float(f"{count * _FULL_SIZE / numbers:.2g}")), FIRST_LOOK)


def _amount(source: DrawSource, numbers: int, kind: Kind[Any], settings: RunSettings) -> _Amount:
    whole = isinstance(source, DataRows) and source.finite and not settings.level
    if settings.amount or whole:
        return _Amount(settings.amount, [], {})
    level = settings.level or "standard"
    count, notes = draws_for(kind.levels[level], numbers), []
    if numbers > _FULL_SIZE:
        notes.append(f"As a draw holds {numbers:,} numbers, the {level} level is {count:,} draws.")
    affordable = count if settings.level else source.affordable(count)
    return _Amount(affordable, notes, {"draws": affordable} if affordable < count else {})


def _completed(
    report: Report, source: DrawSource, feed: ObjectFeed | ReferenceFeed, notes: list[str]
) -> Report:
    fingerprint = None if source.seed is None else feed.fingerprint
    titles = [figure.title for figure in report.figures]
    return replace(
        report,
        bytes=report.count * feed.bytes_per_draw,
        figures=[f for i, f in enumerate(report.figures) if f.title not in titles[:i]],
        notes=[*report.notes, *notes, *source.notes()],
        details={**report.details, **details_of(source.usage(), fingerprint)},
    )
