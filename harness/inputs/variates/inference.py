"""How finely data can be judged, told from its values, since data does not say where it is from."""

from dataclasses import replace

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.errors import HarnessError
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.distributions.checked_cdf import CheckedCdf
from rngharness.stats.distributions.granularity import Granularity
from rngharness.stats.distributions.stated_precision import FLOAT32, StatedPrecision
from rngharness.stats.precision import Precision, is_float32, is_shortest_float32, precision_of

# R, spreadsheets and C make each uniform from 31 or 32 bits.
_RESOLUTION = 2.0**-31
# Float32 is reported as found once this many distinct values could have shown otherwise.
_TELLING = 16
# A jump of the user's CDF may come this part of the step between values before its value.
_NUDGE = 1e-4
# By Markov's inequality, the wrong one of two readings leads by this log likelihood with a
# chance below 1e-13.
_DECISIVE = 30.0
_MOST_LOOKED_UP = 4096


def infer_granularity(
    typed: Granularity, stated: StatedPrecision, opening: Array
) -> tuple[Granularity, list[str]]:
    """The granularity of data, and a sentence for each thing that was inferred."""
    granularity = typed if stated.floats else replace(typed, resolution=_RESOLUTION)
    if stated != StatedPrecision():
        return granularity.allowing(stated), []
    distinct = np.unique(opening[np.isfinite(opening)])
    # One or two values, over and over, are a fault rather than a sign of coarse rounding.
    if typed.integer or len(distinct) < 3:
        return granularity, []
    rounding = precision_of(distinct) if opening.dtype.kind == "f" else Precision(0)
    granularity = replace(granularity, rounding=rounding)
    notes = []
    if rounding is not None:
        notes.append(
            f"The values seem rounded to {rounding}, so each was judged as the interval that "
            "rounds to it."
        )
    if opening.dtype == np.float64:
        x = distinct[distinct != 0]
        step = granularity.step(x)
        with np.errstate(over="ignore", invalid="ignore"):
            telling = np.count_nonzero(step < np.abs(np.spacing(x.astype(np.float32))) / 2)
        short = rounding is not None and rounding.significant and rounding.digits <= 9
        if is_float32(x, 0.501 * step) or (short and is_shortest_float32(x[:: len(x) // 256 + 1])):
            granularity = replace(granularity, narrowed=FLOAT32)
            if telling >= _TELLING:
                notes.append("The values seem to have been float32, and were judged as such.")
    return granularity, notes


def integer_reading(dist: Distribution, opening: Array, rounded: bool) -> bool | None:
    """Whether floats that are all whole come from a formula that holds at integers alone.

    If they may also be `rounded` values of a continuous distribution, the likelier account wins,
    and None says that the draws cannot tell.
    """
    x = opening[np.isfinite(opening)].astype(np.float64)
    k, counts = np.unique(x, return_counts=True)
    if len(k) < 2 or (k != np.floor(k)).any() or np.abs(k).max() * np.finfo(opening.dtype).eps >= 1:
        return False
    stride = len(k) // _MOST_LOOKED_UP + 1
    k, counts = k[::stride], counts[::stride]
    hints = np.quantile(x, [0.5, 0.25, 0.75], method="lower")
    try:
        between = CheckedCdf(replace(dist, integer=False), hints, Granularity().largest)
        at, just_before, before = (between.cdf(k - back) for back in (0, 0.01, 1))
        halves = between.cdf(k + 0.5) - between.cdf(k - 0.5)
    except HarnessError:
        return True
    # A CDF that jumps at the draws is read as it stands, and may have a continuous part too.
    if (at - just_before).sum() > (at - before).sum() / 2:
        return False
    if not rounded or len(k) < 3:
        return True
    lead = counts @ np.log(np.maximum(at - before, 1e-300) / np.maximum(halves, 1e-300))
    return bool(lead > 0) if abs(lead) > _DECISIVE else None


def allow_early_jumps(granularity: Granularity, checked_cdf: CheckedCdf, x: Floats) -> Granularity:
    """Allow for a CDF that jumps a hair before the values that recur in the sorted draws `x`."""
    tied = np.unique(x[1:][x[1:] == x[:-1]])
    if len(tied) < 2:
        return granularity
    nudge = _NUDGE * float(np.diff(tied).min())
    below = granularity.around(tied)[0]
    far, near, at = (checked_cdf.cdf(below - steps * nudge).sum() for steps in (2, 1, 0))
    # A continuous stretch of the distribution would put as much probability in the hair before.
    early = at - near > max(10 * (near - far), 0.01)
    return replace(granularity, nudge=nudge) if early else granularity
