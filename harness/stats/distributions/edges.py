"""Where to cut a distribution into cells: finely, more so in the tails, and around each atom.

The edges need not be quantiles, only points at which the CDF is known, so no inverse is needed.
"""

import numpy as np
from numpy.typing import NDArray

from rngharness.core.arrays import Floats
from rngharness.stats.distributions.checked_cdf import NEGLIGIBLE, CheckedCdf
from rngharness.stats.distributions.granularity import Granularity

# A cell in a tail holds at most this part of the tail, or half of it beyond `_REMOTE`.
_TAIL_PART = 1 / 16
_REMOTE = 1e-9
_MOST_PIECES = 16
_MOST_ROUNDS = 60
# A jump stands alone if it is this many times the probability next to it.
_ALONE = 1000
# No distribution has an atom beyond this size, or within its inverse of zero but not at it.
_EXTREME = 1e100


def find_edges(
    checked_cdf: CheckedCdf, granularity: Granularity, cells: int
) -> tuple[Floats, Floats]:
    """Increasing edges that give roughly `cells` cells or more, and the CDF at each."""
    dist = checked_cdf.dist
    # Zero and the ends of the support get cells of their own: faults pile values up there.
    special = np.array([0.0, dist.low, dist.high]) if dist.atoms is None else dist.atoms
    special = special[np.abs(special) < granularity.largest]
    x = np.concatenate([granularity.snap(checked_cdf.points), *granularity.around(special)])
    x = _trusted(checked_cdf, x)
    values = checked_cdf.cdf(x)
    if dist.atoms is None:
        x, values = _refine(checked_cdf, granularity, cells, x, values)
        checked_cdf.stop_before_jumps(x, values, _false_jumps(checked_cdf, granularity, x, values))
        x, values = _still_trusted(checked_cdf, x, values)
        special = np.append(special, _atoms(checked_cdf, granularity, x, values))
    x, values = _clear_around(checked_cdf, granularity, np.sort(special), x, values)
    return _still_trusted(checked_cdf, x, values)


def _trusted(checked_cdf: CheckedCdf, x: Floats) -> Floats:
    """The distinct points of `x` at which the CDF is known."""
    x = np.unique(x[checked_cdf.trusts(x)])
    return x if len(x) else checked_cdf.points[:1]


def _still_trusted(checked_cdf: CheckedCdf, x: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Asking the CDF at more points may have shown that it gives out sooner."""
    trusted = checked_cdf.trusts(x)
    return (x[trusted], values[trusted]) if trusted.any() else (x, values)


def _refine(
    checked_cdf: CheckedCdf, granularity: Granularity, cells: int, x: Floats, values: Floats
) -> tuple[Floats, Floats]:
    floor = max(4 * NEGLIGIBLE, checked_cdf.dist.accuracy)
    for _ in range(_MOST_ROUNDS):
        x, values = _still_trusted(checked_cdf, x, values)
        checked_cdf.largest_fall(x, values)
        tail = np.minimum(values[1:], 1 - values[:-1])
        part = np.where((tail < _REMOTE) | checked_cdf.dist.costly, 0.5, _TAIL_PART)
        wanted = np.diff(values) / np.maximum(np.minimum(1.5 / cells, tail * part), floor)
        heavy = np.flatnonzero((wanted > 1) & (np.diff(x) > granularity.slack(x[1:]) / 2))
        pieces = np.minimum(np.ceil(wanted[heavy]), _MOST_PIECES).astype(np.intp)
        fresh = granularity.snap(_cuts(x[heavy], x[heavy + 1], pieces))
        fresh = np.setdiff1d(fresh[(fresh > x[0]) & (fresh < x[-1])], x)
        if not len(fresh):
            break
        x, values = _joined(checked_cdf, x, values, fresh)
        x, values = _without_empty_runs(checked_cdf, x, values)
    return x, values


def _cuts(left: Floats, right: Floats, pieces: NDArray[np.intp]) -> Floats:
    """Cut each cell evenly or, if it spans orders of magnitude, geometrically."""
    cuts = pieces - 1
    rank = np.arange(cuts.sum()) - np.repeat(np.cumsum(cuts) - cuts, cuts) + 1
    share = rank / np.repeat(pieces, cuts)
    left, right = np.repeat(left, cuts), np.repeat(right, cuts)
    with np.errstate(all="ignore"):
        logs = np.log(np.abs(left)), np.log(np.abs(right))
        geometric = np.sign(left) * np.exp(logs[0] + share * (logs[1] - logs[0]))
        vast = (np.sign(left) * np.sign(right) > 0) & (np.abs(logs[1] - logs[0]) > 2)
    return np.asarray(np.where(vast, geometric, left + share * (right - left)))


def _joined(
    checked_cdf: CheckedCdf, x: Floats, values: Floats, fresh: Floats
) -> tuple[Floats, Floats]:
    places = np.searchsorted(x, fresh)
    return np.insert(x, places, fresh), np.insert(values, places, checked_cdf.cdf(fresh))


def _without_empty_runs(
    checked_cdf: CheckedCdf, x: Floats, values: Floats
) -> tuple[Floats, Floats]:
    """Drop the edges between two cells that are both empty, within the support."""
    keep = (x < checked_cdf.dist.low) | (x >= checked_cdf.dist.high)
    keep[[0, -1]] = True
    keep[1:-1] |= (values[2:] != values[1:-1]) | (values[:-2] != values[1:-1])
    return x[keep], values[keep]


def _atoms(checked_cdf: CheckedCdf, granularity: Granularity, x: Floats, values: Floats) -> Floats:
    """The points where a cell too narrow to cut holds most of the probability near it."""
    narrow = np.diff(x) <= granularity.slack(x[1:])
    points, mass = x[1:][narrow], np.diff(values)[narrow]
    below, above = granularity.around(points)
    return points[mass > (checked_cdf.cdf(above) - checked_cdf.cdf(below)) / 2]


def _false_jumps(
    checked_cdf: CheckedCdf, granularity: Granularity, x: Floats, values: Floats
) -> NDArray[np.intp]:
    """The points after which the CDF jumps, though the distribution has no atom there."""
    dist, sizes, right = checked_cdf.dist, np.diff(values), x[1:]
    extreme = (np.abs(right) > _EXTREME) | (np.abs(right) < 1 / _EXTREME)
    doubtful = np.diff(x) <= granularity.slack(right) + 2 * granularity.step(right) * extreme
    doubtful &= (extreme | dist.smooth) & (not dist.integer)
    # A distribution that is narrower than one float is all in one jump.
    doubtful &= (sizes > max(_ALONE * NEGLIGIBLE, 10 * dist.accuracy)) & (sizes < 0.99)
    below, above = granularity.around(right)
    # At these a density may be infinite, with much of the probability within one float.
    for pole in (0.0, dist.low, dist.high, dist.middle or 0.0):
        doubtful &= (pole < below) | (pole > above)
    jumps = np.flatnonzero(doubtful)
    beside = checked_cdf.cdf(above[jumps]) - checked_cdf.cdf(below[jumps]) - sizes[jumps]
    return np.asarray(jumps[sizes[jumps] > _ALONE * beside])


def _clear_around(
    checked_cdf: CheckedCdf, granularity: Granularity, atoms: Floats, x: Floats, values: Floats
) -> tuple[Floats, Floats]:
    """Move the edges away from `atoms`: an edge within rounding of one would tell nothing."""
    below, above = granularity.around(atoms)
    clear = np.searchsorted(below, x, "left") == np.searchsorted(above, x, "right")
    fresh = np.setdiff1d(_trusted(checked_cdf, np.append(below, above)), x[clear])
    return _joined(checked_cdf, x[clear], values[clear], fresh)
