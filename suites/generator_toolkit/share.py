"""How much of each block a costly test takes."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from rngharness.contracts.block import Block

# From this many bytes on a share stays the same, so that no test drops out of a long run.
_STEADY_FROM = 1 << 30
_TAPER_FROM = 1 << 22
_WORTH_A_CALL = 1 << 16

T = TypeVar("T")


def share(block: Block, whole_until: int, available: int | None = None) -> int:
    """How many of the block's first items to take, of `available` (by default its values).

    All of them for the first `whole_until` values of a run; then a part that falls as the square
    root of the position, so that the amount taken still doubles when the run grows fourfold.
    """
    return _part_of(block, available, math.sqrt(whole_until / _position(block)))


def light_share(block: Block, whole_until: int, available: int | None = None) -> int:
    """The share of a test that finds its faults early or not at all, and so soon gives way."""
    position = _position(block)
    taper = min(1.0, max(whole_until, _TAPER_FROM) / position)
    return _part_of(block, available, math.sqrt(taper * whole_until / position))


def _position(block: Block) -> int:
    return max(1, min(block.start, _STEADY_FROM // block.values.itemsize))


def _part_of(block: Block, available: int | None, part: float) -> int:
    available = len(block) if available is None else available
    return min(available, math.ceil(available * part))


class RoundRobin(Generic[T]):
    """Gives many variants of a test a share each, taking turns so that no call is too small."""

    def __init__(
        self, variants: Sequence[T], whole_until: int, share_of: Callable[..., int] = share
    ) -> None:
        self._turns = itertools.cycle(variants)
        self._count = len(variants)
        self._whole_until = whole_until
        self._share_of = share_of

    def turn(self, block: Block, available: int) -> tuple[list[T], int]:
        """The variants whose turn it is, and how many of `available` items each takes."""
        total = self._count * self._share_of(block, self._whole_until, available)
        served = max(1, min(self._count, total // _WORTH_A_CALL))
        if block.start <= self._whole_until or len(block) <= _WORTH_A_CALL:
            served = self._count
        return list(itertools.islice(self._turns, served)), min(available, total // served)
