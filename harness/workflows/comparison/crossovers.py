"""Where, along a swept parameter, one method overtakes another."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from rngharness.core.parameters import Sweep
from rngharness.workflows.comparison.ranking import is_faster, is_fit
from rngharness.workflows.comparison.rows import Entry

Pair = tuple[Entry, Entry]


@dataclass(frozen=True)
class Crossover:
    parameter: str
    value: float
    # The nearest swept values at which each was clearly the faster.
    low: float
    high: float
    faster_below: str
    faster_above: str
    # Whether first place changes hands.
    leading: bool
    # The one that cannot be used on the other side, where that is why the lead changes.
    limited: str | None = None

    @property
    def text(self) -> str:
        name, before, after = self.parameter, self.faster_below, self.faster_above
        if self.limited == after:
            return (
                f"{after} takes over from {before} at {name} = {self.value:g}, "
                "the first swept value at which it can be used."
            )
        if self.limited == before:
            return (
                f"{before} gives way to {after} beyond {name} = {self.value:g}, "
                "the last swept value at which it can be used."
            )
        return (
            f"{before} stops paying at about {name} = {self.value:.3g} (between {self.low:g} and "
            f"{self.high:g}): beyond that, {after} is faster."
        )


def find_crossovers(groups: Sequence[Sequence[Entry]], sweep: Sweep) -> list[Crossover]:
    """`groups` has the ranked entries at each swept value. Changes of the lead come first."""
    curves: dict[str, list[Entry]] = {}
    for group in groups:
        for entry in group:
            curves.setdefault(entry.row.method, []).append(entry)
    found = [
        crossover
        for one, other in combinations(curves.values(), 2)
        for crossover in _between(list(zip(one, other, strict=True)), sweep)
        if crossover.leading or not crossover.limited
    ]
    return sorted(found, key=lambda crossover: (not crossover.leading, crossover.value))


def _between(pairs: Sequence[Pair], sweep: Sweep) -> Iterator[Crossover]:
    decided = [(i, winner) for i, pair in enumerate(pairs) if (winner := _winner(pair)) is not None]
    for (start, before), (end, after) in pairwise(decided):
        if before == after:
            continue
        old, new = pairs[start][before].row, pairs[end][after].row
        low, high = sweep.values[start], sweep.values[end]
        # Those that are tied in between still show which way the curves lean.
        both = [i for i in range(start, end + 1) if all(map(is_fit, pairs[i]))]
        gaps = {i: _log_ratio(pairs[i][before], pairs[i][after]) for i in both}
        crossing = next(((i, j) for i, j in pairwise(both) if gaps[i] < 0 <= gaps[j]), None)
        limited = None
        # A tie at the edge of one method's range is no sign that the other was ever ahead.
        if crossing and start in both and end in both:
            i, j = crossing
            share = gaps[i] / (gaps[i] - gaps[j])
            value = _part_way(sweep.values[i], sweep.values[j], share, sweep.logarithmic)
        elif start in both:
            limited, value = old.method, sweep.values[both[-1]]
        else:
            limited, value = new.method, sweep.values[both[0] if both else end]
        leading = old.rank == 1 and new.rank == 1
        yield Crossover(sweep.parameter, value, low, high, old.method, new.method, leading, limited)


def _winner(pair: Pair) -> int | None:
    """Which of the two is to be preferred, if either."""
    for index in (0, 1):
        one, other = pair[index], pair[1 - index]
        if is_fit(one) and (not is_fit(other) or is_faster(one, other)):
            return index
    return None


def _log_ratio(one: Entry, other: Entry) -> float:
    return math.log((one.row.ns_per_variate or 1) / (other.row.ns_per_variate or 1))


def _part_way(low: float, high: float, share: float, logarithmic: bool) -> float:
    return low * math.pow(high / low, share) if logarithmic else low + share * (high - low)
