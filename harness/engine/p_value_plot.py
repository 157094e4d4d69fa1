"""How each test's p-value moved from look to look."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from rngharness.core.results.exhibits import Figure, Series, rounded
from rngharness.engine.verdict import Judged

# The figure cuts off this far below the failure threshold.
_SHOWN_BELOW = 1e-6


@dataclass(frozen=True)
class Snapshot:
    count: int
    # A test fails at this look if its p-value is at most this.
    threshold: float
    p_values: dict[str, float]

    @classmethod
    def of(cls, count: int, threshold: float, judged: Sequence[Judged]) -> "Snapshot":
        least: dict[str, float] = {}
        for item in judged:
            if item.within_test is not None and item.result.status != "caveat":
                least[item.result.test] = min(item.within_test, least.get(item.result.test, 1))
        return cls(count, threshold, least)


def p_value_figure(snapshots: Sequence[Snapshot], failed: Collection[str], unit: str) -> Figure:
    counts = [float(snapshot.count) for snapshot in snapshots]
    thresholds = [snapshot.threshold for snapshot in snapshots]
    floor = min(thresholds) * _SHOWN_BELOW
    sound: list[Series] = []
    failing: list[Series] = []
    for test in dict.fromkeys(name for snapshot in snapshots for name in snapshot.p_values):
        p_values = [snapshot.p_values.get(test, np.nan) for snapshot in snapshots]
        shown = rounded(np.maximum(p_values, floor), 3)
        if test in failed:
            failing.append(Series("line", counts, shown, test, "series"))
        else:
            sound.append(Series("line", counts, shown, "" if sound else "tests that pass"))
    threshold = Series("line", counts, rounded(thresholds, 3), "failure threshold", "limit")
    return Figure(
        "P-values as the data grows",
        "Each line is one test, allowing for all its statistics. Chance keeps the lines near the "
        "top; a real flaw falls further with every doubling, here cut off at the bottom.",
        [*sound, *failing, threshold],
        x_label=f"{unit} tested",
        y_label="p-value",
        x_scale="log",
        y_scale="log",
    )
