"""A program as a candidate. It is timed by how fast it prints, since it makes no calls to time."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace

from rngharness.contracts.sampler import Usage
from rngharness.core.arrays import Array
from rngharness.core.results.report import Report
from rngharness.inputs.kinds import VARIATES
from rngharness.inputs.programs.output import numbers_of
from rngharness.inputs.programs.process import ChildProcess
from rngharness.inputs.readers.base import OPENING, Numbers
from rngharness.inputs.readers.columns import WHOLE_TABLE
from rngharness.tasks.judge import judge_up_to
from rngharness.workflows.comparison.candidates import Candidate, Running

_PIECE = 1 << 16
_WARM_UP_SECONDS = 0.2
# A turn spans this many of the program's pauses between batches, within these seconds.
_PAUSES_IN_A_TURN = 10
_TURN_SECONDS = 0.04, 1.0


class ProgramCandidate(Candidate):
    def start(self) -> Running:
        """Read as many numbers as are counted, so that no process is left waiting."""
        with self.output() as numbers:
            rest = numbers.read(2 * OPENING)
        used = 0

        def draw(count: int) -> Array:
            nonlocal used
            part = rest[used : used + count]
            used += len(part)
            return part

        return Running(draw, lambda: Usage(used, None), self.request.subject.target.takes_seed)

    def set_up(self) -> Callable[[], object]:
        def first_byte() -> None:
            process = self._new_process()
            process.readinto(memoryview(bytearray(1)))
            process.kill()

        return first_byte

    def judge(self, amount: int, alpha: float) -> Report | None:
        if self.kind is VARIATES and self.request.null.dist is None:
            return None
        return judge_up_to(self.request.changed(alpha=alpha, **{self.kind.unit: amount}))

    def stopwatch(self) -> "ProgramStopwatch":
        return ProgramStopwatch(self._new_process, self._bytes_per_number() * math.prod(self.shape))

    @contextmanager
    def output(self, process: ChildProcess | None = None) -> Iterator[Numbers]:
        """The numbers that a new run of the program prints, however it lays them out."""
        process, reading = process or self._new_process(), self.request.options.reading
        if reading.column is None and self.kind is VARIATES:
            reading = replace(reading, column=WHOLE_TABLE)
        with closing(numbers_of(process, self.request.subject.name, reading)) as numbers:
            try:
                yield numbers
            finally:
                process.kill()  # at once, as closing would let it run on for a while

    def _new_process(self) -> ChildProcess:
        program = self.request.subject.target
        return ChildProcess(program, program.chosen_seed(self.request.options.seed))

    def _bytes_per_number(self) -> float:
        """Text is read ahead in chunks, so the count stops where one of them is used up."""
        process = self._new_process()
        with self.output(process) as numbers:
            count = len(numbers.read(OPENING))
            size = process.bytes_read
            while (more := len(numbers.read(256))) and process.bytes_read == size:
                count += more
            return size / count


class ProgramStopwatch:
    """Between its turns the program is stopped, or it would work ahead while others are timed."""

    def __init__(self, start: Callable[[], ChildProcess], bytes_per_variate: float) -> None:
        self._start, self._bytes_per_variate = start, bytes_per_variate
        self._process = start()
        self._buffer = memoryview(bytearray(_PIECE))
        self.times: list[float] = []
        self._read()
        _, _, pause = self._run_for(_WARM_UP_SECONDS)
        self._seconds = min(max(_PAUSES_IN_A_TURN * pause, _TURN_SECONDS[0]), _TURN_SECONDS[1])

    def take_turn(self) -> None:
        size, seconds, _ = self._run_for(self._seconds)
        self.times.append(seconds / size * self._bytes_per_variate * 1e9)

    def _run_for(self, seconds: float) -> tuple[int, float, float]:
        """The bytes that it printed, the seconds that they took, and its longest pause."""
        began = last = time.perf_counter()
        size, pause = 0, 0.0
        self._process.pause(False)
        while last - began < seconds:
            size += self._read()
            before, last = last, time.perf_counter()
            pause = max(pause, last - before)
        self._process.pause(True)
        return size, last - began, pause

    def _read(self) -> int:
        """A program that ends is started again, and that counts towards its time."""
        while not (count := self._process.readinto(self._buffer)):
            self._process = self._start()
        return count
