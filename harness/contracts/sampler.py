"""A sampler: it turns any generator's uniforms into variates of a distribution that it states."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.uniforms import Uniforms
from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import whole
from rngharness.core.errors import HarnessError
from rngharness.core.importing.loaders import plugins_beside
from rngharness.core.registry import Registry

# A CDF error that would take some 10^18 draws to show. A sampler within it counts as exact.
INVISIBLE_ERROR = 1e-9


@dataclass(frozen=True)
class Usage:
    """What a sampler has consumed and produced since it was made. None is "not counted"."""

    # Variates made. A method that makes them in pairs or batches may hold some for the next call.
    variates: int
    uniforms: int | None
    # Proposals made and accepted, for a rejection method. One acceptance may give two variates.
    proposals: int | None = None
    accepted: int | None = None


@dataclass(frozen=True)
class Envelope:
    """What rejection rests on: `bound(x) >= density(x)` on [low, high]. Both take arrays."""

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


class BrokenBoundError(HarnessError):
    """A rejection method met a point `x` at which its bound does not hold."""

    def __init__(self, message: str, x: float) -> None:
        super().__init__(message)
        self.x = x

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.x)


class Method(ABC):
    """What samplers and processes share. `__init__` takes the parameters and checks them."""

    name: ClassVar[str]
    # Why validation is expected to fail, or None for a method that should pass.
    flaw: ClassVar[str | None] = None
    # Parameters to use where a campaign or a benchmark names none.
    example: ClassVar[Mapping[str, Any]] = {}

    # Theory, where it is known: uniforms for each variate, and the share of proposals accepted.
    expected_uniforms: float | None = None
    expected_acceptance: float | None = None
    # Sentences for a report on this method.
    notes: Sequence[str] = ()
    # Set by `make_sampler`: the spec that names this method, and its generator's uniforms.
    spec: str = ""
    uniforms: Uniforms

    _made = 0
    # None for a method that rejects nothing.
    _proposed: int | None = None
    _accepted: int | None = None

    def attach(self, uniforms: Uniforms) -> None:
        """Start afresh on `uniforms`. A method built from others hands them on."""
        self.uniforms = uniforms
        self._made = 0
        if self._proposed is not None:
            self._proposed = self._accepted = 0

    @property
    def seed(self) -> int | None:
        """The generator's seed, given or drawn."""
        return self.uniforms.seed

    @property
    def usage(self) -> Usage:
        return Usage(self._made, self.uniforms.used, self._proposed, self._accepted)

    def propose(self, n: int) -> Proposals | None:
        """Make `n` proposals by the code that makes variates; None if it rejects nothing."""
        return None

    def _count_proposals(self, proposed: int, accepted: int) -> None:
        self._proposed = (self._proposed or 0) + proposed
        self._accepted = (self._accepted or 0) + accepted

    def __repr__(self) -> str:
        return f"<{self.spec or self.name}>"


class Sampler(Method):
    """A method that turns uniforms into variates.

    Subclass it, set `name` to "distribution.method", set `law`, write `draw`, and decorate the
    class with `register_sampler`. The arguments of `__init__` are the sampler's parameters.
    """

    # Its distribution, in any form that `validate` takes. None where it must be told.
    law: Any = None
    # The largest CDF error that an approximate method declares; None for an exact one.
    error_bound: float | None = None
    envelope: Envelope | None = None
    dtype: type[np.generic] = np.float64

    @abstractmethod
    def draw(self, n: int) -> Array:
        """Make `n` variates from `self.uniforms.take(count)`."""

    def sample(self, n: int) -> Array:
        """The next `n` variates: float64, or int64 for whole numbers. An object is one row."""
        n = whole("the number of variates", n, least=0)
        variates = self.draw(n)
        self._made += n
        return variates


SAMPLERS = Registry[type[Sampler]]("sampler", "rngharness.generators.samplers")


def registered_as(function: Any) -> type[Sampler] | None:
    """The class that `register_sampler` made for the user's function, if it did."""
    # Another version of its file may have registered the same name since.
    beside = [kind for kind in plugins_beside(function) if issubclass(kind, Sampler)]
    plugins = [*SAMPLERS.all(only=()).values(), *beside]
    return next((kind for kind in plugins if getattr(kind, "function", False) is function), None)
