"""The values and cells of a partition, in words."""

import math

import numpy as np

from rngharness.core.units import listed
from rngharness.stats.distributions.partition import Partition
from rngharness.stats.distributions.table import ProbabilityTable
from rngharness.stats.words import distinctly

_CATEGORIES_LISTED = 4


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
