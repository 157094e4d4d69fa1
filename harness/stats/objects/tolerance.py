"""How far rounding may have moved the numbers of a draw."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.core.arrays import Array
from rngharness.stats.distributions.stated_precision import FLOAT32, FLOAT64, FloatType
from rngharness.stats.precision import Precision

# The arithmetic error allowed to a sampler, in units in the last place.
_ULPS = 4
# One draw outside the support fails the run, so that check allows for a long sum's errors too,
# and for the tiny constant that code often adds to a divisor.
_SUPPORT_MARGIN = 8
_SUPPORT_EPS = 1e-8


@dataclass(frozen=True)
class Tolerance:
    floats: FloatType = FLOAT64
    rounding: Precision | None = None
    # The probability of one output of the generator.
    resolution: float = 2.0**-53

    @property
    def working_eps(self) -> float:
        """The precision of a sampler's set-up: none factorises a matrix in 16 bits."""
        return min(self.floats.eps, FLOAT32.eps)

    @property
    def grain(self) -> float:
        """What the steps of the uniforms may add to any probability."""
        return _ULPS * max(self.resolution, self.floats.eps / 2)

    @property
    def support_share(self) -> float:
        """What a support check allows besides rounding, as a part of the draw's size."""
        return _ULPS * _SUPPORT_MARGIN * max(self.working_eps, _SUPPORT_EPS)

    def error(self, x: Any, magnitude: Any) -> Any:
        """For each of `x`, computed from numbers as large as `magnitude`."""
        # Sums of 16-bit floats are kept in float32, so their errors do not pile up.
        ulps = _ULPS if self.floats.eps == self.working_eps else 0.5
        return ulps * (self.floats.eps * magnitude + self.floats.tiny) + self._printing(x)

    def support_error(self, x: Any, magnitude: Any) -> Any:
        """An allowance like `error`, but so wide that no sound draw exceeds it."""
        relative = _ULPS * self.floats.eps + self.support_share
        return relative * magnitude + self.floats.tiny + 1.01 * self._printing(x)

    def perturbed(self, x: Array, magnitude: Any) -> Array:
        """`x` with every number moved by its whole error, some up and some down."""
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (2, *x.shape))
        direction = signs[0] + 1j * signs[1] if x.dtype.kind == "c" else signs[0]
        return np.asarray(x + direction * self.error(x, magnitude))

    def _printing(self, x: Any) -> Any:
        return 0.0 if self.rounding is None else self.rounding.step(np.abs(x)) / 2

    def __str__(self) -> str:
        return self.floats.name + (f" and to {self.rounding}" if self.rounding else "")
