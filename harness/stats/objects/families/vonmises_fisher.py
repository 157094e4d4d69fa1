"""The von Mises-Fisher distribution."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import integrate, special

from rngharness.core.arrays import Array
from rngharness.core.checks import finite, require
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.marginals import Interpolated, Marginal
from rngharness.stats.objects.parameters import ROUNDING, vector
from rngharness.stats.objects.spheres import UnitVectors, direction, lengths
from rngharness.stats.objects.tolerance import Tolerance

# Where the cosine loses more than this, it is the wrong thing to draw.
_WIDEST_BLUR = 0.005


@OBJECT_DISTRIBUTIONS.register
class VonMisesFisher(UnitVectors):
    """Unit vectors gathered about mu. The angle from mu and the bearing are independent."""

    name = "vonmises_fisher"

    def __init__(self, mu: Any, kappa: float = 1.0) -> None:
        mean = vector("mu", mu)
        require(len(mean) > 1, "mu needs at least two numbers")
        length = np.linalg.norm(mean)
        require(abs(length - 1) <= 10 * ROUNDING, f"mu must have length 1, not {length:.9g}")
        self.kappa = finite("kappa", kappa)
        require(self.kappa >= 0, "kappa cannot be negative")
        self.set_shape(len(mean))
        # A Householder reflection takes mu to this end of the first axis.
        self._sign = -1.0 if mean[0] > 0 else 1.0
        normal = mean / length - self._sign * np.eye(1, len(mean))[0]
        self._normal = normal / np.linalg.norm(normal)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        turned = x - np.outer(2 * x @ self._normal, self._normal)
        across = turned[:, 1] if self.numbers == 2 else lengths(turned[:, 1:])
        angle = np.arctan2(across, self._sign * turned[:, 0])
        blur = self._cosine_blur(tolerance.working_eps)
        marginal = Marginal(self._angle, (), 1e-9 + blur)
        yield Quantity.single("the angle from mu", angle, marginal, independent=True)
        if self.numbers > 2:
            name = "spherical coordinate {} of the bearing from mu".format
            bearing = direction(turned[:, 1:], name)
            yield replace(bearing, marginal=replace(bearing.marginal, accuracy=blur))

    def _cosine_blur(self, error: float) -> float:
        """What this error in the cosine, which most samplers draw first, does to the CDF."""
        angles = np.append(0, np.abs(self._angle.ppf(np.linspace(0.01, 0.99, 50))))
        wider = 2 * np.arcsin(np.sqrt(np.minimum(np.sin(angles / 2) ** 2 + error / 2, 1)))
        return min(float((self._angle.cdf(wider) - self._angle.cdf(angles)).max()), _WIDEST_BLUR)

    @cached_property
    def _angle(self) -> Interpolated:
        """Its density is exp(kappa cos t) sin(t)^(dim - 2). On a circle it has a sign."""
        power, kappa = self.numbers - 2, self.kappa
        # The angle is a chi variable over the root of kappa, or less, give or take pi / 2.
        last = math.pi * min(1.0, (math.sqrt(power + 1) + 9) / (2 * math.sqrt(kappa) + 1e-300))
        grid = np.linspace(0 if power else -last, last, 1 + 2**13 * max(1, power // 100))
        logs = special.xlogy(power, np.abs(np.sin(grid))) - 2 * kappa * np.sin(grid / 2) ** 2
        cumulative = integrate.cumulative_simpson(np.exp(logs - logs.max()), initial=0)
        return Interpolated(grid, cumulative / cumulative[-1])
