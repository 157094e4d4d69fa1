"""From whatever the user passed to `validate_process`, to a source of runs."""

import os
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.arrivals.subjects import FunctionRuns, ProcessRuns, RunSource, StoredRuns, as_times
from rngharness.contracts.process import Process
from rngharness.errors import HarnessError
from rngharness.rates import Rate, make_rate
from rngharness.readers.files import names_a_file, open_numbers
from rngharness.spec import parse_value
from rngharness.user_objects import is_reference
from rngharness.variates.randomness import Randomness
from rngharness.variates.resolve import Named, refuse_for

_PIECE = 1 << 20


@dataclass(frozen=True)
class StatedRate:
    """The arguments of `make_rate`, any of which the user may have left out."""

    rate: Any
    horizon: Any
    period: Any

    def read(self) -> Any:
        """The rate, from its text or its file if it was given so."""
        rate = os.fspath(self.rate) if isinstance(self.rate, os.PathLike) else self.rate
        if rate is None:
            raise HarnessError("give the rate: a number, (start, rate) steps or a function of time")
        if not isinstance(rate, str) or is_reference(rate):
            return list(rate.items()) if isinstance(rate, dict) else rate
        try:
            value = parse_value(rate)
        except HarnessError:
            if not names_a_file(rate):
                raise
            value = None
        return value if isinstance(value, int | float | list | tuple) else _steps_in(rate)

    def made(self, horizon: float | None = None) -> Rate:
        rate = self.read()
        if self.horizon is None and horizon is None:
            raise HarnessError("give the horizon: the time at which a run ends")
        return make_rate(rate, horizon if self.horizon is None else self.horizon, self.period)


def _steps_in(path: str) -> Any:
    from rngharness.readers.files import read_table

    names, table = read_table(path)
    if table.shape[1] != 2:
        raise HarnessError(f"{path} has {table.shape[1]} columns; a rate table has start and rate")
    rate_first = "rate" in names[0].lower() and "rate" not in names[1].lower()
    return table[:, ::-1] if rate_first else table


def open_runs(
    named: Named,
    stated: StatedRate,
    generator: Any,
    seed: int | None,
    format: str | None,
    column: int | str | None,
) -> RunSource:
    if named.is_method:
        refuse_for("a registered process", format=format, column=column)
        process = named.method(generator, seed)
        if not isinstance(process, Process):
            raise HarnessError(f"{named.name} is a sampler, not a process")
        if stated.rate is None:
            refuse_for("a process's own rate", horizon=stated.horizon, period=stated.period)
            return ProcessRuns(process, None)
        return ProcessRuns(process, stated.made(process.horizon))
    if named.is_function:
        refuse_for("a function", format=format, column=column)
        rate = stated.made()
        return FunctionRuns(named.function("rng"), named.name, Randomness(generator, seed), rate)
    refuse_for("data", generator=generator)
    rate = stated.read()
    runs, subject, notes = _stored(named.target, format, column)
    source = StoredRuns(runs, {"seed": None, **subject}, rate, stated.horizon, stated.period)
    source.notes = [*source.notes, *notes]
    return source


def _stored(
    given: Any, format: str | None, column: int | str | None
) -> tuple[list[Any], dict[str, Any], list[str]]:
    """A list of runs as it is; a file or a flat array as one run."""
    if isinstance(given, list | tuple) and given and all(np.ndim(run) for run in given):
        runs = [as_times(run, "a run").astype(np.float64) for run in given]
        return runs, {"name": f"{len(runs):,} recorded run{'s' * (len(runs) != 1)}"}, []
    with closing(open_numbers(given, format=format, column=column)) as numbers:
        pieces = [np.empty(0)]
        while len(piece := numbers.read(_PIECE)):
            pieces.append(piece)
        return [np.concatenate(pieces)], numbers.describe(), numbers.notes()
