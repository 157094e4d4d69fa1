"""Many streams as one source: the first value of each, then the second of each, and so on."""

import itertools
import threading
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from rngharness.contracts.generator import Generator
from rngharness.contracts.parallel import Interleaved
from rngharness.core.arrays import Integers
from rngharness.core.errors import HarnessError
from rngharness.core.jit import kernel
from rngharness.inputs.streams.splits import Member
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.factories import NumbersBacked
from rngharness.inputs.uniform.generator import GeneratorSource

# A call to a generator costs microseconds, so each gives at least this many values at a time...
_LEAST_RUN = 1024
# ...unless there are so many streams that a batch would pass this many values.
_LARGEST_BATCH = 1 << 22
_TILE = 16


class InterleavedSource(Source):
    def __init__(
        self, make: Callable[[], Iterator[Member]], count: int, way: str, subject: dict[str, Any]
    ) -> None:
        """`make` gives the same streams at each call. `subject` has "name", "seed" and "split"."""
        self.count = count
        self.position = 0
        self.seeded = way != "jump"
        self._make, self._subject = make, subject
        members = list(itertools.islice(make(), count))
        if len(members) < count:
            raise HarnessError(
                f"{subject['name']} has seeds for only {len(members)} of the {count} "
                "streams; ask for fewer, or start from a smaller seed"
            )
        self._seeds = [member.seed for member in members]
        self.generator = first = members[0].generator
        self.stream = Interleaved(first.stream.size, first.stream.low, streams=self)
        self.bytes_per_value = Fraction(self.stream.dtype().itemsize)
        self.finite = isinstance(first, NumbersBacked) and first.source.finite
        self._readers = [self._reader(member.generator) for member in members]
        self._waiting: Integers = np.empty(0, self.stream.dtype)
        self._ended = False
        self._fresh: Iterator[Member] | None = None
        self._opened = 0
        # A test asks for openings from its own thread, and the user's code may not expect two.
        self._lock = threading.Lock()

    def read(self, count: int) -> Integers:
        if len(self._waiting) < count and not self._ended:
            batch = self._batch(count - len(self._waiting))
            self._waiting = np.concatenate([self._waiting, batch]) if len(self._waiting) else batch
        values, self._waiting = self._waiting[:count], self._waiting[count:]
        self.position += len(values)
        return values

    def _batch(self, needed: int) -> Integers:
        length = max(-(-needed // self.count), min(_LEAST_RUN, _LARGEST_BATCH // self.count))
        # Padded, since rows a power of two apart would compete for the same lines of cache.
        runs: Integers = np.empty((self.count, length + _TILE), self.stream.dtype)
        with self._lock:
            for run, read in zip(runs, self._readers, strict=True):
                values = read(length)
                self._ended = self._ended or len(values) < length
                length = len(values)
                run[:length] = values
        batch: Integers = np.empty((length, self.count), self.stream.dtype)
        _transpose(runs, batch)
        return batch.ravel()

    def seed_of(self, index: int) -> int | None:
        return self._seeds[index]

    def prepare_openings(self) -> None:
        """Generators in this process are made quickly enough when they are wanted."""

    def openings(self, streams: int, length: int) -> tuple[range, Integers]:
        first, rows = self._opened, []
        with self._lock:
            self._fresh = self._fresh or self._make()
            for member in itertools.islice(self._fresh, streams):
                values = self._reader(member.generator)(length)
                if len(values) < length:
                    self._fresh = iter(())
                    break
                rows.append(values)
                self._opened += 1
                if self._opened > len(self._seeds):
                    self._seeds.append(member.seed)
        table: Integers = np.array(rows, self.stream.dtype)
        return range(first, self._opened), table.reshape(-1, length)

    def _reader(self, generator: Generator) -> Callable[[int], Integers]:
        if (generator.stream.size, generator.stream.low) != (self.stream.size, self.stream.low):
            raise HarnessError(f"the streams of {self._subject['name']} differ in range")
        if isinstance(generator, NumbersBacked):
            return generator.source.read
        return GeneratorSource(generator).read

    def describe(self) -> dict[str, Any]:
        return {**self._subject, "streams": self.count}

    def notes(self) -> list[str]:
        notes = [f"The {self.count:,} streams, numbered from 0, were tested interleaved."]
        first, last = self._seeds[0], self._seeds[self.count - 1]
        consecutive = self._subject["split"] == "seeds"
        if consecutive and first is not None and last is not None and last - first >= self.count:
            notes.append(
                f"Seeds from {first} to {last} that the generator refuses were passed over."
            )
        if self._ended:
            notes.append("Every stream was cut to the length of the shortest.")
        if isinstance(self.generator, NumbersBacked):
            notes += self.generator.source.scale.notes()
        return notes


@kernel
def _transpose(runs: Any, out: Any) -> None:
    length, count = out.shape
    for first in range(0, count, _TILE):
        for i in range(length):
            for stream in range(first, min(first + _TILE, count)):
                out[i, np.uint64(stream)] = runs[np.uint64(stream), i]
