"""One face for what can be compared: samplers, processes and generators."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.generator import Generator
from rngharness.contracts.process import Process
from rngharness.contracts.sampler import Method, Sampler, Usage
from rngharness.contracts.sampling.building import build
from rngharness.contracts.sampling.parts import copy_on
from rngharness.contracts.sampling.shapes import shape_of
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import users_code
from rngharness.core.parameters import Setting
from rngharness.core.registry import is_built_in
from rngharness.core.results.report import Report
from rngharness.core.spec import Spec
from rngharness.inputs.kinds import OBJECTS, UNIFORM, VARIATES, Kind
from rngharness.inputs.resolve import Subject
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.inputs.variates.make_sampler import open_uniforms
from rngharness.tasks.certify import certify
from rngharness.tasks.validate import validate
from rngharness.tasks.validate_objects import draws_for
from rngharness.workflows.comparison.subjects import Selected

# Draws made to learn their shape.
_SHOWN = 16


@dataclass(frozen=True)
class Running:
    """A candidate at the start of its stream."""

    # About n variates: a process gives whole runs.
    draw: Callable[[int], Array]
    usage: Callable[[], Usage]
    reproducible: bool
    method: Method | None = None
    # Why it is known to be bad.
    flaw: str | None = None
    # How many numbers a variate holds.
    numbers: int = 1


class Candidate(ABC):
    # Whose levels say how much is tested, and about how much of their unit a variate is.
    kind: ClassVar[Kind[Any]]
    amount_per_variate: ClassVar[int]
    # For a sampler: the distribution to judge it by, in place of its own.
    dist: Any = None

    @abstractmethod
    def start(self) -> Running: ...

    def amount_at(self, level: str) -> int:
        return self.kind.levels[level]

    @abstractmethod
    def set_up(self) -> Callable[[], object]:
        """The work that comes before the first variate, to be timed."""

    @abstractmethod
    def judge(self, amount: int, alpha: float) -> Report | None:
        """The verdict on this much of its output; None with no distribution to judge it by."""


class MethodCandidate(Candidate):
    kind = VARIATES
    amount_per_variate = 1

    def __init__(self, build: Callable[[], Method], open_stream: Callable[[], Uniforms]) -> None:
        self._build, self._open = build, open_stream

    def start(self) -> Running:
        method = self._attached(self._open())
        draw: Callable[[int], Array]
        numbers = 1
        if isinstance(method, Process):
            mean = method.mean_count
            require(mean > 0, f"{method.name} has no arrivals to time")
            draw = lambda n: method.runs(math.ceil(n / mean)).times  # noqa: E731
        else:
            assert isinstance(method, Sampler)
            draw, numbers = method.sample, math.prod(self._shape)
            if self._shape:
                # Asked for one object, a function may leave out the first axis.
                draw = lambda n: method.sample(max(n, 2))  # noqa: E731
        seeded = method.seed is not None
        return Running(draw, lambda: method.usage, seeded, method, method.flaw, numbers)

    def amount_at(self, level: str) -> int:
        if not self._shape:
            return super().amount_at(level)
        return draws_for(OBJECTS.levels[level], math.prod(self._shape))

    def set_up(self) -> Callable[[], object]:
        uniforms = self._open()
        return lambda: self._attached(uniforms)

    def judge(self, amount: int, alpha: float) -> Report | None:
        method = self._attached(self._open())
        if isinstance(method, Sampler) and method.law is None and self.dist is None:
            return None
        return validate(method, self.dist, draws=amount, alpha=alpha)

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        """That of a variate. A sampler that states no law has to show it."""
        method = self._attached(self._open())
        if isinstance(method, Sampler) and not is_built_in(type(method)) and method.law is None:
            with users_code(f"the sampler {method.name}"):
                return np.shape(method.sample(_SHOWN))[1:]
        return shape_of(method)

    def _attached(self, uniforms: Uniforms) -> Method:
        return copy_on(self._build(), uniforms)


class GeneratorCandidate(Candidate):
    """Its variates are floats in [0, 1)."""

    kind = UNIFORM
    amount_per_variate = 4

    def __init__(self, make: Callable[[], Any]) -> None:
        self._make = make

    def start(self) -> Running:
        generator = self._make()
        uniforms = open_uniforms(generator, None)
        return Running(
            uniforms.take,
            lambda: Usage(uniforms.used, uniforms.used),
            reproducible=getattr(generator, "seed", None) is not None,
            flaw=getattr(generator, "flaw", None),
        )

    def set_up(self) -> Callable[[], object]:
        return self._make

    def judge(self, amount: int, alpha: float) -> Report:
        return certify(self._make(), bytes=amount, alpha=alpha)


def candidate_for(
    subject: Selected, parameters: Setting, source: Callable[[], Generator], seed: int
) -> Candidate:
    """A sampler runs on a new `source()` each time that it starts; a generator, from `seed`."""
    target, spec = subject.target, Spec("", (), parameters)
    is_instance = not isinstance(target, type)
    if not subject.is_generator:
        make = (lambda: target) if is_instance else (lambda: build(target, spec))
        return MethodCandidate(make, lambda: open_uniforms(source(), None))
    if is_instance:
        return GeneratorCandidate(lambda: target)
    recipe = find_recipe(Subject("object", target, replace(spec, name=subject.name)))
    return GeneratorCandidate(partial(recipe.make_or_reseed, seed))
