"""Where the NumPy generator that is handed to the user's function comes from."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from rngharness.contracts.uniforms import Uniforms


class SeedLender:
    """Lends `numpy.random.default_rng(seed)`."""

    def __init__(self, seed: int) -> None:
        self.plain_seed = seed
        self.restart()

    def lend(self) -> AbstractContextManager[np.random.Generator]:
        return nullcontext(self._rng)

    def restart(self) -> None:
        self._rng = np.random.default_rng(self.plain_seed)
        self._first_state = self._state()

    @property
    def was_used(self) -> bool:
        return self._state() != self._first_state

    def _state(self) -> tuple[Any, Any]:
        bits = self._rng.bit_generator
        return bits.state, getattr(bits.seed_seq, "n_children_spawned", 0)


class UniformsLender:
    """Lends a NumPy generator that runs on the uniforms of a generator that the user named."""

    plain_seed = None

    def __init__(self, uniforms: Uniforms) -> None:
        # Imported late, as it compiles.
        from rngharness.contracts.sampling.numpy_bridge import NumpyBridge

        self._uniforms, self._bridge = uniforms, NumpyBridge(uniforms)
        # How many uniforms others had used when they were first lent.
        self._used_before: int | None = None

    def lend(self) -> AbstractContextManager[np.random.Generator]:
        if self._used_before is None:
            self._used_before = self._uniforms.used
        return self._bridge.lend()

    def restart(self) -> None:
        """Go back to the start of the stream, unless another sampler has drawn from it too."""
        if self._used_before == 0 and self._uniforms.restart():
            self._bridge = type(self._bridge)(self._uniforms)

    @property
    def was_used(self) -> bool:
        return self._uniforms.used != self._used_before


Lender = SeedLender | UniformsLender
