"""The allowances in force, in the words of a report."""

import math

from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.core.units import listed
from rngharness.stats.cell_names import value_named
from rngharness.stats.distributions.granularity import Granularity
from rngharness.stats.words import rounded_up

# An allowance below this is lost in the rounding of a CDF, or in the noise of any run.
_LEAST_TOLD = 1e-12


def allowances_stated(null: NullHypothesis) -> list[str]:
    """What a sound sampler is allowed, what that comes to, and any tail that was left whole."""
    partition, checked_cdf = null.partition, null.partition.checked_cdf
    causes = _of_the_draws(partition.granularity)
    if partition.cdf_error > _LEAST_TOLD:
        causes.append(f"an error of {partition.cdf_error:.2g} in the reference CDF")
    if null.theory.error_bound:
        causes.append(f"the declared error of {null.theory.error_bound:.3g}")
    band = rounded_up(max(float(null.cells.margin.max()), 1e-16))
    allowed = listed(causes) if causes else "rounding in the reference CDF"
    notes = [f"The tests allowed for {allowed}, and so for a CDF that is off by up to {band}."]
    tails = (
        ("below", partition.edges[0], checked_cdf.mass_below, partition.cells.mass[0]),
        ("above", partition.edges[-1], checked_cdf.mass_above, partition.cells.mass[-1]),
    )
    for side, edge, unknown, mass in tails:
        if unknown > max(_LEAST_TOLD, 10 * partition.cdf_error):
            notes.append(
                f"The reference CDF was not used {side} {value_named(partition, edge)}, so the "
                f"draws there, with probability {mass:.2g}, were judged only by their number."
            )
    return notes


def _of_the_draws(granularity: Granularity) -> list[str]:
    causes = []
    floats, resolution = granularity.float_type, granularity.resolution
    if not granularity.integer or floats.name != "float64":
        causes.append(f"{floats.name} arithmetic ({granularity.ulps} units in the last place)")
    if granularity.resolution_known or granularity.grain > Granularity.resolution:
        bits = -math.log2(max(resolution, granularity.grain))
        causes.append(f"uniforms of {bits:.0f} bits")
    if granularity.rounding:
        either = ", whether to the nearest or upwards" if granularity.lag > 0 else ""
        causes.append(f"rounding to {granularity.rounding}{either}")
    if granularity.nudge:
        causes.append(f"jumps of the CDF that come {granularity.nudge:.1g} early")
    return causes
