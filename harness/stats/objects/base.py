"""What a distribution of objects offers: a support check, and numbers of known distribution."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.registry import Registry
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.tolerance import Tolerance

# The most numbers in one draw.
MOST_NUMBERS = 1 << 17

# From a column's index to its name, such as "entry [2,0]".
Naming = Callable[[int], str]


@dataclass(frozen=True)
class Violation:
    """One way to be outside the support."""

    label: str
    # A flag for each draw.
    draws: Any
    # What is wrong with one such draw, as it was given: "holds item 3 twice".
    describe: Callable[[Array], str]
    # How often a sound sampler does this even so, by overflow or the like.
    chance: float = 0.0


@dataclass(frozen=True)
class Feature:
    """Numbers of one kind, a row for each draw and a column for each number.

    Each must change little when a draw does, so that rounding can be allowed for.
    """

    label: str
    name: Naming
    values: Array


@dataclass(frozen=True)
class Quantity(Feature):
    """Numbers of known distribution.

    An independent one may be NaN where those before it show that rounding has lost it.
    """

    marginal: Marginal
    # Whether people think in it. Its findings come first.
    named: bool = True
    # Whether it is part of the exact map: all such columns are independent of one another.
    independent: bool = False
    # Whether it holds fill-in as well as what the draw says.
    filled: bool = False

    @classmethod
    def single(cls, name: str, values: Array, marginal: Marginal, **roles: bool) -> "Quantity":
        return cls(name.removeprefix("the "), lambda _: name, values[:, None], marginal, **roles)

    @classmethod
    def of_exact_map(
        cls, label: str, name: Naming, values: Array, marginal: Marginal, filled: bool = False
    ) -> "Quantity":
        """Independent numbers that a draw maps to, which people do not think in."""
        return cls(label, name, values, marginal, named=False, independent=True, filled=filled)


@dataclass(frozen=True)
class Events:
    """How often each of a table of events happened. Each happens at most once in a draw."""

    label: str
    # A clause, from an index for each axis: "item 0 ends first".
    name: Callable[..., str]
    counts: Array
    chances: Any
    # Where the events are equally likely: the degrees of freedom of their chi-square.
    df: int | None = None
    # For a picture: what each axis counts, and the number of its first row or column.
    axes: Sequence[tuple[str, int]] = ()
    # What was left out to bound the cost, as a sentence.
    sampled: str | None = None


# What is tested of a block of draws.
Observations = Iterator[Quantity | Events]


class ObjectDistribution(ABC):
    """The arguments of `__init__` are its parameters. Arrays of draws have one draw to a row."""

    # The family's name; an instance that was made from a spec has its parameters in it too.
    name: str
    # The shape of one draw.
    shape: tuple[int, ...]
    # Whether draws are exact, and whether they may be other than real numbers.
    discrete: ClassVar[bool] = False
    kinds: ClassVar[str] = "biuf"
    # Where it is known: the probability of the likeliest draw, and whether all draws have it.
    likeliest: float | None = None
    uniform = False
    # The text that `--dist` would take, if there is one.
    spec: str | None = None
    # Sentences on how the draws were read.
    notes: Sequence[str] = ()

    @property
    def numbers(self) -> int:
        return math.prod(self.shape)

    def set_shape(self, *sides: int) -> None:
        self.shape = bounded_shape(*sides)

    def fits(self, shape: tuple[int, ...]) -> bool:
        """Whether draws of this shape can be read: as they are, flattened or squeezed."""
        sides = [side for side in shape if side != 1]
        return math.prod(shape) == self.numbers and sides in (
            [side for side in self.shape if side != 1],
            [self.numbers],
        )

    def read(self, given: Array) -> Array:
        """Draws in the form that the methods below take. A run has a copy of the distribution."""
        return given.reshape(len(given), *self.shape).astype(np.float64, copy=False)

    def magnitude(self, x: Array) -> Any:
        """How large the numbers are from which each of `x` was computed."""
        return 1.0

    def overflow(self, tolerance: Tolerance) -> float:
        """The chance that a sound draw is not finite."""
        return 0.0

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        """The support check, of finite draws."""
        return iter(())

    @abstractmethod
    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        """The same quantities and events, in the same order, for any draws in the support."""


OBJECT_DISTRIBUTIONS = Registry[type[ObjectDistribution]](
    "distribution of objects", "rngharness.stats.objects.families"
)


def entry_name(index: int, shape: tuple[int, ...]) -> str:
    """By its place in a flattened draw: "entry 3", or "entry [2,0]"."""
    if len(shape) < 2:
        return f"entry {index}"
    return f"entry [{','.join(str(part) for part in np.unravel_index(index, shape))}]"


def bounded_shape(*sides: int) -> tuple[int, ...]:
    require(math.prod(sides) <= MOST_NUMBERS, f"a draw may hold at most {MOST_NUMBERS:,} numbers")
    return sides


def flat(x: Array) -> Array:
    return x.reshape(len(x), math.prod(x.shape[1:]))
