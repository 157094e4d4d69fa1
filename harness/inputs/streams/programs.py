"""Parallel streams from a program: a process for each seed."""

import itertools
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Integers
from rngharness.core.checks import require
from rngharness.core.results.environment import usable_cores
from rngharness.core.results.model import Finding
from rngharness.inputs.options import Options
from rngharness.inputs.programs.command import Program
from rngharness.inputs.programs.output import READ_WHOLE, numbers_of
from rngharness.inputs.programs.process import ChildProcess
from rngharness.inputs.streams.interleaving import InterleavedSource
from rngharness.inputs.streams.splits import Member, spawned_seeds
from rngharness.inputs.uniform.data import DataSource, choose_scale
from rngharness.inputs.uniform.factories import NumbersBacked

# The most seeds that a program is started with, which is the least that `first_outputs` needs.
MOST_SEEDS = 256
# Enough of each stream's first values for any test of how it starts.
_OPENING = 256
# A spawned seed fits a signed 32-bit integer, so that any program can take it.
_SEED_BITS = 31
_MOST_AT_ONCE = 8
# For all the streams together to show a crash that was under way.
_GRACE_SECONDS = 0.5


def check_split(program: Program, count: int, way: str) -> None:
    require(program.takes_seed, f"--streams needs {{seed}} among the arguments of {program.text}")
    require(way in ("seeds", "spawn"), "a program cannot jump; split it by seeds or spawn")
    require(count <= MOST_SEEDS, f"each stream is a process, so a program has {MOST_SEEDS} at most")


class ProgramStreams(InterleavedSource):
    """The streams' processes run throughout. Further seeds are run briefly, a few at a time."""

    def __init__(self, program: Program, count: int, way: str, options: Options) -> None:
        check_split(program, count, way)
        seed = program.chosen_seed(options.seed)
        assert seed is not None
        seeds = itertools.count(seed) if way == "seeds" else spawned_seeds(seed, _SEED_BITS)
        self._program, self._reading, self.word = program, options.reading, program.text
        self._all_seeds = list(itertools.islice(seeds, MOST_SEEDS))
        with ExitStack() as stack:
            # All are started before any is read, so that they start up side by side.
            processes = [
                stack.enter_context(closing(ChildProcess(program, one, _GRACE_SECONDS / count)))
                for one in self._all_seeds[:count]
            ]
            # Narrow pipes, since the system limits their total size.
            self._numbers = [
                numbers_of(one, program.text, self._reading, wide=False) for one in processes
            ]
            self._scale = choose_scale(self._numbers[0], self._reading.range)
            self._firsts = [numbers.peek(_OPENING).copy() for numbers in self._numbers]
            (again,) = self._first_numbers(self._all_seeds[:1])
            self._repeats = np.array_equal(self._firsts[0], again)
            facts = {"name": program.text, "seed": seed, "split": way}
            super().__init__(self._streams, count, way, facts)
            self._processes = stack.pop_all()

    def seed_of(self, index: int) -> int | None:
        return self._all_seeds[index]

    def prepare_openings(self) -> None:
        # Where the seed plainly does nothing, more seeds would show no more.
        if self._repeats and not all(np.array_equal(self._firsts[0], x) for x in self._firsts):
            at_once = min(usable_cores(), _MOST_AT_ONCE)
            while seeds := self._all_seeds[len(self._firsts) :][:at_once]:
                self._firsts += self._first_numbers(seeds)

    def openings(self, streams: int, length: int) -> tuple[range, Integers]:
        self.prepare_openings()
        first, end = self._opened, self._opened + streams
        whole = itertools.takewhile(lambda numbers: len(numbers) >= length, self._firsts[first:end])
        with self._lock:
            rows = [self._scale.convert(numbers[:length].copy(), 0) for numbers in whole]
        self._opened += len(rows)
        table: Integers = np.array(rows, self.stream.dtype)
        return range(first, self._opened), table.reshape(-1, length)

    def fault(self) -> Finding | None:
        if self._repeats:
            return None
        seed = self._all_seeds[0]
        return Finding(
            "streams",
            f"The seed does not decide the stream: two runs with seed {seed} gave other numbers.",
            {"streams": [0], "seeds": [seed]},
            "No run can be repeated, and the choice of seeds does nothing to keep streams apart.",
            harms_simulation=True,
        )

    def describe(self) -> dict[str, Any]:
        return super().describe() | (READ_WHOLE if self._ended else {})

    def notes(self) -> list[str]:
        return [*super().notes(), *self._numbers[0].notes()]

    def close(self) -> None:
        self._processes.close()

    def _streams(self) -> Iterator[Member]:
        for numbers, seed in zip(self._numbers, self._all_seeds, strict=False):
            yield Member(NumbersBacked(DataSource(numbers, self._scale)), seed)

    def _first_numbers(self, seeds: list[int]) -> list[Array]:
        """From processes that start up side by side, and are ended at once."""
        firsts = []
        with ExitStack() as stack:
            processes = []
            for seed in seeds:
                processes.append(ChildProcess(self._program, seed))
                stack.callback(processes[-1].kill)
            for process in processes:
                numbers = numbers_of(process, self._program.text, self._reading, wide=False)
                firsts.append(numbers.read(_OPENING).copy())
                process.check_status()
        return firsts
