"""Pictures of objects: a heat map of events, two histograms, and a pair plot."""

import math
from collections.abc import Sequence

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.results.exhibits import Figure, Series, rounded
from rngharness.suites.sampler_toolkit.object_words import sentence

_MOST_POINTS = 1024
_MOST_SQUARES = 64
_BARS = 32
# Bars whose widths differ more than this are drawn against percentiles.
_UNEVEN = 300


def heat_map(
    label: str, counts: Array, expected: Floats, axes: Sequence[tuple[str, int]]
) -> Figure:
    """A heat map of a table of events; or bars, for a list of them."""
    edges = []
    for axis, (_, first) in enumerate(axes):
        side = counts.shape[axis]
        starts = np.arange(0, side, math.ceil(side / _MOST_SQUARES))
        counts, expected = (np.add.reduceat(table, starts, axis) for table in (counts, expected))
        edges.append(rounded(np.append(starts, side) + first - 0.5, 9))
    with np.errstate(all="ignore"):
        excess = rounded(100 * (counts / expected - 1), 3)
        noise = 200 / math.sqrt(np.median(expected[expected > 0]))
    title, chance = sentence(label)[:-1], f"Chance alone gives up to about {noise:.2g}%."
    if len(axes) == 1:
        caption = f"How much too often each item occurs. {chance}"
        return Figure(title, caption, [Series("bars", edges[0], excess)], axes[0][0], "% too often")
    series = Series("heat", edges[1], edges[0], "% too often", z=excess)
    caption = f"Red is too often and blue too seldom. {chance} A sound sampler shows no pattern."
    return Figure(title, caption, [series], axes[1][0], axes[0][0], square=True)


def histograms(name: str, edges: Floats, shares: dict[str, Floats], whole: bool) -> Figure:
    """Histograms of the draws and of what they should match, from their shares of the cells."""
    seen, due = (np.cumsum(part)[: len(edges)] for part in shares.values())
    if whole:
        edges = np.append(np.floor(edges[0]) - 1, np.floor(edges))
        seen, due = np.append(0, seen), np.append(0, due)
    first, last = np.searchsorted((seen + due) / 2, [0.002, 0.998])
    shown = np.arange(max(first - 1, 0), min(last + 1, len(edges)))
    shown = shown[np.unique(edges[shown], return_index=True)[1]]
    shown = shown[np.unique(np.linspace(0, len(shown) - 1, _BARS + 1).round().astype(np.intp))]
    x, x_label = edges[shown] + 0.5 * whole, name
    if len(x) > 2 and np.diff(x).max() > _UNEVEN * np.diff(x).min():
        shown = shown[np.unique(due[shown], return_index=True)[1]]
        x, x_label = 100 * due[shown], f"percentile of {name}"
    with np.errstate(all="ignore"):
        heights = [rounded(np.diff(part[shown]) / np.diff(x), 4) for part in (seen, due)]
    labels = list(shares)
    series = [
        Series("bars", rounded(x, 12), heights[0], labels[0]),
        Series("steps", rounded(x, 12), heights[1], labels[1], "theory"),
    ]
    caption = "For a sound sampler the bars follow the outline, but for chance."
    return Figure(f"The distribution of {name}", caption, series, x_label, "density")


def pair_plot(names: Sequence[str], clouds: dict[str, Floats]) -> Figure:
    """Two columns of the first draws against each other, by their percentiles in the last cloud."""
    *_, base = clouds.values()
    series = []
    for label, values in clouds.items():
        x, y = (_percentiles(values[:_MOST_POINTS, axis], base[:, axis], axis) for axis in (0, 1))
        series.append(Series("cloud", x, y, label, "series" if len(clouds) > 1 else "data"))
    right = (
        "the two clouds have the same shape" if len(clouds) > 1 else "they fill the square evenly"
    )
    caption = f"Each point is one of the first draws. For a sound sampler {right}."
    x_label, y_label = (f"percentile of {name}" for name in names)
    return Figure("A pair that fails", caption, series, x_label, y_label, square=True)


def _percentiles(values: Floats, base: Floats, seed: int) -> list[float | None]:
    """Ties are spread over their share, so that they do not hide one another."""
    ordered = np.sort(base)
    below, up_to = np.searchsorted(ordered, values), np.searchsorted(ordered, values, "right")
    spread = np.random.default_rng(seed).random(len(values))
    return rounded(100 * (below + spread * (up_to - below)) / max(len(base), 1), 3)
