"""Certify a uniform generator, or data from one."""

import math
import time as clock
from contextlib import closing
from dataclasses import replace
from typing import Any

from rngharness.engine.conclusion import conclude, deliver
from rngharness.engine.feed import ValueFeed
from rngharness.engine.plan import Plan, Progress, check_level
from rngharness.engine.selection import Names, select_tests
from rngharness.engine.trial import run_trial
from rngharness.engine.verdict import DEFAULT_ALPHA
from rngharness.results.report import Report
from rngharness.sources.base import Reading
from rngharness.sources.resolve import open_source
from rngharness.units import parse_bytes, parse_seconds

LEVEL_BYTES = {"quick": 64 << 20, "standard": 1 << 30, "deep": 64 << 30}


def certify(
    source: Any,
    *,
    seed: int | None = None,
    level: str | None = None,
    bytes: int | str | None = None,
    time: float | str | None = None,
    alpha: float = DEFAULT_ALPHA,
    suite: Names = None,
    test: Names = None,
    keep_going: bool = False,
    threads: int | None = None,
    format: str | None = None,
    range: int | str | tuple[int, int] | None = None,
    column: int | str | None = None,
    progress: Progress | None = None,
) -> Report:
    """Judge whether `source` gives independent uniform values."""
    began = clock.perf_counter()
    makers = select_tests(["uniform"], suite, test)
    size = None if level is None else LEVEL_BYTES[check_level(level)]
    size = size if bytes is None else parse_bytes(bytes)
    seconds = None if time is None else parse_seconds(time)
    with closing(open_source(source, seed, Reading(format, range, column))) as opened:
        required = size is not None
        if size is None and seconds is None and not opened.finite:
            size = LEVEL_BYTES["standard"]
        count = None if size is None else int(size / opened.bytes_per_value)
        plan = Plan(count, required, alpha, seconds, keep_going, threads, progress)
        trial = run_trial(ValueFeed(opened), makers, plan)
        report = conclude(trial, "certify", opened.describe())
        notes = [*report.notes, *opened.notes()]
    return deliver(
        replace(
            report,
            bytes=math.ceil(trial.count * opened.bytes_per_value),
            notes=notes,
            seconds=clock.perf_counter() - began,
        )
    )
