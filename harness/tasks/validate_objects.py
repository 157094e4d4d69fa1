"""Validate draws of any shape: against a distribution of objects, or against a reference."""

import hashlib
from contextlib import closing
from dataclasses import replace
from typing import Any

from rngharness.core.results.report import Report
from rngharness.engine.conclusion import conclude
from rngharness.engine.run import run_tests
from rngharness.inputs.kinds import OBJECTS, REFERENCE, VARIATES, Kind, registries_for
from rngharness.inputs.objects.feed import ObjectFeed
from rngharness.inputs.objects.opening import FIRST_LOOK
from rngharness.inputs.objects.reference_feed import ReferenceFeed
from rngharness.inputs.objects.rows import DataRows
from rngharness.inputs.options import Options
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import Subject, is_data, resolve
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.stats.objects.base import ObjectDistribution
from rngharness.tasks.selection import select_tests
from rngharness.tasks.settings import RunSettings
from rngharness.tasks.validation import details_of

# A level's number of draws is for draws of up to this many numbers; larger ones get fewer.
_FULL_SIZE = 100
# Draws that are objects cost more than numbers, so fewer are read to name the cause of a failure.
_DIAGNOSIS = 1 << 14


def judge_objects(source: DrawSource, dist: ObjectDistribution, settings: RunSettings) -> Report:
    with closing(source):
        source.shape = None
        makers = select_tests(OBJECTS, settings.suite, settings.test)
        count, sizing = _amount(source, dist.numbers, OBJECTS, settings)
        feed = ObjectFeed(source, dist, count)
        run = run_tests(feed, makers, replace(settings.plan(count), diagnosis=_DIAGNOSIS))
        report = conclude(run, "validate", {**source.describe(), "law": dist.name})
        return _completed(report, source, feed, [*sizing, *feed.notes()])


def resolve_reference(given: Any) -> Subject:
    """One of SciPy's distributions stands for its own sampler."""
    sampler = given.rvs if hasattr(given, "rvs") and not callable(given) else given
    return resolve(sampler, registries_for("validate"), files="first")


def judge_against(
    subject: Subject, reference: Subject, options: Options, settings: RunSettings
) -> Report:
    makers = select_tests(REFERENCE, settings.suite, settings.test)
    # The ways to read data are for whichever side is data, and all else is for the sampler.
    reading = options.reading if is_data(reference.target) else Reading()
    if is_data(reference.target) and not is_data(subject.target):
        options = replace(options, reading=Reading())
    with closing(REFERENCE.open(subject, options)) as source:
        seed = options.seed if source.seed is None else _independent_of(source.seed)
        with closing(REFERENCE.open(reference, Options(seed, reading))) as other:
            source.precision = options.precision or source.precision
            feed = ReferenceFeed(source, other, settings.asked(REFERENCE))
            kind = VARIATES if feed.numbers == 1 else REFERENCE
            count, sizing = _amount(source, feed.numbers, kind, settings)
            run = run_tests(feed, makers, replace(settings.plan(count), diagnosis=_DIAGNOSIS))
            described = {**source.describe(), "reference": other.name}
            if isinstance(source, DataRows) and source.seed is None:
                described["seed"] = other.seed
            theirs = [f"Of the reference: {note}" for note in other.notes()]
            report = conclude(run, "validate", described)
            return _completed(report, source, feed, [*sizing, *feed.notes(), *theirs])


def _independent_of(seed: int) -> int:
    """With the sampler's own seed, the reference could give the very same draws."""
    return 1 + int.from_bytes(hashlib.sha256(f"reference {seed}".encode()).digest()) % 2**30


def draws_for(count: int, numbers: int) -> int:
    """A level's `count`, for draws that hold so many numbers."""
    if numbers <= _FULL_SIZE:
        return count
    return max(int(float(f"{count * _FULL_SIZE / numbers:.2g}")), FIRST_LOOK)


def _amount(
    source: DrawSource, numbers: int, kind: Kind[Any], settings: RunSettings
) -> tuple[int | None, list[str]]:
    """How many draws to test, and a sentence if their size lessens that."""
    whole = isinstance(source, DataRows) and source.finite and not settings.level
    if settings.amount or whole:
        return settings.amount, []
    level = settings.level or "standard"
    count, notes = draws_for(kind.levels[level], numbers), []
    if numbers > _FULL_SIZE:
        notes.append(f"As a draw holds {numbers:,} numbers, the {level} level is {count:,} draws.")
    return count if settings.level else source.affordable(count), notes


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
