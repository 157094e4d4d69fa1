"""A program as a candidate. It is timed by how fast it prints, since it makes no calls to time."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

from rngharness.contracts.sampler import Usage
from rngharness.core.arrays import Array
from rngharness.core.results.report import Report
from rngharness.inputs.kinds import OBJECTS, UNIFORM, VARIATES
from rngharness.inputs.programs.command import Program
from rngharness.inputs.programs.output import numbers_of, ran_short
from rngharness.inputs.programs.process import ChildProcess
from rngharness.inputs.readers.base import OPENING, Numbers
from rngharness.inputs.readers.columns import WHOLE_TABLE
from rngharness.inputs.reading import Reading
from rngharness.stats.objects.base import ObjectDistribution
from rngharness.tasks.certify import certify
from rngharness.tasks.validate import validate
from rngharness.tasks.validate_objects import draws_for
from rngharness.workflows.comparison.candidates import Candidate, Running

_PIECE = 1 << 16
_WARM_UP_SECONDS = 0.2
# A turn spans this many of the program's pauses between batches, within these seconds.
_PAUSES_IN_A_TURN = 10
_TURN_SECONDS = 0.04, 1.0


class ProgramCandidate(Candidate):
    def __init__(self, program: Program, seed: int, reading: Reading) -> None:
        self._program, self._reading = program, reading
        self._seed = seed if program.takes_seed else None

    def start(self) -> Running:
        """On as many numbers as are counted, so that no process is left waiting."""
        process = self._new_process()
        with closing(self._numbers(process)) as numbers:
            rest = numbers.read(2 * OPENING)
        used = 0

        def draw(count: int) -> Array:
            nonlocal used
            part = rest[used : used + count]
            used += len(part)
            return part

        return Running(draw, lambda: Usage(used, None), self._seed is not None)

    def set_up(self) -> Callable[[], object]:
        def first_byte() -> None:
            process = self._new_process()
            process.readinto(memoryview(bytearray(1)))
            process.kill()

        return first_byte

    def stopwatch(self) -> "ProgramStopwatch":
        return ProgramStopwatch(self._new_process, self._bytes_per_number() * self._width)

    def _judged(self, judge: Callable[..., Report], **amount: int) -> Report:
        reading = {key: value for key, value in vars(self._reading).items() if value is not None}
        judge = partial(judge, self._program.text, seed=self._seed, **reading)
        report = judge(**amount)
        return judge() if ran_short(report) else report

    @property
    def _width(self) -> int:
        """How many numbers a variate holds."""
        return self.dist.numbers if isinstance(self.dist, ObjectDistribution) else 1

    def _new_process(self) -> ChildProcess:
        return ChildProcess(self._program, self._seed)

    def _numbers(self, process: ChildProcess) -> Numbers:
        reading = self._reading
        if reading.column is None and self.kind is VARIATES:
            reading = replace(reading, column=WHOLE_TABLE)
        return numbers_of(process, self._program.text, reading)

    def _bytes_per_number(self) -> float:
        """Text is read ahead in chunks, so the count stops where one of them is used up."""
        process = self._new_process()
        with closing(self._numbers(process)) as numbers:
            count = len(numbers.read(OPENING))
            size = process.bytes_read
            while (more := len(numbers.read(256))) and process.bytes_read == size:
                count += more
            return size / count


class GeneratorProgram(ProgramCandidate):
    kind = UNIFORM
    amount_per_variate = 4

    def judge(self, amount: int, alpha: float) -> Report:
        return self._judged(partial(certify, alpha=alpha), bytes=amount)


class SamplerProgram(ProgramCandidate):
    kind = VARIATES
    amount_per_variate = 1

    def amount_at(self, level: str) -> int:
        if self._width == 1:
            return super().amount_at(level)
        return draws_for(OBJECTS.levels[level], self._width)

    def judge(self, amount: int, alpha: float) -> Report | None:
        if self.dist is None:
            return None
        return self._judged(partial(validate, dist=self.dist, alpha=alpha), draws=amount)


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
