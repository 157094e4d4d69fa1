"""Arrival times that were recorded: a list of runs, an array or a file. They are held whole."""

import io
import math
from contextlib import closing
from datetime import datetime
from typing import Any

import numpy as np

from rngharness.contracts.arrivals import ProcessHypothesis
from rngharness.contracts.clock import Clock, infer_clock
from rngharness.contracts.process import Runs
from rngharness.core.arrays import Floats
from rngharness.core.errors import HarnessError
from rngharness.inputs.arrivals import origins
from rngharness.inputs.arrivals.run_sources import RunSource, as_times, joined
from rngharness.inputs.options import Options
from rngharness.inputs.readers.base import Expected
from rngharness.inputs.readers.byte_stream import ByteStream
from rngharness.inputs.readers.files import open_numbers
from rngharness.stats.rates import Rate, make_rate

_PIECE = 1 << 20
# Times are readings of a clock if this many gaps, and the whole record, would fit before them.
_LATE_START = 100


class RecordedRuns(RunSource):
    """A record need not be in order, as a program's output must."""

    def __init__(self, given: Any, options: Options) -> None:
        """The rate among the `options` is as `make_rate` takes it."""
        rate, horizon, period = options.rate, options.horizon, options.period
        self.notes: list[str] = []
        known_clock = None
        if isinstance(given, list | tuple) and given and all(np.ndim(run) for run in given):
            runs = [as_times(run, "a run").astype(np.float64) for run in given]
            runs = [np.cumsum(run) for run in runs] if options.gaps else runs
            self.subject = {"name": "the list of runs", "seed": None}
        else:
            values, dates = self._read(given, options)
            if record := _from_origin(self.subject["name"], values, dates, options):
                runs, rate, horizon = [record.times], record.rate, record.horizon
                known_clock = record.clock
                self.notes += record.notes
            else:
                mean = None if horizon is None else make_rate(rate, horizon, period).total
                self.notes.append(f"{len(values):,} times were read.")
                runs = _cut_at_restarts(values.astype(np.float64), mean)
            if len(runs) > 1:
                self.notes.append(f"The times start again, and were read as {len(runs):,} runs.")
        if any((run[1:] < run[:-1]).any() for run in runs):
            self.notes.append("The times were not in order, so they were sorted.")
        self._runs, self.available = [np.sort(run) for run in runs], len(runs)
        if horizon is None:
            horizon, clock = self._end_at_last(rate, period, known_clock)
        else:
            times = joined(self._runs).times
            clock = known_clock or infer_clock(times, make_rate(rate, horizon, period))
        self.null = ProcessHypothesis(make_rate(rate, horizon, period), clock)
        self.notes += clock.notes()

    def _read(self, given: Any, options: Options) -> tuple[Floats, str | None]:
        """The values, and the kind of clock if they are dates."""
        expect: Expected = "numbers" if options.gaps else "times"
        with closing(open_numbers(_dates_as_text(given), options.reading, expect)) as numbers:
            pieces = []
            while len(piece := numbers.read(_PIECE)):
                pieces.append(piece)
            self.subject = {"seed": None, **numbers.describe()}
            self.notes += numbers.notes()
        return np.concatenate(pieces or [np.empty(0)]), numbers.clock

    def _end_at_last(self, rate: Any, period: Any, known: Clock | None) -> tuple[float, Clock]:
        times = self._runs[0]
        last = times.max(where=np.isfinite(times), initial=0.0)
        if len(self._runs) > 1 or last <= 0:
            raise HarnessError("give the horizon: the time at which each run ends")
        if known is None:
            _refuse_clock_readings(times[0], last, make_rate(rate, last, period))
        cause = "No horizon was given, so the" if known is None else "The"
        self.notes.append(f"{cause} run ends at its last arrival, {last:g}.")
        # That arrival ends the run, and so is not in it.
        self._runs = [times[times != last]]
        clock = known or infer_clock(self._runs[0], make_rate(rate, last, period), stopped=True)
        return float(clock.interval(np.array([last]))[0][0]), clock

    def read(self, count: int) -> Runs:
        taken, self._runs = self._runs[:count], self._runs[count:]
        return joined(taken)


def _dates_as_text(given: Any) -> Any:
    """Dates in memory, and a frame in which the times must be found, are read as a file is."""
    kind = getattr(getattr(given, "dtype", None), "kind", None)
    is_listed = isinstance(given, list | tuple) and given and isinstance(given[0], datetime)
    if hasattr(given, "columns") and len(given.columns) > 1:
        text = given.to_csv(index=False, sep="\t")
    elif kind == "M" or is_listed:
        text = "\n".join(map(str, given))
    else:
        return given
    name = f"the {type(given).__name__.replace('ndarray', 'array')}"
    return ByteStream(io.BytesIO(text.encode()), name, len(text.encode()))


def _from_origin(
    name: str, values: Floats, dates: str | None, options: Options
) -> origins.Record | None:
    """None for values that are times from 0 as they stand."""
    if not len(values):
        return None
    rate, horizon, period = options.rate, options.horizon, options.period
    if options.gaps:
        return origins.from_gaps(name, values, rate, horizon, period)
    if dates is not None:
        what = "dates" if dates == "utc" else origins.LOCAL_DATES
        return origins.from_clock(name, values, what, rate, horizon)
    if found := origins.since_1970(values, rate, horizon):
        return origins.from_clock(name, found[0], f"{found[1]} since 1970", rate, horizon)
    origins.refuse_other_origin(name, values, horizon)
    origins.refuse_gaps(name, values, rate, horizon, period)
    return None


def _refuse_clock_readings(first: float, last: float, rate: Rate) -> None:
    if first <= last and rate.cumulative(first) > max(_LATE_START, rate.total / 2):
        raise HarnessError(
            f"the times begin only at {first:.10g}, but a run begins at 0; subtract the time at "
            "which recording began or, if it did begin at 0, give the horizon"
        )


def _cut_at_restarts(times: Floats, mean: float | None) -> list[Floats]:
    """One run, perhaps out of order, or several that each expect `mean` arrivals."""
    falls = np.flatnonzero(times[1:] < times[:-1]) + 1
    if not len(falls) or not np.isfinite(times).all():
        return [times]
    # At a restart the time goes back a long way; in a shuffled run it goes back less.
    first, third = np.quantile(times, [0.25, 0.75])
    far_back = np.median(times[falls - 1] - times[falls]) > third - first
    too_many = mean is not None and 4 * mean + 20 < len(times) < 4 * len(falls) * max(mean, 1)
    if not (far_back or too_many):
        return [times]
    # A run that is empty, or begins after the last one ended, leaves no trace in a flat list.
    if mean is not None and (1 + mean) * math.exp(-mean) * math.sqrt(len(times)) > 0.5:
        raise HarnessError(
            "the times start again, but runs this short cannot be told apart; let the times run "
            "on and give a period, or pass validate_process a list of runs"
        )
    return np.split(times, falls)
