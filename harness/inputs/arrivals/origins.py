"""Records that are not yet times from 0: readings of a clock, and gaps."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.contracts.clock import Clock
from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.stats.precision import Precision, precision_of
from rngharness.stats.rates import make_rate

LOCAL_DATES = "dates without a zone"

_SECOND = 10**6
_UNITS = {"millisecond": 1e-3, "second": 1, "minute": 60, "hour": 3600, "day": 86_400}
_SINCE_1970 = {"seconds": 1, "milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}
# From 1973 to 2100, in seconds.
_EARLIEST, _LATEST = 1e8, 4.1e9
# The same years, as a spreadsheet counts days.
_FIRST_DAY, _LAST_DAY = 26_665, 73_050
# A stretch that expects this many arrivals, split between a record's two ends, is never empty.
_SURELY_SOME = 35


@dataclass(frozen=True)
class Record:
    """One run. Without a horizon it ends at its last arrival."""

    times: Floats
    rate: Any
    horizon: float | None
    notes: list[str]
    clock: Clock | None = None


def since_1970(values: Array, rate: Any, horizon: Any) -> tuple[Array, str] | None:
    """The microseconds and the unit, if the values are too late to be times from 0."""
    first, last = float(values.min()), float(values.max())
    if (horizon is not None and first <= float(horizon)) or not last - first < first:
        return None
    if horizon is None and _is_constant(rate) and rate * first < _SURELY_SOME:
        return None
    for unit, per_second in _SINCE_1970.items():
        if first > _EARLIEST * per_second and last < _LATEST * per_second:
            if values.dtype.kind == "f":
                return np.rint(values.astype(float) * (_SECOND / per_second)).astype(np.int64), unit
            whole = values.astype(np.int64)
            return whole * max(_SECOND // per_second, 1) // max(per_second // _SECOND, 1), unit
    return None


def from_clock(name: str, readings: Array, what: str, rate: Any, horizon: Any) -> Record:
    """`readings` are in microseconds. The run starts where the first arrival's tick ends.

    That is a stopping time, so what follows it is a Poisson process in its own right.
    """
    require(
        _is_constant(rate),
        f"the times of {name} are {what}, and a rate that varies needs to know where its time 0 "
        "is; subtract the time at which recording began, or give a constant --rate",
    )
    in_order = (np.diff(readings) >= 0).all()
    notes = [] if in_order else ["The times were not in order, so they were sorted."]
    if what == LOCAL_DATES:
        _refuse_clock_change(name, readings, rate)
    offsets = np.sort(readings - readings.min())
    require(offsets[-1] > 0, f"all the times of {name} are the same; choose others with --column")
    common = int(np.gcd.reduce(readings))
    # A few times may share a factor by chance, but then a coarser tick only loses power.
    ticks = {unit: size for unit, size in _UNITS.items() if size > 1}
    unit = next((u for u in reversed(ticks) if common % (ticks[u] * _SECOND) == 0), "second")
    size = int(_UNITS[unit]) * _SECOND
    decimals = next(d for d in range(7) if common % (size // 10**d) == 0)
    tick = size // 10**decimals
    _refuse_other_unit(name, what, len(offsets), (offsets[-1] + tick) / _SECOND, rate)
    times = (offsets[offsets > 0] - tick) / size
    notes.append(
        f"The {len(offsets):,} times are {what}, and the rate was taken per second. They were "
        f"measured in {unit}s from the first, so the {len(offsets) - len(times):,} at that time "
        "only started the run."
    )
    rate *= _UNITS[unit]
    if horizon is not None:
        horizon = round(make_rate(rate, horizon, None).horizon / _UNITS[unit], decimals)
    return _within(Record(times, rate, horizon, notes, Clock(Precision(decimals), lead=0.0)))


def from_gaps(name: str, gaps: Array, rate: Any, horizon: Any, period: Any) -> Record:
    require(
        np.isfinite(gaps).all() and gaps.min() >= 0 and gaps.max() > 0,
        f"the values of {name} cannot be gaps, which are finite, not negative and not all 0",
    )
    gaps = gaps.astype(float)
    times = np.cumsum(gaps)
    if (rounding := precision_of(gaps[:4096])) is not None:
        mean = times[-1] / max(make_rate(rate, times[-1], period).total, 1e-300)
        step = float(rounding.step(np.array([gaps.mean()]))[0])
        # Errors of rounding add up, and would show in the count unless they are small.
        require(
            step * len(gaps) ** 0.5 < 2 * max(mean, gaps.mean()) or len(np.unique(gaps)) == 1,
            f"the gaps of {name} are rounded to {rounding}, too coarsely to be added up; "
            f'judge them with --dist "expon(scale={mean:.6g})" in place of --rate and --gaps',
        )
        times = times if rounding.significant else np.round(times / step) * step
    notes = [f"The {len(gaps):,} values were read as gaps, and added up to give the times."]
    return _within(Record(times, rate, None if horizon is None else float(horizon), notes))


def refuse_gaps(name: str, values: Array, rate: Any, horizon: Any, period: Any) -> None:
    """Gaps go up and down as shuffled times do, but lie near 0 and add up to the run's length."""
    count, most = len(values), float(values.max())
    if count < 10 or not (np.isfinite(values).all() and values.min() >= 0 and most > 0):
        return
    if 4 * np.count_nonzero(values[1:] < values[:-1]) < count:
        return
    if horizon is not None and float(horizon) / 2 < most <= float(horizon):
        return
    total = float(values.sum(dtype=float))
    whole = make_rate(rate, total if horizon is None else horizon, period)
    too_many = 3 * whole.cumulative(min(most, whole.horizon)) < count
    if too_many and (np.median(values) < 0.35 * most or count / 2 < whole.total < 2 * count):
        raise HarnessError(
            f"the {count:,} values of {name} go up and down and none is above {most:.6g}, like "
            "the gaps between arrivals rather than their times; say so with --gaps, or sort them "
            "if they are times"
        )


def refuse_other_origin(name: str, values: Array, horizon: Any) -> None:
    """Times that count from long before the run, by a clock that cannot be told."""
    first, last = float(values.min()), float(values.max())
    if horizon is not None and first <= float(horizon):
        return
    if _FIRST_DAY < first < last < min(_LAST_DAY, 1.1 * first):
        raise HarnessError(
            f"the times of {name} begin only at {first:.10g}, like a spreadsheet's day numbers; "
            "format the cells as dates, or subtract the time at which recording began"
        )
    if horizon is not None and first < last < first + 2 * float(horizon):
        raise HarnessError(
            f"the times of {name} begin only at {first:.10g}, after the horizon; subtract the "
            "time at which recording began"
        )


def _is_constant(rate: Any) -> bool:
    return isinstance(rate, int | float | np.number)


def _within(record: Record) -> Record:
    """The horizon may count from before the first time, or the record may run on past it."""
    times, rate, horizon, notes = record.times, record.rate, record.horizon, record.notes
    if horizon is None:
        return record
    if beyond := int(np.count_nonzero(times >= horizon)):
        notes.append(f"The {beyond:,} arrivals after the horizon were not tested.")
    elif record.clock is not None and rate * (horizon - times[-1]) < _SURELY_SOME:
        horizon = None
    return Record(times[: len(times) - beyond], rate, horizon, notes, record.clock)


def _refuse_other_unit(name: str, what: str, count: int, seconds: float, rate: float) -> None:
    """Dates have no unit, so a rate that fits only in another one was not meant per second."""
    for unit, size in _UNITS.items():
        if size != 1 and 0.5 < rate * seconds / size / count < 2:
            raise HarnessError(
                f"the times of {name} are {what}, so the rate is per second, but {count:,} "
                f"arrivals in {seconds:,.6g} s would fit {rate:g} per {unit}; if that is meant, "
                f"give --rate {rate / size:.10g}, and any --horizon in seconds"
            )


def _refuse_clock_change(name: str, readings: Array, rate: float) -> None:
    """Summer time begins and ends at night on a Sunday, with a step of one hour."""
    steps, slack = np.diff(readings) / _SECOND, _SURELY_SOME / max(rate, 1e-300)
    hour_of_week = (readings[:-1] // (3600 * _SECOND) - 3 * 24) % (7 * 24)
    near = (np.abs(np.abs(steps) - 3600) < slack) & (hour_of_week < 4)
    if slack < 1800 and near.sum() in (1, 2):
        when = np.datetime64(int(readings[near.argmax()]) // _SECOND, "s")
        raise HarnessError(
            f"the times of {name} jump by an hour after {when}, as when summer time begins or "
            "ends; write them in UTC or with their zone, as in 2024-03-31T03:00:00+02:00"
        )
