"""Finding a cycle and its tail from outputs alone, in one pass and bounded memory."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Block, Stream
from rngharness.core.arrays import Integers, read_only
from rngharness.core.jit import kernel
from rngharness.core.units import power_of_two_at_most

# The opening values are kept, and a tail that ends among them is exact.
HEAD = 1 << 21
# A repeat counts only when it spans this many bits, so one repeated value never does.
_WINDOW_BITS = 96
_CHUNK = 512


@dataclass(frozen=True)
class ObservedCycle:
    period: int
    # The tail has from `least_tail` to `tail` values; the two are equal where it is exact.
    least_tail: int
    tail: int
    # How many values were seen to equal those a period earlier.
    matched: int


@kernel
def _find(values: Any, pattern: Any, start: int) -> int:
    """The first place from `start` where `pattern` stands in `values`, or -1."""
    end = len(values) - len(pattern) + 1
    for begin in range(start, end, _CHUNK):
        chunk = values[begin : min(begin + _CHUNK, end)]
        present = False
        for i in range(len(chunk)):
            present |= chunk[i] == pattern[0]
        for place in range(begin, begin + len(chunk) if present else begin):
            length = 0
            while length < len(pattern) and values[place + length] == pattern[length]:
                length += 1
            if length == len(pattern):
                return place
    return -1


@kernel
def _holds_any(halves: Any, first: np.uint32, second: np.uint32, third: np.uint32) -> bool:
    held = False
    for i in range(len(halves)):
        held |= (halves[i] == first) | (halves[i] == second) | (halves[i] == third)
    return held


@kernel
def _longest_self_match(values: Any, matches: Any) -> tuple[int, int]:
    """The shift at which the most final values repeat earlier ones, and how many (Z-algorithm)."""
    last = len(values) - 1
    left = right = best = 0
    for shift in range(1, len(values)):
        length = min(right - shift, matches[shift - left]) if shift < right else 0
        while shift + length <= last and values[last - length] == values[last - shift - length]:
            length += 1
        matches[shift] = length
        if shift + length > right:
            left, right = shift, shift + length
        if length > matches[best]:
            best = shift
    return best, int(matches[best])


class _SuspectedCycle:
    """A window that came again `period` later. What was kept is checked against what follows."""

    def __init__(self, anchor: int, period: int, kept: list[tuple[int, Integers]]) -> None:
        self.anchor = anchor
        self.period = period
        self._places = np.concatenate([start + np.arange(len(piece)) for start, piece in kept])
        self._phases = self._places % period
        self._values = np.concatenate([piece for _, piece in kept])
        # The last place known to differ from its counterpart in the cycle.
        self._mismatch = -1

    @property
    def refuted(self) -> bool:
        return self._mismatch >= self.anchor

    def check(self, block: Block) -> None:
        offsets = self._phases - block.start % self.period
        offsets[offsets < 0] += self.period
        in_cycle = max(0, self.anchor - block.start)
        offsets[offsets < in_cycle] += self.period
        seen = np.flatnonzero((offsets >= in_cycle) & (offsets < len(block)))
        self._note(self._places[seen[self._values[seen] != block.values[offsets[seen]]]])
        if self.period < len(block):
            differs = block.values[self.period :] != block.values[: -self.period]
            self._note(block.start + np.flatnonzero(differs))

    def _note(self, mismatches: NDArray[np.intp]) -> None:
        self._mismatch = int(mismatches.max(initial=self._mismatch))

    def cycle(self, count: int) -> ObservedCycle:
        matched = count - self.anchor - self.period
        tail = self.anchor
        if matched > self.period:  # every kept value has met its counterpart
            tail = int(self._places[self._places > self._mismatch].min())
        return ObservedCycle(self.period, self._mismatch + 1, tail, count - tail - self.period)


class CycleFinder:
    """Watches for a few earlier windows to come again, as Brent's method does for states."""

    def __init__(self, stream: Stream) -> None:
        self.window = math.ceil(_WINDOW_BITS / math.log2(stream.size))
        self.count = 0
        self._head = np.empty(HEAD, stream.dtype)
        # The opening window of every block, by position, and the last three blocks whole.
        self._marks: dict[int, Integers] = {}
        self._recent: list[Block] = []
        self._candidate: _SuspectedCycle | None = None
        self._found: ObservedCycle | None = None
        # Whether a window has come again without the rest following: a replay, not a cycle.
        self._false_start = False

    def update(self, block: Block) -> None:
        if self._found:
            return
        self.count = block.start + len(block)
        if block.start < HEAD:
            self._head[block.start : self.count] = block.values
        if len(block) >= self.window:
            self._marks[block.start] = read_only(block.values[: self.window].copy())
        self._recent = [*self._recent[-2:], block]
        self._candidate = self._candidate or self._watch(block)
        if self._candidate:
            self._candidate.check(block)
            if self._candidate.refuted:
                self._candidate, self._false_start = None, True

    def cycle(self, *, ended: bool) -> ObservedCycle | None:
        """The cycle that has begun its third turn; at the end of the data, also its second."""
        if self._found:
            return self._found
        cycle = self._candidate.cycle(self.count) if self._candidate else None
        if self.count <= HEAD:
            cycle = self._search_head()
        if cycle is None:
            return None
        if cycle.matched >= cycle.period + self.window:
            self._found = cycle
        elif not ended or self._false_start:
            return None
        return cycle

    def least_lengths(self) -> tuple[int, int] | None:
        """With no cycle found at the end: the least period, and the least tail plus period."""
        whole = self.count - self.window + 1
        if self._false_start or whole < 2:
            return None
        if self.count <= HEAD:
            return whole, whole
        # The window at a power of two is watched until the next, so the last but one had its turn.
        watched = power_of_two_at_most(self.count) // 2
        return whole, watched - self.window + 1

    def _search_head(self) -> ObservedCycle | None:
        values = read_only(self._head[: self.count])
        if self.count <= self.window or _find(values[:-1], values[-self.window :], 0) < 0:
            return None
        period, matched = _longest_self_match(values, np.zeros(len(values), np.int32))
        tail = self.count - period - matched
        return ObservedCycle(period, tail, tail, matched)

    def _watch(self, block: Block) -> _SuspectedCycle | None:
        doubling = power_of_two_at_most(block.start)
        anchors = {0, doubling, block.start} & self._marks.keys()
        # One quick pass clears most blocks of all the windows; a window's last value tells.
        ends = [self._marks[anchor][-1:].view(np.uint32)[0] for anchor in anchors]
        rest = block.values[self.window :].view(np.uint32)
        clear = bool(ends) and not _holds_any(rest, *(ends * 3)[:3])
        searched = block.values[: self.window] if clear else block.values
        repeats = [
            (period, anchor)
            for anchor in anchors
            if (period := self._return_of(anchor, block.start, searched))
        ]
        if not repeats:
            return None
        period, anchor = min(repeats)
        kept = [(0, self._head[: self.count]), *self._marks.items()]
        kept += [(recent.start, recent.values) for recent in self._recent]
        return _SuspectedCycle(anchor, period, kept)

    def _return_of(self, anchor: int, start: int, values: Integers) -> int | None:
        """How far from `anchor` its window next ends within `values`, which begin at `start`."""
        pieces = [(start, values)]
        if anchor < start:
            before = self._recent[-2].values[1 - self.window :]
            seam = read_only(np.concatenate([before, values[: self.window - 1]]))
            pieces.insert(0, (start - len(before), seam))
        for begin, piece in pieces:
            place = _find(piece, self._marks[anchor], max(0, anchor + 1 - begin))
            if place >= 0:
                return begin + place - anchor
        return None
