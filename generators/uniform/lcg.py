"""Linear congruential generators: any parameters, and the well-known ones by name."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import GENERATORS, Generator, SeedError, divide, pieces
from rngharness.contracts.recurrence import Recurrence
from rngharness.core.arrays import Floats, Integers
from rngharness.core.checks import exact_whole
from rngharness.core.errors import HarnessError
from rngharness.core.jit import kernel
from rngharness.generators.uniform.congruence import LcgEngine, spacing
from rngharness.generators.uniform.seeding import seed_within, state_words


@GENERATORS.register
class Lcg(Generator):
    """x <- (a x + c) mod m, for any m up to 2^64 or a power of two up to 2^128.

    References
    ----------
    Knuth, D. E. (1997). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.
        Addison-Wesley, section 3.2.1.
    """

    name = "lcg"
    flaw = "Successive values of a linear congruential generator lie on a lattice."
    example: ClassVar[Mapping[str, Any]] = {"a": 69069, "c": 1, "m": 2**32}

    def __init__(self, seed: int, *, a: int, m: int, c: int = 0, bits: int | None = None) -> None:
        """With a power-of-two modulus, the top `bits` come out: all of them, or at most 64."""
        m = exact_whole("the modulus m", m, 2, 2**128)
        a = exact_whole("the multiplier a", a, 1, m - 1)
        c = exact_whole("the increment c", c, 0, m - 1)
        if (a, c) == (1, 0):
            raise HarnessError("with a = 1 and c = 0 the state never changes")
        if m.bit_count() == 1:
            most = min(64, m.bit_length() - 1)
            bits = most if bits is None else exact_whole("bits", bits, 1, most)
            self.stream = Stream(1 << bits)
        elif m > 2**64:
            raise HarnessError(f"a modulus above 2^64 must be a power of two, not {m}")
        elif bits is not None:
            raise HarnessError("bits= takes the top bits, so it needs a power-of-two modulus")
        else:
            never_zero = c == 0 and math.gcd(a, m) == 1
            self.stream = Stream(m - 1, 1) if never_zero else Stream(m)
        self._engine = LcgEngine(a, c, m, bits)
        self.state = self._first_state(seed)

    def _first_state(self, seed: int) -> int:
        return seed_within(self.name, seed, self._engine.m - 1)

    @property
    def state(self) -> Any:
        return self._engine.x

    @state.setter
    def state(self, state: Any) -> None:
        (x,) = state_words(self.name, state, [self._engine.m])
        self._check_state(x)
        self._engine.x = x

    def _check_state(self, x: int) -> None:
        engine = self._engine
        if (engine.a * x + engine.c) % engine.m == x:
            raise SeedError(f"{self.name} cannot start from {x}: it would stay there for ever")

    def fill(self, out: Integers) -> None:
        self._engine.fill(out)

    def scale(self, values: Integers, out: Floats) -> None:
        divide(values, self.stream.low + self.stream.size, out)

    def advance(self, steps: int) -> None:
        self._engine.advance(exact_whole("a distance", steps, 0))

    def jump(self, streams: int = 2) -> None:
        m = self._engine.m
        longest = m // 4 if self._engine.c == 0 and m.bit_count() == 1 else m
        self.advance(spacing(longest, streams))

    def recurrences(self) -> list[Recurrence]:
        return [self._engine.recurrence()]


class _Named(Lcg):
    """An LCG whose parameters are fixed."""

    example: ClassVar[Mapping[str, Any]] = {}
    constants: ClassVar[Mapping[str, int]]

    def __init__(self, seed: int) -> None:
        super().__init__(seed, **self.constants)


@GENERATORS.register
class Minstd(_Named):
    """The minimal standard of Lewis, Goodman and Miller (1969): a = 7^5, m = 2^31 - 1.

    References
    ----------
    Lewis, P., Goodman, A. and Miller, J. (1969). A pseudo-random number generator for the
        System/360. IBM Systems Journal 8(2), 136-143.
    """

    name = "minstd"
    flaw = "Its pairs lie on a coarse lattice, and no value repeats within its period of 2^31 - 2."
    constants: ClassVar[Mapping[str, int]] = {"a": 7**5, "m": 2**31 - 1}

    def scale(self, values: Integers, out: Floats) -> None:
        divide(values, 2**31, out)


@GENERATORS.register
class Randu(_Named):
    """IBM's RANDU: a = 65539, m = 2^31, from an odd seed.

    References
    ----------
    IBM (1968). System/360 Scientific Subroutine Package, Version III, Programmer's Manual.
        H20-0205-3, subroutine RANDU.
    """

    name = "randu"
    flaw = "Its triples lie on 15 planes, and its low bits are constant or have short periods."
    constants: ClassVar[Mapping[str, int]] = {"a": 65539, "m": 2**31}

    def _check_state(self, x: int) -> None:
        if x % 2 == 0:
            raise SeedError(f"randu needs an odd seed: from {x} it would lose its full period")


@GENERATORS.register
class VisualBasic(_Named):
    """Rnd of Visual Basic 6, modulo 2^24. Without Randomize it starts from 327680.

    References
    ----------
    Microsoft. How Visual Basic generates pseudo-random numbers for the RND function. Knowledge Base
        article 231847.
    """

    name = "visual_basic"
    flaw = "Its period is only 2^24, and its low bits repeat far sooner."
    constants: ClassVar[Mapping[str, int]] = {"a": 1140671485 % 2**24, "c": 12820163, "m": 2**24}


@GENERATORS.register
class Drand48(_Named):
    """POSIX drand48, seeded as by srand48. All 48 bits come out.

    References
    ----------
    IEEE and The Open Group. POSIX Programmer's Manual, drand48.
    """

    name = "drand48"
    flaw = "Its modulus is a power of two, so its low bits have short periods."
    constants: ClassVar[Mapping[str, int]] = {"a": 0x5DEECE66D, "c": 11, "m": 2**48}

    def _first_state(self, seed: int) -> int:
        return seed_within(self.name, seed, 2**32 - 1) << 16 | 0x330E


@GENERATORS.register
class Java(_Named):
    """java.util.Random: the integers of nextInt, unsigned, and the floats of nextDouble.

    References
    ----------
    Oracle. Java SE API Specification, class java.util.Random.
    """

    name = "java"
    flaw = "It gives the top 32 bits of an LCG modulo 2^48, whose low bits have short periods."
    constants: ClassVar[Mapping[str, int]] = {**Drand48.constants, "bits": 32}

    def _first_state(self, seed: int) -> int:
        return (seed_within(self.name, seed, 2**64 - 1) ^ self._engine.a) % self._engine.m

    def fill_random(self, out: Floats) -> None:
        for piece in pieces(out):
            _next_doubles(self.raw(2 * len(piece)), piece)


@kernel
def _next_doubles(words: Any, out: Any) -> None:
    for i in range(len(out)):
        out[i] = (words[2 * i] >> 6) * 2.0**-26 + (words[2 * i + 1] >> 5) * 2.0**-53
