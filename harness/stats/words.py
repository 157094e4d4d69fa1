"""Numbers and counts in the plain words of a finding."""

import math

import numpy as np

from rngharness.core.results.model import Measurement
from rngharness.core.units import listed
from rngharness.stats.distributions.partition import Partition
from rngharness.stats.distributions.table import ProbabilityTable
from rngharness.stats.fits import Window

_CATEGORIES_LISTED = 4


def figure(x: float, digits: int = 3) -> str:
    """A count or a ratio: whole with commas if it is large, else to a few digits."""
    return f"{x:,.0f}" if 10 ** (digits - 1) <= abs(x) < 1e15 else f"{x:.{digits}g}"


def rounded_up(x: float) -> str:
    """A positive bound to two digits, never less than it is."""
    unit = 10.0 ** (math.floor(math.log10(x)) - 1)
    return figure(math.ceil(x / unit - 1e-9) * unit, 2)


def times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"


def distinctly(x: float, scale: float) -> str:
    """`x` with the digits that it takes to tell it from a value `scale` away."""
    comparable = 0 < abs(x) < math.inf and 0 < scale < math.inf
    more = math.log10(abs(x)) - math.log10(scale) if comparable else 0.0
    return f"{x:.{min(max(math.ceil(more) + 2, 4), 17)}g}"


def how_often(ratio: float) -> str:
    """Observed over expected: "1.3% too often"."""
    if ratio >= 2:
        return f"{figure(ratio, 2)} times too often"
    percent = figure(100 * abs(ratio - 1), 2 if ratio > 0.05 else 3)
    return f"{percent}% too {'often' if ratio > 1 else 'seldom'}"


def value_named(partition: Partition, x: float, scale: float | None = None) -> str:
    if isinstance(partition.dist, ProbabilityTable) and x in partition.dist.names.values():
        return partition.dist.category(x)
    if partition.dist.integer and abs(x) < 2**64 and x == math.floor(x):
        return str(int(x) + partition.dist.origin)
    if scale is None:
        first, third = partition.quantile(np.array([0.25, 0.75]))
        # Far out in a tail, four digits say enough.
        scale = max((third - first) / 10, abs(x - first) / 100)
    return distinctly(x + partition.dist.origin, scale)


def cells_named(partition: Partition, start: int, stop: int) -> tuple[str, bool]:
    """The values from one boundary to another, and whether they are just one."""
    granularity = partition.granularity
    low = partition.edges[start - 1] + granularity.integer if start else -math.inf
    high = partition.edges[stop - 1] if stop < len(partition.cells) else math.inf
    if isinstance(partition.dist, ProbabilityTable) and partition.dist.categorical:
        return _categories_named(partition.dist, low, high)
    if math.isinf(low) and math.isinf(high):
        return "all values", False
    if math.isinf(low):
        return f"values up to {value_named(partition, high)}", False
    if math.isinf(high):
        return f"values from {value_named(partition, low)} up", False
    middle = np.array([low + (high - low) / 2])
    (below,), (above,) = granularity.around(middle)
    if low == high or (not granularity.integer and high - low <= 1.5 * (above - below)):
        noise = 8 * float(granularity.slack(middle)[0]) + granularity.nudge
        shown = 0.0 if abs(middle[0]) <= noise else float(middle[0])
        return f"the value {value_named(partition, shown, max(high - low, noise) * 100)}", True
    ends = (value_named(partition, end, high - low) for end in (low, high))
    return "values from {} to {}".format(*ends), False


def _categories_named(table: ProbabilityTable, low: float, high: float) -> tuple[str, bool]:
    first, last = int(max(low, 0)), int(min(high, len(table.names) - 1))
    if first > last:
        return "categories that are not in the table", False
    if first == last:
        return f"the category {table.category(first)}", True
    if last - first >= _CATEGORIES_LISTED:
        return f"the categories from {table.category(first)} to {table.category(last)}", False
    return f"the categories {listed([*map(table.category, range(first, last + 1))])}", False


def count_compared(what: str, single: bool, window: Window, unit: str = "draws") -> str:
    """A whole sentence: "The value 158 occurs 1.3% too often: ..."."""
    subject, verb = what[0].upper() + what[1:], "occurs" if single else "occur"
    expected = f"where {figure(window.expected)} would be expected"
    if window.count == 0:
        return f"{subject} never {verb} in {window.n:,} {unit}, {expected}."
    seen = f"{times(window.count)} in {window.n:,} {unit}, {expected}"
    if window.expected < 0.5:
        return f"{subject} {verb} {seen}."
    return f"{subject} {verb} {how_often(window.count / window.expected)}: {seen}."


def chi_square_compared(measurement: Measurement) -> str:
    """The statistic of a `Fit`, as a clause."""
    df = measurement.parameters["df"]
    return f"chi-square is {figure(measurement.statistic)} where chance gives about {df:,}"
