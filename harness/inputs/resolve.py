"""The one place that decides what the user passed: a name, a file, a program or an object."""

import os
import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from rngharness.contracts.generator import GENERATORS, Generator
from rngharness.contracts.process import PROCESSES
from rngharness.contracts.sampler import SAMPLERS, Method, registered_as
from rngharness.core.errors import HarnessError
from rngharness.core.registry import Registry
from rngharness.core.spec import Spec, parse_spec
from rngharness.core.user_objects import is_reference, look_up, name_of
from rngharness.inputs.programs.command import Program, is_program
from rngharness.inputs.readers.byte_stream import STANDARD_INPUT
from rngharness.inputs.readers.files import holds_bytes
from rngharness.inputs.signatures import is_sampler_function
from rngharness.stats.distributions.families import our_name

NumPyEngine = np.random.Generator | np.random.BitGenerator | np.random.RandomState
# A generator object, which has its state already.
Seeded = Generator | NumPyEngine | random.Random
# Whether a file comes first, after a registered name of one word, or not at all.
Files = Literal["first", "last", "never"]

_PATH_LIKE = re.compile(
    # A slash outside brackets, or a usual extension.
    r"(?:[^(]|\([^()]*\))*[/\\].*"
    r"|.*\.(bin|dat|raw|txt|[ct]sv|xlsx?|np[yz]|hex|gz|bz2|xz|zip|out|log|jsonl?|ndjson|parquet|py)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Subject:
    """What the user passed, looked up but not yet called or read."""

    origin: Literal["name", "reference", "file", "program", "object"]
    # A registered class, the user's own object, a path or a `Program`.
    target: Any
    # The name and parameters as they were written. An object or a file has neither.
    spec: Spec
    # The word that stands for it on the command line, if one does.
    word: str | None = None

    @property
    def name(self) -> str:
        return self.word or name_of(self.target)

    @property
    def qualified_name(self) -> str:
        return self.word or getattr(self.target, "__qualname__", type(self.target).__name__)

    def is_a(self, kind: Any) -> bool:
        """Whether it is an instance or a subclass of `kind`."""
        return issubclass(self.target if isinstance(self.target, type) else type(self.target), kind)

    @property
    def is_finite(self) -> bool:
        """Whether it is data with an end, which a named pipe or a device need not have."""
        if isinstance(self.target, str | os.PathLike):
            return os.path.isfile(self.target)  # noqa: PTH113 - pathlib raises on too long a name
        return hasattr(self.target, "__len__") or hasattr(self.target, "read")

    @property
    def is_method(self) -> bool:
        """Whether it is a sampler or a process that follows our contract, or is registered."""
        return self.is_a(Method) or (callable(self.target) and bool(registered_as(self.target)))

    def is_sampler(self, *, wanted: bool = False) -> bool:
        """For a command that takes generators too: whether it is a sampler or a process."""
        if self.is_method or self.is_a(Seeded):
            return self.is_method
        if isinstance(self.target, Iterator):
            return wanted
        return callable(self.target) and is_sampler_function(self.target, self.spec, wanted=wanted)


def resolve(given: Any, registries: Sequence[Registry[Any]], *, files: Files = "never") -> Subject:
    """`given` as a subject. A name is sought in `registries`, in their order."""
    if isinstance(given, Subject):
        return given
    if is_program(given):
        return Subject("program", Program.parse(given), Spec(""), given)
    if isinstance(given, os.PathLike) or _is_file(given, registries, files):
        return Subject("file", given, Spec(""), os.fspath(given))
    if not isinstance(given, str):
        return Subject("object", *look_up(given, registries))
    if is_reference(given):
        return Subject("reference", *look_up(given, registries), given)
    name = parse_spec(given).name
    if not any(name in registry for registry in registries):
        _refuse_other_kind(name, registries[0].noun)
    return Subject("name", *look_up(given, registries), given)


def _is_file(given: Any, registries: Sequence[Registry[Any]], files: Files) -> bool:
    if not isinstance(given, str) or files == "never" or not names_a_file(given):
        return False
    may_be_name = files == "last" and given.isidentifier()
    return not (may_be_name and any(given in registry for registry in registries))


def _refuse_other_kind(name: str, wanted: str) -> None:
    if methods := methods_of(name) or methods_of(our_name(name)):
        raise HarnessError(f"{name} is a distribution; its methods are {', '.join(methods)}")
    if name in GENERATORS:
        raise HarnessError(f"{name} is a uniform generator, not a {wanted}; `certify` judges those")
    for registry in (SAMPLERS, PROCESSES):
        if name in registry:
            raise HarnessError(f"{name} is a {registry.noun}, not a {wanted}; validate judges it")


def methods_of(family: str) -> dict[str, type[Method]]:
    """The samplers or processes that are registered as "family.method"."""
    return {**SAMPLERS.family(family), **PROCESSES.family(family)}


def names_a_file(text: str) -> bool:
    """Whether `text` is `-`, an existing path, or plainly meant as one rather than as a name."""
    # Not Path.exists, which raises on a spec too long for a file name.
    if text == STANDARD_INPUT or os.path.exists(text):  # noqa: PTH110
        return True
    return not is_reference(text) and _PATH_LIKE.fullmatch(text) is not None


def is_data(target: Any) -> bool:
    """Whether it is for a reader: a file, a program, bytes or an array."""
    return (
        holds_bytes(target)
        or isinstance(target, Sequence | Program)
        or hasattr(target, "__array__")
    )
