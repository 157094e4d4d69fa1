"""A uniform generator: it fills buffers with its native integers and knows nothing of laws."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from rngharness import registry
from rngharness.contracts.block import Integers, Stream


class Generator(ABC):
    """Subclass, set `name`, and decorate with `register_generator`."""

    name: ClassVar[str]
    # Why certification is expected to fail, or None for a generator that should pass.
    flaw: ClassVar[str | None] = None
    # Parameters to use where a campaign or a benchmark names none.
    example: ClassVar[Mapping[str, Any]] = {}
    # False where no seed gives the same numbers twice.
    reproducible: ClassVar[bool] = True

    # The range of the native integers.
    stream: Stream
    # Set by `make_generator`: the seed given or drawn, and the spec that names this generator.
    seed: int | None = None
    spec: str = ""

    @abstractmethod
    def fill(self, out: Integers) -> None:
        """Write the next native integers into `out`, whose dtype is `stream.dtype`."""

    def raw(self, n: int) -> Integers:
        """The next `n` native integers."""
        out = np.empty(n, self.stream.dtype)
        self.fill(out)
        return out

    def random(self, n: int) -> NDArray[np.float64]:
        """The next `n` floats in [0, 1), scaled as the generator's authors scale them."""
        raise NotImplementedError


GeneratorT = TypeVar("GeneratorT", bound=type[Generator])


def register_generator(generator: GeneratorT) -> GeneratorT:
    registry.generators.add(generator.name, generator)
    return generator
