"""Acceptance-rejection for any density on [low, high] under a constant M: keep x if M U < f(x).

The bound is checked by a search at set-up, and again at every proposal.
"""

import math
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.sampler import SAMPLERS, BrokenBoundError, Envelope
from rngharness.contracts.sampling.drivers import ROUNDING, RejectionSampler, affordable, settle
from rngharness.contracts.sampling.stated import density_of, integrate_density, limits
from rngharness.core.arrays import Floats
from rngharness.core.checks import positive, require
from rngharness.core.jit import kernel
from rngharness.stats.quadrature import PANELS, PEAK_MARGIN, find_peak


def check_bound(x: Floats, density: Floats, bound: Floats | float) -> None:
    excess = density - bound * ROUNDING
    if len(x) and excess.max() > 0:
        worst = excess.argmax()
        raise BrokenBoundError(
            f"the bound does not hold: at x = {x[worst]:.6g} the density is {density[worst]:.7g}, "
            f"above {np.broadcast_to(bound, x.shape)[worst]:.7g}",
            float(x[worst]),
        )


@SAMPLERS.register
class BoundedRejection(RejectionSampler):
    """Any density, normalised or not, on [low, high] under the height `bound`.

    References
    ----------
    von Neumann, J. (1951). Various techniques used in connection with random digits. National
        Bureau of Standards Applied Mathematics Series 12, 36-38.
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section II.3.
    """

    name = "any.bounded_rejection"
    example: ClassVar = {"density": "beta(a=2, b=2)", "bound": 1.5}

    def __init__(
        self,
        density: Any,
        low: float | None = None,
        high: float | None = None,
        bound: float | None = None,
    ) -> None:
        self._density, support = density_of(density)
        start, end = limits(low, high, support)
        require(
            math.isfinite(end - start), "give a finite low and high, or use any.envelope_rejection"
        )
        self.low, self.high = start, end
        edges = np.linspace(start, end, PANELS + 1)
        x, peak = find_peak(self._density.nonnegative, edges)
        self.bound = peak * PEAK_MARGIN if bound is None else positive("bound", bound)
        check_bound(np.array([x]), np.array([peak]), self.bound)
        self.law, area = integrate_density(self._density, edges)
        self.expected_acceptance = min(area / self.bound / (end - start), 1.0)
        uniforms = 2 * self.bound * (end - start) / area
        self.expected_uniforms = affordable(uniforms, "a tighter bound, or any.numerical_inversion")
        self.envelope = Envelope(self._density, lambda x: np.full_like(x, self.bound), start, end)

    def attempt(self, u: Floats, out: Floats, log: Floats) -> tuple[int, int, int]:
        # The ends are left out, as in the search: a formula may fail there.
        inner = np.nextafter(self.low, self.high), np.nextafter(self.high, self.low)
        x = np.clip(self.low + (self.high - self.low) * u[: len(u) - 1 : 2], *inner)
        heights = self._density.nonnegative(x)
        check_bound(x, heights, self.bound)
        return _attempt(u, out, log, x, heights, self.bound)


@kernel
def _attempt(
    u: Floats, out: Floats, log: Floats, x: Floats, heights: Floats, bound: float
) -> tuple[int, int, int]:
    i = filled = 0
    while filled < len(out) and i < len(x):
        v = u[2 * i + 1]
        filled = settle(out, log, filled, x[i], v, v * bound < heights[i])
        i += 1
    return 2 * i, filled, i
