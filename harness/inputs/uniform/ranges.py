"""The range of integers: as the user states it, or as the data suggests."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError
from rngharness.core.spec import parse_value

# With this many values for each possible one, both ends of a range have surely come up.
VALUES_TO_SEE_ENDS = 20
# A range of up to this many values is taken as it is seen, however little data there is.
FEW_VALUES = 1000
# Fewer values than this may share a bit by chance.
_VALUES_TO_SEE_BITS = 64


def parse_range(given: Any) -> Stream:
    """M is 0 to M - 1; "LOW:HIGH" and (LOW, HIGH) include both ends."""
    parts = given
    if isinstance(given, str):
        try:
            parts = [parse_value(part) for part in given.split(":")]
        except HarnessError:
            parts = []
    elif not isinstance(given, tuple | list):
        parts = [given]
    whole = [
        int(part)
        for part in parts
        if isinstance(part, int | np.integer) or (isinstance(part, float) and part.is_integer())
    ]
    if len(whole) == len(parts) and len(whole) in (1, 2):
        low, high = whole if len(whole) == 2 else (0, whole[0] - 1)
        if 0 <= low < high < 2**64 or -(2**63) <= low < high < 2**63:
            return between(low, high)
    raise HarnessError(
        f"the range {given!r:.60} is not M (for 0 to M - 1) or LOW:HIGH, such as 2**31 or 1:6, "
        "with two or more whole numbers that fit in 64 bits"
    )


def between(low: int, high: int) -> Stream:
    return Stream(high - low + 1, low)


def highest(stream: Stream) -> int:
    return stream.low + stream.size - 1


def as_option(stream: Stream) -> str:
    """The flag that states this range."""
    if stream.low:
        return f"--range {stream.low}:{highest(stream)}"
    return f"--range {f'2**{stream.bits}' if stream.is_binary and stream.bits > 8 else stream.size}"


@dataclass(frozen=True)
class Guess:
    stream: Stream
    # True where the range is no customary one, but only the least and greatest values seen.
    as_seen: bool = False


def guess_range(values: Array) -> Guess:
    """The likeliest range of `values`; whole bits where they show a fault that it would hide."""
    low, high = int(values.min()), int(values.max())
    whole_bits = _whole_bits(low, high)
    if low == high or (len(values) >= _VALUES_TO_SEE_BITS and has_stuck_bit(values, low, high)):
        return Guess(whole_bits)
    seen = between(low, high)
    # A free end can fit anything, so it must earn its place.
    freedom = min(seen.size, len(values))
    guesses = [(Guess(seen, as_seen=True), 0.003 / freedom**2)]
    if low >= 0:
        guesses += [(Guess(between(min(low, 1), high), as_seen=True), 0.01 / freedom)]
    guesses += [
        (Guess(between(first, last)), weight)
        for first, last, weight in _customary(low, high, whole_bits)
        if first <= low and high <= last and last - first < 2**64
    ]

    def log_posterior(entry: tuple[Guess, float]) -> float:
        guess, weight = entry
        return math.log(weight) - len(values) * math.log(guess.stream.size / seen.size)

    best = max(guesses, key=log_posterior)[0]
    if best.as_seen and best.stream.size > FEW_VALUES and not is_even(values, best.stream):
        return Guess(whole_bits)
    return best


def ends_are_sure(stream: Stream, count: int) -> bool:
    return count >= VALUES_TO_SEE_ENDS * stream.size


def _whole_bits(low: int, high: int) -> Stream:
    if low >= 0:
        return Stream(1 << max(1, high.bit_length()))
    half = 1 << max(~low, high).bit_length()
    return Stream(2 * half, -half)


def _customary(low: int, high: int, whole_bits: Stream) -> Iterator[tuple[int, int, float]]:
    """Ranges that people choose, with how often they do."""
    yield whole_bits.low, highest(whole_bits), 1.0
    power = 1 << (max(high, 1) - 1).bit_length()
    yield 1, power, 0.03
    yield 0, power, 0.003
    for least in {max(high, -low, 1), max(high + 1, -low)}:
        decade = 10 ** len(str(least - 1))
        yield decade // 10, decade - 1, 0.03
        for unit, weight in ((decade, 0.5), (max(1, decade // 10), 0.1)):
            end = -(-least // unit) * unit
            yield 0, end - 1, weight
            yield 1, end, weight / 2
            yield 0, end, weight / 5
            yield -end, end, weight / 5
            yield -end, end - 1, weight / 5


def has_stuck_bit(values: Array, low: int, high: int) -> bool:
    varying = int(np.bitwise_or.reduce(values.astype(np.uint64) ^ values[:1].astype(np.uint64)))
    width = min((low ^ high) % 2**64, high - low).bit_length()
    if ~varying % (1 << width):
        return True
    # Bits above those that vary are stuck at 1, unless the values only happen to share them.
    # The rest would then reach both ends of their block, as 128 to 255 does and 130 to 250 not.
    filled = (high - low + 1) / 2**width
    reach_ends = filled > 0.9 and filled ** len(values) > 1e-12
    return low >> width > 0 and varying.bit_length() == width >= 7 and reach_ends


def is_even(values: Array, seen: Stream) -> bool:
    """Whether the values could pass for uniform over that range, at a glance."""
    offsets = np.sort(values.astype(np.uint64) - np.uint64(seen.low % 2**64))
    count = len(offsets)
    distance = np.abs((offsets + 0.5) / float(seen.size) - (np.arange(count) + 0.5) / count).max()
    distinct = 1 + np.count_nonzero(np.diff(offsets))
    return bool(distance < 4 / count**0.5 + 1 / seen.size and 4 * distinct > min(count, seen.size))
