"""Combined generators: sums of several multiplicative congruential generators."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import GENERATORS, Generator, Seed, divide, pieces
from rngharness.contracts.recurrence import Recurrence
from rngharness.core.arrays import Floats, Integers
from rngharness.core.checks import exact_whole
from rngharness.core.errors import HarnessError
from rngharness.core.jit import kernel
from rngharness.generators.uniform import seeding
from rngharness.generators.uniform.congruence import LcgEngine, spacing
from rngharness.generators.uniform.modular import add


class _Combination(Generator):
    """Components that step together. The state is a list with one word for each."""

    _engines: list[LcgEngine]

    @property
    def state(self) -> Any:
        return [engine.x for engine in self._engines]

    @state.setter
    def state(self, state: Any) -> None:
        words = seeding.state_words(self.name, state, [engine.m for engine in self._engines])
        for x in words:
            seeding.refuse_zeros(f"a component of {self.name}", [x])
        for engine, x in zip(self._engines, words, strict=True):
            engine.x = x

    def advance(self, steps: int) -> None:
        for engine in self._engines:
            engine.advance(exact_whole("a distance", steps, 0))

    def jump(self, streams: int = 2) -> None:
        self.advance(spacing(math.lcm(*(engine.m - 1 for engine in self._engines)), streams))

    def recurrences(self) -> list[Recurrence]:
        return [engine.recurrence() for engine in self._engines]

    def _components(self, count: int) -> list[Integers]:
        outputs: list[Integers] = [np.empty(count, np.uint64) for _ in self._engines]
        for engine, output in zip(self._engines, outputs, strict=True):
            engine.fill(output)
        return outputs


@GENERATORS.register
class CombinedLcg(_Combination):
    """(x1 - x2 + x3 - ...) mod (m1 - 1); by default the two components of L'Ecuyer (1988).

    References
    ----------
    L'Ecuyer, P. (1988). Efficient and portable combined random number generators. Communications of
        the ACM 31(6), 742-751.
    """

    name = "combined_lcg"
    flaw = "The sum stays close to one LCG, so tuples of its values lie near a lattice."
    takes_seed_sequence = True

    def __init__(
        self,
        seed: Seed,
        *,
        a: Sequence[int] = (40014, 40692),
        m: Sequence[int] = (2147483563, 2147483399),
    ) -> None:
        lists = isinstance(a, list | tuple) and isinstance(m, list | tuple)
        if not lists or len(a) != len(m) or len(a) < 2:
            raise HarnessError("combined_lcg takes lists a and m of the same length, two or more")
        moduli = [exact_whole("each modulus m", modulus, 3, 2**64) for modulus in m]
        self._engines = [
            LcgEngine(exact_whole("each multiplier a", multiplier, 2, modulus - 1), 0, modulus)
            for multiplier, modulus in zip(a, moduli, strict=True)
        ]
        self.stream = Stream(moduli[0] - 1)
        if isinstance(seed, np.random.SeedSequence):
            self.state = seeding.spawned_words(seed, moduli)
        else:
            self.state = [seeding.seed_within(self.name, seed, min(moduli) - 1)] * len(moduli)

    def fill(self, out: Integers) -> None:
        for piece in pieces(out):
            piece[:] = 0
            for index, values in enumerate(self._components(len(piece))):
                _accumulate(values, index % 2 == 1, np.uint64(self.stream.size), piece)

    def scale(self, values: Integers, out: Floats) -> None:
        divide(np.where(values, values, self.stream.size), self.stream.size + 1, out)


@GENERATORS.register
class WichmannHill(_Combination):
    """Algorithm AS 183 (1982), which Excel 2003 used: three fractions added modulo 1.

    References
    ----------
    Wichmann, B. A. and Hill, I. D. (1982). Algorithm AS 183: an efficient and portable
        pseudo-random number generator. Applied Statistics 31(2), 188-190.
    """

    name = "wichmann_hill"
    flaw = "It equals one LCG with a 45-bit modulus, so its values lie on a lattice."

    _MULTIPLIER_OF = ((171, 30269), (172, 30307), (170, 30323))
    _MODULUS = math.prod(m for _, m in _MULTIPLIER_OF)
    # The native integer is the exact numerator of the sum.
    stream = Stream(_MODULUS - 1, 1)

    def __init__(self, seed: int) -> None:
        """Each component starts at the seed, reduced by its own modulus."""
        self._engines = [LcgEngine(a, 0, m) for a, m in self._MULTIPLIER_OF]
        seed = seeding.seed_within(self.name, seed, self._MODULUS - 1)
        self.state = [seed % engine.m for engine in self._engines]

    def fill(self, out: Integers) -> None:
        for piece in pieces(out):
            piece[:] = 0
            for engine, values in zip(self._engines, self._components(len(piece)), strict=True):
                values *= self._MODULUS // engine.m
                _accumulate(values, False, np.uint64(self._MODULUS), piece)

    def fill_random(self, out: Floats) -> None:
        for piece in pieces(out):
            piece[:] = 0
            for engine, values in zip(self._engines, self._components(len(piece)), strict=True):
                piece += values / engine.m
            piece -= np.floor(piece)


@kernel
def _accumulate(values: Any, subtract: bool, m: np.uint64, total: Any) -> None:
    for i in range(len(total)):
        value = values[i] if values[i] < m else values[i] % m
        total[i] = add(np.uint64(total[i]), m - value if subtract else value, m)
