"""Where runs come from: a registered process, the user's function, or data."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rngharness.arrivals.block import ProcessClaim
from rngharness.arrivals.clock import Clock, infer_clock
from rngharness.contracts.process import Process, Runs
from rngharness.contracts.sampler import Floats, Usage
from rngharness.errors import HarnessError, users_code
from rngharness.rates import Rate, make_rate
from rngharness.readers.memory import as_numbers
from rngharness.variates.randomness import Randomness
from rngharness.variates.subjects import running


class RunSource(ABC):
    claim: ProcessClaim
    subject: dict[str, Any]
    notes: Sequence[str] = ()
    # How many runs there are; None for as many as are wanted.
    available: int | None = None

    @abstractmethod
    def read(self, count: int) -> Runs: ...

    def usage(self) -> Usage | None:
        return None


def joined(runs: Sequence[Any]) -> Runs:
    times = np.concatenate([np.empty(0), *runs], dtype=np.float64)
    return Runs(times, np.array([len(run) for run in runs], np.int64))


def as_times(given: Any, name: str) -> Any:
    if given is None:
        raise HarnessError(f"{name} is None, not one run's arrival times")
    times = as_numbers(list(given) if hasattr(given, "__next__") else given, name)
    if times.ndim != 1:
        raise HarnessError(f"{name} must be a list of arrival times, not of shape {times.shape}")
    return times


class ProcessRuns(RunSource):
    def __init__(self, process: Process, rate: Rate | None) -> None:
        self._process = process
        generator = process.uniforms.generator
        self.subject = {
            "name": process.spec or process.name,
            "seed": process.seed,
            "generator": generator and generator.spec,
        }
        self.notes = process.notes
        self.claim = ProcessClaim(
            rate or process.rate, Clock(), process.count, process.expected_acceptance
        )

    def read(self, count: int) -> Runs:
        with running(self._process):
            return self._process.runs(count)

    def usage(self) -> Usage:
        return self._process.usage


class FunctionRuns(RunSource):
    def __init__(
        self, function: Callable[..., Any], name: str, randomness: Randomness, rate: Rate
    ) -> None:
        self._function, self._name, self._randomness = function, name, randomness
        self.subject = {"name": name, "seed": randomness.seed, "generator": randomness.generator}
        self._held = self._call(1)
        self.claim = ProcessClaim(rate, Clock(float32=self._held[0].dtype == np.float32))

    def read(self, count: int) -> Runs:
        held, self._held = self._held[:count], self._held[count:]
        return joined(held + self._call(count - len(held)))

    def _call(self, count: int) -> list[Any]:
        what = f"what {self._name} returned"
        with self._randomness.lend() as rng, users_code(f"the process {self._name}"):
            return [as_times(self._function(rng), what).copy() for _ in range(count)]


class StoredRuns(RunSource):
    """Recorded runs. A record need not be in order, as a program's output must."""

    def __init__(
        self, runs: list[Floats], subject: dict[str, Any], rate: Any, horizon: Any, period: Any
    ) -> None:
        self.subject, self.available = subject, len(runs)
        notes = []
        if any((np.diff(run) < 0).any() for run in runs):
            notes.append("The times were not in order, so each run's were sorted.")
        self._runs = [np.sort(run) for run in runs]
        times = joined(self._runs).times
        if horizon is not None:
            clock = infer_clock(times, make_rate(rate, horizon, period))
        else:
            horizon, clock = self._end_at_last(times, rate, period)
            notes.append(f"No horizon was given, so the run ends at its last arrival, {horizon:g}.")
        self.claim = ProcessClaim(make_rate(rate, horizon, period), clock)
        self.notes = notes + clock.notes()

    def _end_at_last(self, times: Floats, rate: Any, period: Any) -> tuple[float, Clock]:
        last = times.max(where=np.isfinite(times), initial=0.0)
        if len(self._runs) != 1 or last <= 0:
            raise HarnessError("give the horizon: the time at which a run ends")
        # The last arrival ends the run, and so is not in it.
        self._runs = [times[times != last]]
        clock = infer_clock(self._runs[0], make_rate(rate, last, period))
        return float(clock.interval(np.array([last]))[0][0]), clock

    def read(self, count: int) -> Runs:
        taken, self._runs = self._runs[:count], self._runs[count:]
        return joined(taken)
