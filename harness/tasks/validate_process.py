"""Validate a Poisson process, or arrival times from one, against its rate."""

import math
import os
import time
from dataclasses import replace
from typing import Any

from rngharness.contracts.sampler import BrokenBoundError
from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.error_state import usual_error_state
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import deliver
from rngharness.engine.conclusion import conclude
from rngharness.engine.plan import Progress
from rngharness.engine.run import run_tests
from rngharness.inputs.arrivals.feed import RunFeed
from rngharness.inputs.arrivals.run_sources import RunSource
from rngharness.inputs.kinds import PROCESS
from rngharness.inputs.options import Options
from rngharness.inputs.programs.process import ending_programs
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import resolve
from rngharness.tasks.selection import Names, select_tests
from rngharness.tasks.settings import RunSettings
from rngharness.tasks.sweep.run import Sweeps, run_sweep
from rngharness.tasks.validation import broken_bound, details_of, reproducing_line, shared_flags

# Against a level, a run counts as at least this many arrivals, for each is a call of its own.
_LEAST_PER_RUN = 20


@usual_error_state()
@ending_programs()
def validate_process(
    process: Any,
    rate: Any = None,
    horizon: float | None = None,
    *,
    period: float | None = None,
    sweep: Sweeps = None,
    generator: Any = None,
    seed: int | None = None,
    draws: int | str | None = None,
    level: str | None = None,
    alpha: float = DEFAULT_ALPHA,
    suite: Names = None,
    test: Names = None,
    keep_going: bool = False,
    threads: int | None = None,
    format: str | None = None,
    column: int | str | None = None,
    sheet: int | str | None = None,
    gaps: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Judge whether arrival times are those of a Poisson process with a given rate.

    Parameters
    ----------
    process : str, path, array, list of arrays or callable
        A function ``f(rng)`` that returns one run's arrival times, in order; the spec of a
        registered process; a list of runs; or recorded times.
    rate : float, list of (start, rate), callable or str, optional
        The rate under the null hypothesis: a constant, steps, a function of time, or a file of
        steps. A registered process states its own.
    horizon : float, optional
        The time at which a run ends. Without it, one recorded run ends at its last arrival.
    period : float, optional
        The time after which the rate repeats.
    sweep : mapping, str or list of str, optional
        Parameters to vary under one alpha, as for `validate`. The values go to the process and
        into ``{name}`` in the text of `rate`, which may also be a function of them.
    generator : str or generator object, optional
        What the process runs on. By default that is xoshiro256++ for a registered process, and
        ``numpy.random.default_rng(seed)`` for any other function.
    seed : int, optional
        Without it, a seed is drawn and reported.
    draws : int or str, optional
        How many arrivals to expect in all, in place of the level's.
    level : {"quick", "standard", "deep"}, optional
        Test about 10^5, 2 * 10^6 or 10^8 arrivals. By default recorded times are read whole, and
        a process at the standard level.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that a sound subject fails.
    suite, test : str or list of str, optional
        The suites and tests to run in place of the default suites. A name may carry parameters.
    keep_going : bool, default False
        Whether to run every test to the end, rather than stop at the first failure.
    threads : int, optional
        One for each core by default. The number changes no result.
    format : str, optional
        How data is written, such as "f64" or "csv", where that cannot be inferred.
    column : int or str, optional
        The column of a table or the field of JSON, by name or counted from 1.
    sheet : int or str, optional
        The sheet of a workbook, by name or counted from 1.
    gaps : bool, default False
        Whether recorded values are the gaps between arrivals, rather than their times.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.

    Returns
    -------
    Report
        The verdict and its findings, with the numbers of `runs` and `arrivals`.

    Raises
    ------
    HarnessError
        For wrong usage, unreadable input or a crash in the user's code.
    KeyboardInterrupt
        On Ctrl-C, with the results so far as its `report`.

    Examples
    --------
    >>> import numpy as np
    >>> import rngharness as rh
    >>> def arrivals(rng):
    ...     return np.sort(rng.uniform(0, 10, rng.poisson(30)))
    >>> rh.validate_process(arrivals, rate=3, horizon=10, seed=1, draws=10**4).verdict
    'pass'
    >>> rh.validate_process(arrivals, [(0, 2), (5, 4)], horizon=10, seed=1, draws=10**4).verdict
    'fail'
    """
    if sweep:
        return run_sweep(validate_process, dict(locals()))
    began = time.perf_counter()
    settings = RunSettings(level, alpha, suite, test, keep_going, threads, progress, draws)
    rate = list(rate) if isinstance(rate, zip) else rate
    reading = Reading(format, column=column, sheet=sheet)
    options = Options(
        seed, reading, generator=generator, rate=rate, horizon=horizon, period=period, gaps=gaps
    )
    subject = resolve(process, [PROCESS.registry], files="first")
    try:
        report = judge_runs(PROCESS.open(subject, options), settings)
    except BrokenBoundError as error:
        report = broken_bound(error, subject.name, seed, alpha, "process", "thinning_rate")
    plain = isinstance(rate, str | os.PathLike | int | float | list | tuple | None)
    nameable = subject.word and plain and isinstance(generator, str | None)
    shown = str(rate) if nameable and rate is not None else getattr(rate, "__name__", rate)
    flags = {"rate": shown, "horizon": horizon, "period": period, "gaps": gaps}
    flags |= shared_flags(report, options, settings)
    command = reproducing_line("validate_process", subject, nameable, **flags)
    return deliver(replace(report, command=command, seconds=time.perf_counter() - began))


def judge_runs(source: RunSource, settings: RunSettings) -> Report:
    makers = select_tests(PROCESS, settings.suite, settings.test)
    feed = RunFeed(source, _runs_wanted(source, settings))
    run = run_tests(feed, makers, settings.plan(feed.count))
    report = conclude(run, "validate", {**source.subject, "horizon": source.null.rate.horizon})
    fingerprint = None if source.subject["seed"] is None else feed.fingerprint
    details = details_of(source.usage(), fingerprint)
    return replace(
        report,
        bytes=8 * feed.arrivals,
        notes=[*report.notes, *source.notes],
        details={**report.details, **details, "runs": feed.runs, "arrivals": feed.arrivals},
    )


def _runs_wanted(source: RunSource, settings: RunSettings) -> int:
    mean = source.null.mean_count
    if source.available is not None and settings.asked(PROCESS) is None:
        return source.available
    if settings.amount is not None:
        return math.ceil(settings.amount / (mean or 1.0))
    return math.ceil(PROCESS.levels[settings.level or "standard"] / max(mean, _LEAST_PER_RUN))
