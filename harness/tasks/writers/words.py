"""A generator's values as bytes in which every bit is fair if the generator is sound.

Other tools take words to be full, so a range that is not must be made so.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Stream
from rngharness.contracts.fill_in import noise
from rngharness.contracts.generator import Generator
from rngharness.core.arrays import Integers
from rngharness.core.jit import kernel
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.feed import ValueFeed
from rngharness.inputs.uniform.generator import GeneratorSource

# Always this many at a time, so that a short output is the start of a long one.
_BLOCK = 1 << 16
# A range that lacks fewer than one in this many words keeps its own values.
_NEARLY_FULL = 1 << 20


def fair_bytes(generator: Generator) -> Iterator[NDArray[np.uint8]]:
    """Little-endian words: native where the range fills them, and otherwise as tests see them."""
    if _is_nearly_full(generator.stream):
        return map(_as_bytes, _completed(generator))
    return tested_bytes(GeneratorSource(generator))


def tested_bytes(source: Source) -> Iterator[NDArray[np.uint8]]:
    """The words that tests see, up to the end of a source that has one."""
    feed = ValueFeed(source)
    for start in itertools.count(0, _BLOCK):
        if (block := feed.read(start, _BLOCK)) is None:
            return
        yield _as_bytes(block.words)


def _as_bytes(words: Integers) -> NDArray[np.uint8]:
    return words.astype(f"<u{words.itemsize}", copy=False).view(np.uint8)


def describe_change(stream: Stream, as_tested: bool = False) -> str | None:
    """What `fair_bytes`, or else `tested_bytes`, does to values of this range, if anything."""
    missing = _missing(stream)
    if not missing:
        return None
    span = f"The values run from {stream.low} to {stream.low + stream.size - 1}"
    if _is_nearly_full(stream) and not as_tested:
        return (
            f"{span}; one in {(stream.size + missing) // missing:,} is replaced, so that every "
            f"{stream.lane_bits}-bit word can occur. --format text gives them all unchanged."
        )
    return (
        f"{span}; each is scaled to {stream.lane_bits} bits, its low part filled in from an "
        "independent generator. --format text gives them unchanged."
    )


def _missing(stream: Stream) -> int:
    return (1 << stream.lane_bits) - stream.size


def _is_nearly_full(stream: Stream) -> bool:
    return stream.lane_bits >= 32 and _missing(stream) * _NEARLY_FULL <= stream.size


def _completed(generator: Generator) -> Iterator[Integers]:
    """Native values, among which the missing words come by chance at the rate of any other."""
    stream = generator.stream
    missing, shift = np.uint64(_missing(stream)), np.uint64(64 - stream.lane_bits)
    first_missing = np.uint64((stream.low + stream.size) % 2**64)
    for start in itertools.count(0, _BLOCK):
        values = generator.raw(_BLOCK)
        if start == 0:
            key = np.uint64(values[0])
        if missing:
            _substitute(values, first_missing, missing, shift, key, start)
        yield values


@kernel
def _substitute(
    values: Any, first: np.uint64, missing: np.uint64, shift: np.uint64, key: np.uint64, start: int
) -> None:
    for i in range(len(values)):
        chance = noise(key, start + i) >> shift
        if chance < missing:
            values[i] = first + chance
