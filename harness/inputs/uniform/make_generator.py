"""A generator from its spec."""

import contextlib
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import GENERATORS, Generator, Seed, SeedError
from rngharness.core.checks import check_parameters, check_seed, expect, require
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.importing.scope import holding_modules, import_scope
from rngharness.core.spec import Spec, plain_value
from rngharness.inputs.programs.command import Program
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import Seeded, Subject, resolve
from rngharness.inputs.signatures import parameters_of, takes_seed

# A drawn seed fits a signed 32-bit integer, so that any program can take it.
_DRAWN_BITS = 31
_DRAWS_OF_EACH_LENGTH = 4


@import_scope()
def make_generator(spec: str, *, seed: int | None = None, **parameters: Any) -> Generator:
    """Make a uniform generator from its spec.

    Parameters
    ----------
    spec : str
        A registered name with any parameters, such as "lcg(a=17, c=43, m=100)", or a reference
        such as "my_rng.py:make".
    seed : int, optional
        With neither seed nor state, a valid seed is drawn and kept as the generator's `seed`.
    **parameters
        Further parameters. Every generator takes `state`, which resumes a stream.

    Returns
    -------
    Generator
        Its ``raw(n)`` gives native integers, and its ``random(n)`` floats in [0, 1).

    Examples
    --------
    >>> import rngharness as rh
    >>> rh.make_generator("lcg", a=17, c=43, m=100, seed=27).raw(3).tolist()
    [2, 77, 52]
    """
    expect("a generator's spec", spec, 'text such as "pcg64"', isinstance(spec, str))
    return holding_modules(find_recipe(spec, parameters).make(seed))


def as_generator(subject: Subject, seed: int | None) -> Generator:
    """A new generator or, for one that has its state and so takes no seed, that one."""
    if not is_running(subject):
        return find_recipe(subject).make(seed)
    refuse_seed(seed)
    if isinstance(subject.target, Generator):
        return subject.target
    # Imported late, here and below: a built-in generator needs no reader and no program.
    from rngharness.inputs.uniform.factories import Factory

    return Factory(lambda seed: subject.target, subject.name, Reading())(None)


def is_running(subject: Subject) -> bool:
    """Whether it is a generator object or a function that takes no seed: one stream, under way."""
    target = subject.target
    seedless = callable(target) and not (subject.is_a(Generator) or takes_seed(target))
    running = isinstance(target, Seeded) or seedless
    if running and (subject.spec.arguments or subject.spec.parameters):
        raise HarnessError(f"{subject.spec.name} takes no parameters here")
    return running


def refuse_seed(seed: int | None) -> None:
    require(seed is None, "a seed goes with a generator's name; this generator has its state")


def is_at_start(generator: Generator) -> bool:
    """Whether its spec and seed are known to give what it will give next."""
    if not generator.spec or not generator.reproducible:
        return bool(generator.spec)
    try:
        with users_code(generator.spec):
            fresh = make_generator(generator.spec, seed=generator.seed)
            return bool(plain_value(fresh.state) == plain_value(generator.state))
    except HarnessError:
        return False


def starting_seed(generator: Generator) -> int | None:
    """The seed to report for a generator that the user made, and may have drawn from since."""
    return generator.seed if is_at_start(generator) else None


@dataclass(frozen=True)
class Recipe:
    """A kind of generator with its parameters: all that is needed but a seed."""

    kind: type[Generator]
    parameters: Mapping[str, Any]
    spec: str
    # Where the spec itself says where to start.
    seed: Any = None
    state: Any = None

    def make(self, seed: int | None) -> Generator:
        seed = self.chosen_seed(seed)
        seed = draw_seed(self.seeded, random.SystemRandom()) if seed is None else check_seed(seed)
        generator = self.seeded(seed)
        if self.state is not None:
            with users_code(f"the state of {self.kind.name}"):
                generator.state = self.state
        elif generator.reproducible:
            generator.seed = seed
        return generator

    def make_or_reseed(self, seed: int | None) -> Generator:
        """From `seed` or, if it refuses that, from one derived from it."""
        with contextlib.suppress(SeedError):
            return self.make(seed if self.takes_seed else None)
        return self.make(self.seed_from(seed or 0))

    def chosen_seed(self, seed: int | None) -> Any:
        """The seed given here or in the spec."""
        if sum(start is not None for start in (seed, self.seed, self.state)) > 1:
            raise HarnessError(f"give {self.kind.name} one seed or one state, not both")
        return self.seed if seed is None else seed

    def seed_from(self, entropy: int) -> int | None:
        """A seed that it accepts, the same for the same `entropy`; None if it takes none."""
        return draw_seed(self.seeded, random.Random(entropy)) if self.takes_seed else None

    @property
    def takes_seed(self) -> bool:
        return self.seed is None and self.state is None and self.kind.reproducible

    def seeded(self, seed: Seed) -> Generator:
        factory: Any = self.kind
        with users_code(f"the generator {self.kind.name}"):
            generator: Generator = factory(seed=seed, **self.parameters)
        _check_stream(generator)
        generator.seed, generator.spec = None, self.spec
        return generator


def draw_seed(make: Callable[[int], Generator], chance: random.Random) -> int:
    """A seed that `make` accepts, trying shorter ones for a generator with a small state."""
    for bits in range(_DRAWN_BITS, 0, -1):
        for _ in range(_DRAWS_OF_EACH_LENGTH):
            # Odd, for an even seed shortens the period of a multiplier modulo 2^k.
            seed = chance.getrandbits(bits) | 1
            with contextlib.suppress(SeedError):
                make(seed)
                return seed
    return 0


def find_recipe(given: Any, more: Mapping[str, Any] | None = None) -> Recipe:
    """For a spec, a `Generator` subclass or a function of a seed, with `more` parameters."""
    subject = resolve(given, [GENERATORS])
    if isinstance(subject.target, Program):
        from rngharness.inputs.uniform.programs import program_class

        program = subject.target.filled(more or {})
        for key in (more or {}).keys() - {*subject.target.fields}:
            raise HarnessError(f"{subject.name} has no {{{key}}} among its arguments")
        return Recipe(program_class(program), {}, program.text)
    name = subject.spec.name or subject.qualified_name
    kind = generator_class(subject.target, name.rpartition(":")[2])
    subject.spec.refuse_arguments()
    parameters = {**subject.spec.parameters, **plain_value(more or {})}
    seed = parameters.pop("seed", None)
    as_written = None if more or seed is not None else subject.word
    text = as_written.strip() if as_written else repr(Spec(name, (), parameters))
    state = parameters.pop("state", None)
    if subject.word and all(p.name != "seed" for p in parameters_of(kind) or ()):
        raise HarnessError(f"the __init__ of {name} must take an argument called seed")
    check_parameters(name, kind, seed=0, **parameters)
    return Recipe(kind, parameters, text, seed, state)


def generator_class(target: Any, name: str) -> type[Generator]:
    """A `Generator` subclass as it is; for a function of a seed, a class that calls it."""
    if not (isinstance(target, type) and issubclass(target, Generator)):
        from rngharness.inputs.uniform.factories import adapt

        return adapt(target, name)
    if not hasattr(target, "name"):
        target.name = name
    return target


def _check_stream(generator: Generator) -> None:
    stream = getattr(generator, "stream", None)
    if not isinstance(stream, Stream):
        raise HarnessError(f"{generator.name} must state its range, as in stream = Stream(2**32)")
    fits = 0 <= stream.low < stream.low + stream.size - 1 <= np.iinfo(stream.dtype).max
    require(fits, f"{generator.name} needs two or more values that fit its unsigned words")
