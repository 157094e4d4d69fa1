"""Judging a uniform generator, or data from one."""

import math
from contextlib import closing
from dataclasses import replace
from time import perf_counter
from typing import Any

from rngharness.core.checks import require
from rngharness.core.results.model import Finding, Result
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import deliver
from rngharness.core.units import format_bytes
from rngharness.engine.conclusion import conclude
from rngharness.engine.plan import Plan
from rngharness.engine.run import Run, run_tests
from rngharness.engine.warm_up import KEPT, examine_start
from rngharness.inputs.kinds import UNIFORM
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.data import DataSource
from rngharness.inputs.uniform.feed import ValueFeed
from rngharness.tasks.inspect import theory_of
from rngharness.tasks.judgement import Judgement
from rngharness.tasks.purpose import assess, tolerating
from rngharness.tasks.request import Request
from rngharness.tasks.selection import select_tests
from rngharness.tasks.settings import RunSettings

_NO_PROOF = (
    "A pass is no proof of cryptographic strength: a generator can pass and still be predictable."
)
_ONLY_PREDICTABLE = (
    "What was found only makes the values predictable. With --purpose simulation it is a caveat, "
    "and the run goes on to look for flaws that can harm a simulation."
)


def judge_generator(request: Request) -> Report:
    began, settings = perf_counter(), request.settings
    tolerant = settings.purpose == "simulation"
    makers = select_tests(request.kind, settings.suite, settings.test)
    makers = tolerating(makers) if tolerant else makers
    with closing(request.open()) as opened:
        theory = theory_of(opened.generator)
        feed = ValueFeed(opened, KEPT)
        plan = replace(_plan(settings, opened), assess=assess, tolerant=tolerant)
        run = run_tests(feed, makers, plan)
        # Parallel streams have tests of their own for how they start.
        if not request.options.parallel:
            examine_start(run, feed, makers)
        report = conclude(run, "certify", opened.describe())
        if fault := opened.fault():
            report = _failed_by(fault, report)
        notes = [*opened.notes(), *report.notes, *_closing_notes(report, run, opened)]

    tested = math.ceil(run.count * opened.bytes_per_value)
    # A generator object at the start of its stream has a spec that stands for it.
    named = opened.word and request.subject.origin != "file"
    settled: dict[str, Any] = {"subject": opened.word} if named else {}
    if settings.time is not None:
        # The clock cannot be reproduced, but the amount that it allowed can.
        allowed = math.ceil(max(run.count, run.reach) * opened.bytes_per_value)
        settled |= {"time": None, "level": None, "bytes": max(allowed, 1)}
    fingerprint = None if report.subject.get("seed") is None else feed.fingerprint
    details = {**report.details, "fingerprint": fingerprint, "purpose": settings.purpose}
    if theory:
        notes += theory.notes
        details |= theory.details
        report = replace(report, tables=[*report.tables, *theory.tables])
    report = replace(report, bytes=tested, notes=notes, details=details)
    report = Judgement(request, report, settled).finished()
    return deliver(replace(report, seconds=perf_counter() - began))


def _failed_by(fault: Finding, report: Report) -> Report:
    result = Result("same_seed", "streams", "a seed repeats", "fail", p_value=0.0, adjusted_p=0.0)
    return replace(
        report,
        verdict="fail",
        reason=fault.text,
        suites={**report.suites, result.suite: "fail"},
        results=[*report.results, result],
        findings=[replace(fault, test=result.test), *report.findings],
        # Those of a pass say what it rules out.
        notes=report.notes if report.verdict == "fail" else [],
    )


def _plan(settings: RunSettings, source: Source) -> Plan:
    size = settings.asked(UNIFORM)
    if size is None and (source.finite or settings.time is not None):
        return settings.plan(None, expected=source.length)
    count = int((size or UNIFORM.levels["standard"]) / source.bytes_per_value)
    require(count > 0, f"{size} bytes do not hold one value of this source")
    return settings.plan(count)


def _closing_notes(report: Report, run: Run, source: Source) -> list[str]:
    notes = []
    if report.verdict != "pass" and isinstance(source, DataSource):
        notes.append(f"{source.position:,} values were read.")
    if run.count == run.plan.count and not run.plan.required and not source.generator:
        standard = format_bytes(UNIFORM.levels["standard"])
        notes.append(f"Reading stopped at the standard level's {standard}; --bytes reads further.")
    if report.verdict == "pass":
        notes.append(_NO_PROOF)
    elif report.verdict == "fail" and not any(one.harms_simulation for one in report.findings):
        notes.append(_ONLY_PREDICTABLE)
    return notes
