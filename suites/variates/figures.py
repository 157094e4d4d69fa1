"""The figures that show how draws fit their distribution."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
from scipy import special

from rngharness.core.arrays import Floats
from rngharness.core.results.exhibits import Figure, Series, rounded
from rngharness.stats.distributions.partition import Partition
from rngharness.stats.fits import Boundaries, Counts, group

_BARS = 80
_POINTS = 160
# Residuals of a sound sampler stay within this, nearly always.
_RESIDUAL_LIMIT = 4.5


def axis(x: Floats) -> list[float | None]:
    """Values with digits enough for a distribution that is narrow beside its mean."""
    span = float(np.ptp(x / 2)) if len(x) else 0.0
    return rounded(x, 5 + (max(0, int(math.log10(np.abs(x).max() / span))) if span else 0))


def _value_label(partition: Partition) -> str:
    return f"value less {partition.dist.origin}" if partition.dist.origin else "value"


def _bulk(partition: Partition) -> tuple[float, float, bool]:
    """The range worth drawing, and whether it takes a logarithmic axis to see it."""
    low, first, middle, third, high = partition.quantile(np.array([5e-4, 0.1, 0.5, 0.9, 0.9995]))
    if first > 0 and third / 1e4 > first:
        return max(low, first * 1e-6, 1e-150), min(high, third * 1e6, 1e150), True
    reach = 3 * (third - first) or math.inf
    return max(low, middle - reach), min(high, middle + reach), False


def histogram(partition: Partition, before: Counts) -> Figure:
    low, high, logarithmic = _bulk(partition)
    bars = int(np.clip(math.sqrt(before[-1]), 8, _BARS))
    integer = partition.granularity.integer
    if logarithmic:
        wanted = np.geomspace(low, high, bars + 1)
    elif integer:
        width = math.ceil((high - low + 1) / bars)
        wanted = low - 1 + width * np.arange(math.ceil((high - low + 1) / width) + 1.0)
    else:
        wanted = np.linspace(low, high, bars + 1)
    if logarithmic or not integer:
        wanted[0] = partition.granularity.around(wanted[:1])[0][0]
    # Each bar ends at the first edge from the wanted point on, but the first begins before it.
    edges = np.minimum(np.searchsorted(partition.edges, wanted), len(partition.edges) - 1)
    edges[0] = max(np.searchsorted(partition.edges, wanted[0], "right") - 1, 0)
    edges = np.unique(edges)
    x = partition.edges[edges] + integer / 2
    # An atom has no density, so where there is one, each bar shows its probability.
    by_probability = logarithmic or (not integer and partition.cells.mass.max() > 0.02)
    if by_probability:
        edges = np.append(edges[0], np.searchsorted(partition.edges, wanted[1:], "left"))
        edges, x = np.minimum(edges, len(partition.edges) - 1), wanted
    widths = 1.0 if by_probability else np.diff(x)
    seen = np.diff(before[edges + 1]) / before[-1] / widths
    expected = np.diff(partition.cells.cumulative[edges + 1]) / widths
    return Figure(
        "Histogram and distribution",
        "The bars are the draws and the line is theory. Only a gross fault can be seen here.",
        [
            Series("bars", axis(x), rounded(seen), "draws"),
            Series("steps", axis(x), rounded(expected), "distribution", "theory"),
        ],
        _value_label(partition),
        "probability" if by_probability or integer else "density",
        x_scale="log" if logarithmic and x[0] > 0 else "linear",
    )


def quantiles(partition: Partition, before: Counts) -> Figure:
    n = int(before[-1])
    reach = math.log(2 * n - 1) if n > 1 else 0.0
    ranks = np.unique(np.floor(n * special.expit(np.linspace(-reach, reach, _POINTS))))
    levels = (ranks + 0.5) / n
    expected = partition.quantile(levels)
    seen = partition.centres[np.searchsorted(before, levels * n) - 1]
    both = np.clip(np.append(expected, seen), -1e150, 1e150)
    scale: Literal["linear", "log"] = "log" if _bulk(partition)[2] and both.min() > 0 else "linear"
    x, y = np.split(np.array(axis(np.maximum(both, 1e-150) if scale == "log" else both)), 2)
    return Figure(
        "Q-Q plot",
        "A sound sampler's points follow the line; only the last few at each end wander.",
        [
            Series("line", x[[0, -1]].tolist(), x[[0, -1]].tolist(), "distribution", "theory"),
            Series("points", x.tolist(), y.tolist(), "draws"),
        ],
        "quantile of the distribution",
        "quantile of the draws",
        x_scale=scale,
        y_scale=scale,
        square=True,
    )


def _positions(partition: Partition, boundaries: Boundaries) -> tuple[list[float | None], str]:
    """Each group's middle: as a value or, where no linear axis holds them all, as a quantile."""
    cumulative = partition.cells.cumulative[boundaries]
    middles = (cumulative[1:] + cumulative[:-1]) / 2
    x = partition.quantile(middles)
    first, third = partition.quantile(np.array([0.25, 0.75]))
    if np.ptp(x / 2) > 15 * (third - first) > 0:
        return rounded(middles), "share of the distribution below"
    return axis(x), _value_label(partition)


def residuals(partition: Partition, before: Counts) -> Figure:
    n = int(before[-1])
    # Groups of equal size on the normal scale, which resolves the tails as well as the middle.
    scores = special.ndtri(np.clip(partition.cells.cumulative, 0.5 / n, 1 - 0.5 / n))
    fine = group(np.diff(scores), _POINTS / (np.ptp(scores) or 1.0), 1e-9)
    fine = np.unique(np.append(fine, len(scores) - 1))
    boundaries = fine[group(np.diff(partition.cells.cumulative[fine]), math.inf, min(5 / n, 0.2))]
    chance = np.diff(partition.cells.cumulative[boundaries])
    with np.errstate(all="ignore"):
        z = (np.diff(before[boundaries]) - n * chance) / np.sqrt(n * chance * (1 - chance))
    x, label = _positions(partition, boundaries)
    alarming = np.abs(z) > _RESIDUAL_LIMIT
    limits = [-_RESIDUAL_LIMIT] * 2, [_RESIDUAL_LIMIT] * 2
    series = [
        Series("band", [x[0], x[-1]], (), "chance", "theory", *limits),
        Series("points", x, rounded(np.where(alarming, np.nan, z), 3)),
    ]
    if alarming.any():
        shown = rounded(np.where(alarming, z, np.nan), 3)
        series.append(Series("points", x, shown, "beyond chance", "alarm"))
    return Figure(
        "Where the error is",
        "Each point is a range of values: its count less that expected, in standard deviations. "
        "A sound sampler's points scatter about 0 without a pattern.",
        series,
        label,
        "excess of draws (standard deviations)",
        shows_fault=bool(alarming.any()) or None,
    )


def tails(partition: Partition, before: Counts) -> Iterator[Figure]:
    n, cells = int(before[-1]), partition.cells
    levels = np.geomspace(0.1 / n, 0.3, _POINTS // 2)
    sides = {
        "Lower": (cells.boundary(levels) - 1, cells.cumulative, before),
        "Upper": (cells.boundary(1 - levels), 1 - cells.cumulative, n - before),
    }
    for side, (cuts, chance, count) in sides.items():
        cuts = np.unique(cuts[(chance[cuts] > 0) & (cuts > 0) & (cuts < len(cells))])
        sizes = np.abs(partition.edges[cuts - 1])
        cuts = cuts[(sizes < 1e150) & ((sizes > 1e-150) | (sizes == 0))]
        if len(cuts) < 2:
            continue
        values, expected = partition.edges[cuts - 1], n * chance[cuts]
        label = _value_label(partition)
        if values.min() < 1e3 * values.max() < 0:
            values, label = -values, f"{label}, negated"
        vast = 0 < 1e3 * values.min() < values.max()
        # The square root of a count has a standard deviation of about a half.
        low, high = (np.square(np.maximum(np.sqrt(expected) + s, 0)) for s in (-1.5, 1.5))
        x, band = axis(values), (rounded(np.maximum(low, 0.05) / n), rounded(high / n))
        # Each count is shown once, where the distribution expects the nearest to it.
        nearest_first = np.argsort(np.abs(count[cuts] - expected))
        shown = nearest_first[np.unique(count[cuts][nearest_first], return_index=True)[1]]
        seen = np.full(len(cuts), np.nan)
        seen[shown] = np.where(count[cuts][shown] > 0, count[cuts][shown] / n, np.nan)
        yield Figure(
            f"{side} tail",
            "The share of draws beyond each value. A sound sampler's points stay in the band, "
            "and end only where the band opens downwards.",
            [
                Series("band", x, (), "chance", "theory", *band),
                Series("line", x, rounded(chance[cuts]), "distribution", "theory"),
                Series("points", x, rounded(seen), "draws"),
            ],
            label,
            "share of draws beyond",
            x_scale="log" if vast else "linear",
            y_scale="log",
            # Twice as far out as the band's edge.
            shows_fault=bool((np.abs(np.sqrt(count[cuts]) - np.sqrt(expected)) > 3).any()),
        )


def cdf_error(partition: Partition, before: Counts, bound: float) -> Figure:
    cells = partition.cells
    cuts = np.unique(cells.boundary(special.ndtr(np.linspace(-4, 4, _POINTS))))
    x = axis(partition.edges[np.minimum(cuts, len(cells) - 1) - 1])
    error = before[cuts] / before[-1] - cells.cumulative[cuts]
    return Figure(
        "Error of the approximation",
        "The draws' CDF less the exact one. But for chance, it stays within the declared bound.",
        [
            Series("line", x, rounded(error, 3), "measured"),
            Series("line", [x[0], x[-1]], [bound] * 2, "declared bound", "limit"),
            Series("line", [x[0], x[-1]], [-bound] * 2, role="limit"),
        ],
        _value_label(partition),
        "error in the CDF",
    )
