"""Certify a uniform generator, or data from one."""

import math
from contextlib import closing
from dataclasses import replace
from time import perf_counter
from typing import Any

from rngharness.core.checks import check_purpose, require
from rngharness.core.command_line import command_line, python_call
from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.error_state import usual_error_state
from rngharness.core.results.model import Finding, Result
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import deliver
from rngharness.core.units import format_bytes
from rngharness.engine.conclusion import conclude
from rngharness.engine.plan import Plan, Progress
from rngharness.engine.run import Run, run_tests
from rngharness.engine.warm_up import KEPT, examine_start
from rngharness.inputs.kinds import UNIFORM, identify, kinds_for
from rngharness.inputs.options import Options
from rngharness.inputs.programs.process import ending_programs
from rngharness.inputs.reading import Reading
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.data import DataSource
from rngharness.inputs.uniform.feed import ValueFeed
from rngharness.tasks.inspect import theory_of
from rngharness.tasks.purpose import assess, tolerating
from rngharness.tasks.selection import Names, select_tests
from rngharness.tasks.settings import RunSettings

_NO_PROOF = (
    "A pass is no proof of cryptographic strength: a generator can pass and still be predictable."
)
_ONLY_PREDICTABLE = (
    "What was found only makes the values predictable. With --purpose simulation it is a caveat, "
    "and the run goes on to look for flaws that can harm a simulation."
)


@usual_error_state()
@ending_programs()
def certify(
    source: Any,
    *,
    seed: int | None = None,
    level: str | None = None,
    bytes: int | str | None = None,
    time: float | str | None = None,
    purpose: str = "any",
    alpha: float = DEFAULT_ALPHA,
    suite: Names = None,
    test: Names = None,
    keep_going: bool = False,
    threads: int | None = None,
    format: str | None = None,
    range: int | str | tuple[int, int] | None = None,
    column: int | str | None = None,
    sheet: int | str | None = None,
    streams: int | None = None,
    split: str | None = None,
    progress: Progress | None = None,
) -> Report:
    """Judge whether a generator, or data from one, gives independent and equally likely values.

    Parameters
    ----------
    source : str, path, bytes, array, generator object or callable
        A spec such as "lcg(a=17, c=43, m=100)", a reference "file.py:name", a program
        "exec:./gen {seed}", a file, or "-" for standard input; one of NumPy's or Python's
        generators; a function ``f(n)`` of a count; or a function ``make(seed)`` that returns one
        of those.
    seed : int, optional
        For a source that takes one. Without it, a seed is drawn and reported.
    level : {"quick", "standard", "deep"}, optional
        Test 64 MiB, 1 GiB or 64 GiB. By default data is read whole, and a generator for 1 GiB.
    bytes : int or str, optional
        An amount such as "4GiB", in place of the level's.
    time : float or str, optional
        Stop after this many seconds, or after a time such as "5m".
    purpose : {"any", "simulation"}, default "any"
        For "simulation", a flaw that only makes the values predictable is a caveat on a pass: it
        is among the `findings`, with `harms_simulation` False.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that a sound subject fails.
    suite, test : str or list of str, optional
        The suites and tests to run in place of the default suites. A name may carry parameters.
    keep_going : bool, default False
        Whether to run every test to the end, rather than stop at the first failure.
    threads : int, optional
        One for each core by default. The number changes no result.
    format : str, optional
        How data is written, such as "u64" or "hex", where that cannot be inferred.
    range : int, str or (int, int), optional
        M, for values from 0 to M - 1; or the least and the greatest value.
    column : int or str, optional
        The column of a table or the field of JSON, by name or counted from 1.
    sheet : int or str, optional
        The sheet of a workbook, by name or counted from 1.
    streams : int, optional
        Test this many parallel streams of the generator together.
    split : {"seeds", "spawn", "jump"}, optional
        How the streams are made; by consecutive seeds by default. "jump(N)" sets the distance.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.

    Returns
    -------
    Report
        Its `verdict` is "pass", "fail" or "inconclusive", and its `findings` say what is wrong.

    Raises
    ------
    HarnessError
        For wrong usage, unreadable input or a crash in the user's code.
    KeyboardInterrupt
        On Ctrl-C, with the results so far as its `report`.

    Examples
    --------
    >>> import rngharness as rh
    >>> rh.certify("pcg64", seed=1, bytes="1MiB").verdict
    'pass'
    >>> report = rh.certify("lcg(a=17, c=43, m=100)", seed=27)
    >>> report.verdict, report.findings[0].period
    ('fail', 4)
    """
    began = perf_counter()
    settings = RunSettings(
        level, alpha, suite, test, keep_going, threads, progress, bytes=bytes, time=time
    )
    tolerant = check_purpose(purpose) == "simulation"
    options = Options(seed, Reading(format, range, column, sheet), streams, split)
    subject, kind = identify(source, kinds_for("certify"), options, files="last")
    makers = select_tests(kind, settings.suite, settings.test)
    makers = tolerating(makers) if tolerant else makers
    with closing(kind.open(subject, options)) as opened:
        theory = theory_of(opened.generator)
        feed = ValueFeed(opened, KEPT)
        plan = replace(_plan(settings, opened), assess=assess, tolerant=tolerant)
        run = run_tests(feed, makers, plan)
        # Parallel streams have tests of their own for how they start.
        if not options.parallel:
            examine_start(run, feed, makers)
        report = conclude(run, "certify", opened.describe())
        if fault := opened.fault():
            report = _failed_by(fault, report)
        notes = [*opened.notes(), *report.notes, *_closing_notes(report, run, opened)]

    tested = math.ceil(run.count * opened.bytes_per_value)
    flags = settings.flags() | {"purpose": purpose if tolerant else None}
    if time is not None:
        # The clock cannot be reproduced, but the amount that it allowed can.
        allowed = math.ceil(max(run.count, run.reach) * opened.bytes_per_value)
        flags |= {"level": None, "bytes": max(allowed, 1)}
    seed = report.subject.get("seed")
    command = _command(opened.word, replace(options, seed=seed), flags)
    fingerprint = None if seed is None else feed.fingerprint
    details = {**report.details, "fingerprint": fingerprint, "purpose": purpose}
    if theory:
        notes += theory.notes
        details |= theory.details
        report = replace(report, tables=[*report.tables, *theory.tables])
    report = replace(report, bytes=tested, notes=notes, details=details, command=command)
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
    if size is None and (source.finite or settings.seconds is not None):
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


def _command(word: str | None, options: Options, flags: dict[str, Any]) -> str:
    reading = vars(options.reading)
    if word and isinstance(options.reading.range, tuple | list):
        reading = reading | {"range": ":".join(map(str, options.reading.range))}
    if options.parallel:
        flags = flags | {"streams": options.streams, "split": options.split} | reading
    elif word:
        flags = reading | flags
    if word is None:
        return python_call("certify", "source", seed=options.seed, **flags)
    return command_line(["certify", word], seed=options.seed, **flags)
