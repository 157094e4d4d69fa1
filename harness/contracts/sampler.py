"""A sampler: it turns any generator's uniforms into variates of a law that it states."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from rngharness import registry

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Usage:
    """What a sampler has consumed and produced since it was made. None is "not counted"."""

    variates: int
    uniforms: int | None
    # Proposals made and accepted, for a rejection method. One acceptance may give two variates.
    proposals: int | None = None
    accepted: int | None = None


@dataclass(frozen=True)
class Envelope:
    """A rejection method's claim: `bound(x) >= density(x)` on [low, high]. Both take arrays."""

    density: Callable[[Floats], Floats]
    bound: Callable[[Floats], Floats]
    low: float
    high: float


@dataclass(frozen=True)
class Proposals:
    """Consecutive proposals of a rejection method, with the heights where it has an envelope."""

    accepted: NDArray[np.bool_]
    x: Floats | None = None
    height: Floats | None = None


class Sampler(ABC):
    """Subclass, set `name` to "law.method", and decorate with `register_sampler`."""

    name: ClassVar[str]
    # Why validation is expected to fail, or None for a sampler that should pass.
    flaw: ClassVar[str | None] = None
    # Parameters to use where a campaign or a benchmark names none.
    example: ClassVar[Mapping[str, Any]] = {}

    # The largest CDF error that an approximate method declares; None for an exact one.
    error_bound: float | None = None
    # Theory, where it is known.
    expected_uniforms: float | None = None
    expected_acceptance: float | None = None
    envelope: Envelope | None = None
    # Set by `make_sampler`: the spec that names this sampler.
    spec: str = ""

    @property
    @abstractmethod
    def law(self) -> Any:
        """The law claimed, in any form that `validate` takes."""

    @abstractmethod
    def sample(self, n: int) -> NDArray[Any]:
        """The next `n` variates: float64, or int64 for a law on the integers."""

    @property
    @abstractmethod
    def usage(self) -> Usage: ...

    def propose(self, n: int) -> Proposals | None:
        """Make `n` proposals by the code that `sample` uses; None if it rejects nothing."""
        return None


SamplerT = TypeVar("SamplerT", bound=type[Sampler])


def register_sampler(sampler: SamplerT) -> SamplerT:
    registry.samplers.add(sampler.name, sampler)
    return sampler
