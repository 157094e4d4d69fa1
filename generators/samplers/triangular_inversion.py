"""Triangular variates by the inverse transform: a square root on either side of the mode."""

import math
from typing import ClassVar

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.core.arrays import Floats
from rngharness.core.checks import between, finite, no_overflow, require
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import FamilySampler


@SAMPLERS.register
class TriangularInversion(FamilySampler, InversionSampler):
    """A square root on either side of the mode.

    References
    ----------
    Banks, J., Carson, J. S., Nelson, B. L. and Nicol, D. M. (2010). Discrete-Event System
        Simulation, 5th ed. Pearson, chapter 8.
    """

    name = "triangular.inversion"
    family = "triangular"
    example: ClassVar = {"left": 0, "mode": 1, "right": 4}

    def __init__(self, left: float = 0.0, mode: float = 0.5, right: float = 1.0) -> None:
        self.left, self.right = finite("left", left), finite("right", right)
        require(self.left < self.right, f"left must be less than right, not {left} and {right}")
        no_overflow(self.right - self.left)
        self.mode = between("mode", mode, self.left, self.right)
        self.below_mode = (self.mode - self.left) / (self.right - self.left)

    def transform(self, u: Floats, out: Floats) -> None:
        _invert(u, out, self.left, self.right, self.below_mode)


@kernel
def _invert(u: Floats, out: Floats, left: float, right: float, below_mode: float) -> None:
    width = right - left
    for i in range(len(out)):
        if u[i] <= below_mode:
            out[i] = left + width * math.sqrt(u[i] * below_mode)
        else:
            out[i] = max(right - width * math.sqrt((1 - u[i]) * (1 - below_mode)), left)
