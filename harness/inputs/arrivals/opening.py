"""A process, the user's function or recorded times, as a source of runs."""

import os
from contextlib import closing
from dataclasses import replace
from typing import Any

from rngharness.contracts.process import Process
from rngharness.core.checks import refuse_for, require
from rngharness.core.errors import HarnessError
from rngharness.core.spec import parse_value
from rngharness.core.user_objects import is_reference
from rngharness.inputs.arrivals.recorded import RecordedRuns
from rngharness.inputs.arrivals.run_sources import FunctionRuns, ProcessRuns, RunSource
from rngharness.inputs.options import Options
from rngharness.inputs.programs.command import Program
from rngharness.inputs.programs.output import numbers_of
from rngharness.inputs.programs.process import ChildProcess
from rngharness.inputs.readers.files import read_table
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import Subject, names_a_file
from rngharness.inputs.variates.make_sampler import as_method
from rngharness.inputs.variates.opening import bound_function
from rngharness.inputs.variates.randomness import Randomness
from rngharness.stats.rates import Rate, make_rate

_MOST_PRINTED = 2 * 10**7


def open_runs(subject: Subject, options: Options) -> RunSource:
    reading, horizon, period = options.reading, options.horizon, options.period
    if subject.is_method or callable(subject.target):
        require(not options.gaps, "--gaps says how to read data; a process must give times")
    if subject.is_method:
        require(subject.is_a(Process), f"{subject.name} is a sampler, not a process")
        refuse_for("a registered process", acceptance=options.acceptance, **vars(reading))
        process = as_method(subject, options.generator, options.seed)
        if options.rate is None:
            refuse_for("a process's own rate", horizon=horizon, period=period)
            return ProcessRuns(process, None)
        return ProcessRuns(process, _stated_rate(options, process.horizon))
    if callable(subject.target):
        refuse_for("a function", **vars(reading))
        rate, function = _stated_rate(options), bound_function(subject, "rng")
        randomness = Randomness(options.generator, options.seed)
        return FunctionRuns(function, subject.name, randomness, rate)
    refuse_for("data", generator=options.generator)
    options = replace(options, rate=_read_rate(options.rate))
    if isinstance(program := subject.target, Program):
        seed = program.chosen_seed(options.seed)
        with closing(numbers_of(ChildProcess(program, seed), program.text, reading)) as numbers:
            require(
                len(numbers.peek(_MOST_PRINTED + 1)) <= _MOST_PRINTED,
                f"arrival times are read whole, so {subject.name} must end within "
                f"{_MOST_PRINTED:,} of them",
            )
            runs = RecordedRuns(numbers, replace(options, reading=Reading()))
        runs.subject["seed"] = seed
        return runs
    return RecordedRuns(subject.target, options)


def _stated_rate(options: Options, own_horizon: float | None = None) -> Rate:
    rate = _read_rate(options.rate)
    horizon = own_horizon if options.horizon is None else options.horizon
    require(horizon is not None, "give the horizon: the time at which a run ends")
    return make_rate(rate, horizon, options.period)


def _read_rate(given: Any) -> Any:
    """The rate as `make_rate` takes it, from its text or its file if it was given so."""
    rate = os.fspath(given) if isinstance(given, os.PathLike) else given
    require(rate is not None, "give the rate: a number, (start, rate) steps or a function of time")
    if not isinstance(rate, str) or is_reference(rate):
        return list(rate.items()) if isinstance(rate, dict) else rate
    try:
        value = parse_value(rate)
    except HarnessError:
        if not names_a_file(rate):
            raise
        value = None
    return value if isinstance(value, int | float | list | tuple) else _steps_in(rate)


def _steps_in(path: str) -> Any:
    names, table = read_table(path)
    if table.shape[1] != 2:
        raise HarnessError(f"{path} has {table.shape[1]} columns; a rate table has start and rate")
    rate_first = "rate" in names[0].lower() and "rate" not in names[1].lower()
    return table[:, ::-1] if rate_first else table
