"""The user's function from a seed to a source of numbers, behind the `Generator` contract."""

import random
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from rngharness.contracts.block import Stream
from rngharness.contracts.generator import Generator, SeedError
from rngharness.contracts.numpy_backed import NumpyBacked
from rngharness.core.arrays import Floats, Integers
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError, users_code
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import NumPyEngine
from rngharness.inputs.signatures import parameters_of, takes_seed
from rngharness.inputs.uniform import engines
from rngharness.inputs.uniform.data import DataSource, choose_scale
from rngharness.inputs.uniform.scale import Scale
from rngharness.inputs.uniform.unwrapping import Unwrapping


class Factory:
    """Makes generators from seeds. A range that must be inferred is inferred once, for all."""

    def __init__(self, function: Callable[..., Any], name: str, reading: Reading) -> None:
        self._function = function
        self._name = name
        self._reading = reading
        if not takes_seed(function):
            raise HarnessError(f"{name} takes no seed; write make(seed), returning a generator")
        seeds = [p for p in parameters_of(function) or () if p.name == "seed"]
        self._by_keyword = any(p.kind is not p.POSITIONAL_ONLY for p in seeds)
        self._scale: Scale | None = None

    def __call__(self, seed: Any) -> Generator:
        with users_code(self._name):
            made = self._function(seed=seed) if self._by_keyword else self._function(seed)
        generator = self._wrap(made, seed)
        vars(generator).setdefault("name", self._name)
        return generator

    def _wrap(self, made: Any, seed: Any) -> Generator:
        if isinstance(made, NumPyEngine):
            return wrap_numpy(made)
        if type(made) is random.Random:
            return _PythonBacked(made)
        found = Unwrapping(self._name, None).unwrap(made)
        if isinstance(found, Generator):
            return found
        if not isinstance(found, Numbers):
            found = open_numbers(found, self._reading)
        require(len(found.peek(1)), f"{self._name} gave no numbers for the seed {seed}")
        self._scale = self._scale or choose_scale(found, self._reading.range)
        return NumbersBacked(DataSource(found, self._scale))


class FromFunction(Generator):
    """What the registry holds for a function. Calling the class gives the function's generator."""

    function: ClassVar[Callable[..., Any]]
    reading: ClassVar[Reading]

    def __new__(cls, seed: int, **parameters: Any) -> Any:
        return cls.factory(cls.reading, **parameters)(seed)

    @classmethod
    def factory(cls, reading: Reading, /, **parameters: Any) -> Factory:
        reading = cls.reading if reading == Reading() else reading
        return Factory(partial(cls.function, **parameters), cls.name, reading)


def adapt(
    function: Any, name: str, range: int | tuple[int, int] | None = None, flaw: str | None = None
) -> type[Generator]:
    require(callable(function), f"{name} is neither a Generator subclass nor a function of a seed")
    members = {"name": name, "flaw": flaw, "reading": Reading(range=range)}
    origin = {
        key: getattr(function, key, default)
        for key, default in (("__module__", ""), ("__qualname__", name), ("__doc__", None))
    }
    return type(name, (FromFunction,), members | origin | {"function": staticmethod(function)})


def wrap_numpy(engine: NumPyEngine) -> NumpyBacked:
    core = engines.bit_generator_of(engine)
    generator = NumpyBacked(core, engines.word_bits_of(core))
    vars(generator)["name"] = type(core).__name__
    return generator


class _PythonBacked(Generator):
    stream = Stream(2**32)

    def __init__(self, engine: random.Random) -> None:
        self._engine = engine

    def fill(self, out: Integers) -> None:
        out[:] = engines.python_words(self._engine).read(len(out))

    def fill_random(self, out: Floats) -> None:
        out[:] = [self._engine.random() for _ in range(len(out))]

    @property
    def state(self) -> Any:
        return list(self._engine.getstate()[1])

    @state.setter
    def state(self, state: Any) -> None:
        try:
            self._engine.setstate((self._engine.VERSION, tuple(state), None))
        except (TypeError, ValueError, OverflowError) as error:
            raise SeedError(f"{self.name} cannot take this state: {error}") from None


class NumbersBacked(Generator):
    """A callable, an iterator or data. Its state is its own affair, and it may come to an end."""

    def __init__(self, source: DataSource) -> None:
        self.source = source
        # Native integers are unsigned.
        self.stream = Stream(source.stream.size, max(0, source.stream.low))

    def fill(self, out: Integers) -> None:
        values = self.source.read(len(out))
        if len(values) < len(out):
            raise HarnessError(f"{self.name} ended after {self.source.position:,} values")
        out[:] = values + self.stream.low

    @property
    def state(self) -> Any:
        raise HarnessError(f"{self.name} does not show its state; a Generator subclass would")

    @state.setter
    def state(self, state: Any) -> None:
        raise HarnessError(f"{self.name} takes no state; a Generator subclass would")
