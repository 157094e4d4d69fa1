"""Timing a job's subject with asv's runner, and counting its uniforms. This runs in a worker."""

import statistics
import sys
import time
from collections.abc import Callable, Sized
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np
from asv_runner.benchmarks.time import TimeBenchmark

from rngharness.core.checks import require
from rngharness.core.importing.scope import holding_modules
from rngharness.inputs.programs.command import Program
from rngharness.inputs.programs.watchdog import WATCHDOG
from rngharness.inputs.readers.base import OPENING
from rngharness.inputs.uniform.data import DataSource
from rngharness.tasks.request import Request
from rngharness.workflows.campaign.job import Job, on_accepted_seed
from rngharness.workflows.comparison.candidates import MethodCandidate, Running
from rngharness.workflows.comparison.counting import count
from rngharness.workflows.comparison.programs import ProgramCandidate
from rngharness.workflows.comparison.rows import Row
from rngharness.workflows.comparison.timing import Stopwatch
from rngharness.workflows.process_tuning import keep_freed_memory

Clock = Literal["thread", "children", "wall"]

# The least and the most calls in a turn, and the seconds after which it ends.
_TURN = (1, 10_000, 0.015)
# Calls whose mean is this many times their least are drawing on a buffer.
_BURSTY = 3
_LONGEST_RUN, _BLOCK = 1 << 26, 1 << 16
# A whole run is long enough once it takes this many times as long as the shortest.
_OUTWEIGHS_START = 8
_RUN_SECONDS = 0.02, 0.4
# A program whose CPU time is less than this part of the wait leaves its work to other processes.
_IDLE = 0.1


@dataclass(frozen=True)
class Calibration:
    """How a subject is timed. Two times are best compared at the same calibration."""

    size: int
    clock: Clock

    def shared_with(self, other: "Calibration") -> "Calibration":
        return Calibration(
            min(self.size, other.size), self.clock if self.clock == other.clock else "wall"
        )


def _children_time() -> float:
    """The CPU time of the programs that this process has run to their end."""
    if sys.platform == "win32":
        return 0.0
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


_CLOCKS: dict[Clock, Callable[[], float]] = {
    "thread": time.thread_time,
    "children": _children_time,
    "wall": time.perf_counter,
}


class _Timer:
    def __init__(self, draw: Callable[[int], Sized], calibration: Calibration) -> None:
        self._draw, self.calibration, self._items = draw, calibration, 1
        settings = SimpleNamespace(
            number=1, repeat=_TURN, warmup_time=0, min_run_count=1, timer=self._now
        )
        self._benchmark = TimeBenchmark("time_per_item", self._call, [settings])

    def turn(self, calibration: Calibration) -> float:
        """Seconds for one item, from the quickest call: other work only ever adds to a time."""
        self.calibration = calibration
        samples = self._benchmark.run()["samples"]
        least, mean = min(samples), statistics.fmean(samples)
        bursty = calibration.clock == "thread" and mean > _BURSTY * least
        return float(max(mean if bursty else least, 1e-9) / self._items)

    def _call(self) -> None:
        self._items = max(len(self._draw(self.calibration.size)), 1)

    def _now(self) -> float:
        return _CLOCKS[self.calibration.clock]()


# By case. None is the control: NumPy's work, which no commit can touch.
_timers: dict[str | None, _Timer] = {}


def calibrate(job: Job | None) -> Calibration:
    return _timer(job).calibration


def take_turn(job: Job | None, calibration: Calibration) -> float:
    return _timer(job).turn(calibration)


def count_uniforms(job: Job) -> dict[str, Any]:
    """The same counts as `compare` gives, by the same names."""
    row = Row(job.case, job.case)
    count(_started(job), row)
    # A function that ignores the generator that it is given has uniforms from elsewhere.
    require(row.uniforms_per_variate, "its uniforms cannot be counted")
    return {
        key: getattr(row, key) for key in ("uniforms_per_variate", "uniforms_error", "variates")
    }


def _timer(job: Job | None) -> _Timer:
    key = None if job is None else job.case
    if key not in _timers:
        keep_freed_memory()
        control = np.random.default_rng(0).standard_normal
        _timers[key] = _in_calls(control) if job is None else on_accepted_seed(job, _timer_for)
        holding_modules(_timers[key])
    return _timers[key]


def _started(job: Job) -> Running:
    """The job's sampler or process, started as `compare` starts it."""
    return on_accepted_seed(job, lambda request: MethodCandidate(_timed(request)).start())


def _timed(request: Request) -> Request:
    """What is timed of a request: one stream, at the middle setting of any sweep."""
    return request.at(request.middle, streams=None, split=None)


def _timer_for(request: Request) -> _Timer:
    request = _timed(request)
    if request.subject.is_method:
        return _in_calls(MethodCandidate(request).start().draw)
    if isinstance(request.subject.target, Program):
        # Kept for good, or its own start would be counted with each of the program's.
        WATCHDOG.acquire()
        return _in_runs(ProgramCandidate(request).output)
    source = request.open(raw=True)
    if isinstance(source, DataSource):
        source.close()
        return _in_runs(lambda: closing(request.open()))
    if request.command == "certify":
        return _in_calls(source.read)
    # Asked for one object, a function may leave out the first axis.
    return _in_calls(lambda size: source.read(max(size, 2)).values)


def _in_calls(draw: Callable[[int], Sized]) -> _Timer:
    watch = Stopwatch(draw)
    for _ in range(3):
        watch.take_turn()
    waits = watch.waits or sys.platform == "win32"
    return _Timer(draw, Calibration(watch.size, "wall" if waits else "thread"))


def _in_runs(start: Callable[[], AbstractContextManager[Any]]) -> _Timer:
    """For what works ahead of its reader, so that only a run from its start shows its cost."""

    def run(size: int) -> range:
        done = 0
        with start() as source:
            while done < size and (got := len(source.read(min(size - done, _BLOCK)))):
                done += got
        return range(done)

    size, shortest = OPENING, None
    while True:
        before = {name: now() for name, now in _CLOCKS.items()}
        ended = len(run(size)) < size
        spent = {name: now() - before[name] for name, now in _CLOCKS.items()}
        worker: Clock = "children" if spent["children"] else "thread"
        idle = spent[worker] < _IDLE * spent["wall"] or sys.platform == "win32"
        clock: Clock = "wall" if idle else worker
        shortest = shortest or spent
        least, most = _RUN_SECONDS
        enough = min(max(_OUTWEIGHS_START * shortest[clock], least), max(most, 3 * shortest[clock]))
        if ended or size >= _LONGEST_RUN or spent[clock] >= enough:
            return _Timer(run, Calibration(size, clock))
        size *= 4 if spent[clock] < enough / 4 else 2
