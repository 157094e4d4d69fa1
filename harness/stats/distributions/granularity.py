"""What interval a draw stands for: its float type, its rounding and its generator's step."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rngharness.core.arrays import Floats
from rngharness.core.units import counted
from rngharness.stats.distributions.stated_precision import BFLOAT16, FloatType, StatedPrecision
from rngharness.stats.precision import Precision

# The arithmetic error allowed to a sampler, in units in the last place.
_ULPS = 4
# A sampler's CDF may be off by this many of its generator's steps.
_GRAINS = 4.0
# In bfloat16 those would hide a shift of a twentieth of a standard deviation. Uniforms made by
# filling its seven bits of fraction are off by two steps.
_BFLOAT16_ULPS, _BFLOAT16_GRAINS = 2, 2.5


@dataclass(frozen=True)
class Granularity:
    # The float type that holds the values.
    floats: type[np.floating] = np.float64
    # The probability of one output of the generator, and whether that is known or only allowed.
    resolution: float = 2.0**-53
    resolution_known: bool = False
    # How the values were rounded for print, if they were.
    rounding: Precision | None = None
    # How far before its value a jump may lie, in a CDF written as floor(x / step + 1e-9).
    nudge: float = 0.0
    # These three are the `Distribution`'s.
    integer: bool = False
    location: float = 0.0
    scale: float = 1.0
    # A coarser float type that the values passed through, if they did.
    narrowed: FloatType | None = None
    # How far before an edge the CDF may have to be read, where that is in doubt.
    lag: float = 0.0

    @property
    def float_type(self) -> FloatType:
        return self.narrowed or FloatType.of(self.floats)

    @property
    def largest(self) -> float:
        # A factor beyond the coarser type's range can only have been applied after widening.
        within = max(self.scale, self.location) < self.float_type.max / 4
        held = FloatType.of(self.floats).max
        return (min(self.float_type.max, held) if within else held) / 4

    @property
    def grain(self) -> float:
        """The probability of one uniform, which a narrow float type makes coarser."""
        return max(self.resolution, self.float_type.eps / 2)

    @property
    def ulps(self) -> int:
        return _BFLOAT16_ULPS if self.narrowed == BFLOAT16 else _ULPS

    @property
    def coarseness(self) -> float:
        """How far the steps of its uniforms may put a sampler's CDF off."""
        return (_BFLOAT16_GRAINS if self.narrowed == BFLOAT16 else _GRAINS) * self.grain

    @property
    def precision(self) -> str:
        """The text of `--precision` that states all that is allowed beyond the array's type."""
        parts = [self.narrowed.name] if self.narrowed else []
        if self.resolution_known:
            parts.append(f"{round(-math.log2(self.resolution))} bits")
        if self.rounding:
            noun = "digit" if self.rounding.significant else "decimal"
            parts.append(counted(self.rounding.digits, noun))
        return ", ".join(parts)

    def allowing(self, stated: StatedPrecision) -> "Granularity":
        """With each part that is stated. No value is finer than the type that holds it."""
        coarser = stated.floats and stated.floats.eps > FloatType.of(self.floats).eps
        return replace(
            self,
            narrowed=stated.floats if coarser else self.narrowed,
            resolution=stated.resolution or self.resolution,
            resolution_known=self.resolution_known or stated.resolution is not None,
            rounding=None if self.integer else stated.rounding or self.rounding,
        )

    def slack(self, x: Floats) -> Floats:
        """How far arithmetic may have moved a value. Underflow to zero is within it."""
        floats = self.float_type
        underflow = floats.tiny * max(self.scale, 1.0)
        ulp = floats.eps * np.maximum(np.abs(x), self.location) + underflow
        return np.where(self.integer & (ulp < 1), 0.0, self.ulps * ulp)

    def step(self, x: Floats) -> Floats:
        """The distance between the values that can be written near `x`; 0 if not rounded."""
        if self.rounding is None:
            return np.full(x.shape, float(self.integer))
        return self.rounding.step(x)

    def snap(self, x: Floats) -> Floats:
        """The nearest points e for which a draw is at most e just when its true value is."""
        if self.integer:
            return np.floor(x)
        if self.rounding is None:
            return x
        step = self.step(x)
        with np.errstate(all="ignore"):
            return np.where(step > self.slack(x) / self.ulps, (np.floor(x / step) + 0.5) * step, x)

    def around(self, x: Floats) -> tuple[Floats, Floats]:
        """Points below and above each of `x` that hold all the draws which could stand for it."""
        margin = 3 * self.slack(x) + self.step(x) / 2 + self.nudge
        return self.snap(x - margin), self.snap(x + margin)
