"""The NumPy generator that is handed to the user's function."""

import secrets
from typing import Any

from rngharness.contracts.generator import Generator
from rngharness.contracts.sampling.lenders import Lender, SeedLender, UniformsLender
from rngharness.core.checks import check_seed
from rngharness.inputs.variates.make_sampler import open_uniforms

_FINE = 2**53
# The steps of a generator with fewer outputs than this are a fault, not something to allow for.
_COARSEST = 2**24


def resolution_of(generator: Generator | None) -> float | None:
    """The probability of one output, where that is more than a float64's."""
    if generator is None or generator.stream.size >= _FINE:
        return None
    return 1 / max(generator.stream.size, _COARSEST)


class Randomness:
    """`numpy.random.default_rng(seed)`, or a NumPy generator that runs on the one named."""

    def __init__(self, generator: Any, seed: int | None) -> None:
        self.seed: int | None = None
        self.generator: str | None = None
        self.resolution: float | None = None
        self.lender: Lender
        if generator is None:
            self.seed = secrets.randbits(31) if seed is None else check_seed(seed)
            self.lender = SeedLender(self.seed)
            return
        uniforms = open_uniforms(generator, seed)
        self.lender = UniformsLender(uniforms)
        if uniforms.generator is not None:
            self.seed, self.generator = uniforms.seed, uniforms.generator.spec
            self.resolution = resolution_of(uniforms.generator)
