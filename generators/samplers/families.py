"""The parameters, checks and law that every method for one family shares."""

from functools import cached_property
from typing import Any

from rngharness.contracts.sampler import Sampler
from rngharness.sampling.checks import finite, no_overflow, positive

# No method here makes a standard normal or exponential variate beyond these.
_FARTHEST_NORMAL = 40
_FARTHEST_EXPONENTIAL = 800


def scipy_law(name: str, *shapes: Any, **placement: Any) -> Any:
    import scipy.stats

    return getattr(scipy.stats, name)(*shapes, **placement)


class Normal(Sampler):
    def __init__(self, loc: float = 0.0, scale: float = 1.0) -> None:
        self.loc, self.scale = finite("loc", loc), positive("scale", scale)
        no_overflow(abs(self.loc) + _FARTHEST_NORMAL * self.scale)

    @cached_property
    def law(self) -> Any:
        return scipy_law("norm", loc=self.loc, scale=self.scale)


class Exponential(Sampler):
    def __init__(self, scale: float = 1.0) -> None:
        self.scale = positive("scale", scale)
        no_overflow(_FARTHEST_EXPONENTIAL * self.scale)

    @cached_property
    def law(self) -> Any:
        return scipy_law("expon", scale=self.scale)
