"""Where runs come from: a registered process or the user's function."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rngharness.contracts.arrivals import ProcessHypothesis
from rngharness.contracts.clock import Clock
from rngharness.contracts.process import Process, Runs
from rngharness.contracts.sampler import Usage
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.registry import guarded
from rngharness.inputs.readers.memory import as_numbers
from rngharness.inputs.variates.randomness import Randomness
from rngharness.stats.rates import Rate


class RunSource(ABC):
    null: ProcessHypothesis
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
        rate = rate or process.rate
        self.null = ProcessHypothesis(rate, Clock(), process.count, process.expected_acceptance)

    def read(self, count: int) -> Runs:
        with guarded(self._process, f"the sampler {self.subject['name']}"):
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
        self.null = ProcessHypothesis(rate, Clock(float32=self._held[0].dtype == np.float32))

    def read(self, count: int) -> Runs:
        held, self._held = self._held[:count], self._held[count:]
        return joined(held + self._call(count - len(held)))

    def _call(self, count: int) -> list[Any]:
        what = f"what {self._name} returned"
        with self._randomness.lender.lend() as rng, users_code(f"the process {self._name}"):
            return [as_times(self._function(rng), what).copy() for _ in range(count)]
