"""Knuth's gap test: how long the values stay out of an interval."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import Ints
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import least_of
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import fit_table, span_misfit

# Each interval's name, start and width as parts of the range.
_INTERVALS = (
    ("the lower half", 0, 1 / 2),
    ("the middle eighth", 7 / 16, 1 / 8),
    ("the top 64th", 63 / 64, 1 / 64),
)
# Gaps longer than this many mean gaps share a cell.
_MEANS_COUNTED = 16


@kernel
def _count_gaps(x: Any, start: int, width: int, gap: int, table: Any) -> tuple[int, int]:
    """Gives the gap still open and the longest seen."""
    longest, last = gap, len(table) - 1
    for value in x:
        hit = int(np.uint64(value - start) < np.uint64(width))
        table[np.uint64(min(gap, last))] += hit
        gap = (gap + 1) & (hit - 1)
        longest = max(longest, gap)
    return gap, longest


@dataclass
class _Interval:
    name: str
    start: float
    width: float
    table: Ints
    open_gap: int = 0
    longest: int = 0


@register_test
class Gap(Test[Stream, Block]):
    """Visits to a part of the range that come in clusters or at too regular intervals.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "gap"
    suite = "classic"
    position = 6

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._n = 0
        self._intervals = [
            _Interval(name, start, width, np.zeros(round(_MEANS_COUNTED / width), np.int64))
            for name, start, width in _INTERVALS
        ]

    def update(self, block: Block) -> None:
        x = block.fractions(light_share(block, 1 << 17))
        self._n += len(x)
        for part in self._intervals:
            start, width = int(part.start * 2**32), int(part.width * 2**32)
            part.open_gap, longest = _count_gaps(x, start, width, part.open_gap, part.table)
            part.longest = max(part.longest, longest)

    def measure(self) -> Measurements:
        for part in self._intervals:
            staying_out = (1 - part.width) ** np.arange(len(part.table))
            chances = -np.diff(staying_out, append=0)
            label = f"gaps between visits to {part.name}"
            yield fit_table(label, part.table, chances, 1 / part.width, interval=part.name)
            if self._n:
                # This one needs no visit, so it still speaks when the stream never comes back.
                starts = 1 + (self._n - part.longest) * part.width
                p = least_of(math.pow(1 - part.width, part.longest), starts)
                label = f"longest absence from {part.name}"
                yield Measurement(label, part.longest, p, self._n, {"interval": part.name})

    def explain(self, measurement: Measurement) -> Finding:
        where = f"{measurement.parameters['interval']} of the range"
        if "df" in measurement.parameters:
            text = span_misfit(measurement, f"The gaps between visits to {where}")
        else:
            text = f"{measurement.statistic:,.0f} values in a row miss {where}."
        return Finding("dependent", text, harm=impact.DEPENDENT)
