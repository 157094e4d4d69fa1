"""One face for what can be compared: samplers, processes and generators."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rngharness.contracts.process import Process
from rngharness.contracts.sampler import Method, Sampler, Usage
from rngharness.contracts.sampling.shapes import shape_of
from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import users_code
from rngharness.core.registry import is_built_in
from rngharness.core.results.report import Report
from rngharness.inputs.kinds import OBJECTS, UNIFORM, VARIATES, Kind
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.inputs.variates.make_sampler import open_uniforms
from rngharness.tasks.judge import judge
from rngharness.tasks.judge_objects import draws_for
from rngharness.tasks.request import Request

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
    def __init__(self, request: Request) -> None:
        self.request = request
        # The kind whose levels say how much is tested, and about how much of its unit a variate is.
        self.kind: Kind[Any] = UNIFORM if request.command == "certify" else VARIATES
        self.amount_per_variate = 4 if self.kind is UNIFORM else 1

    @abstractmethod
    def start(self) -> Running: ...

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a variate."""
        return self.request.null.shape or ()

    def amount_at(self, level: str) -> int:
        if self.shape:
            return draws_for(OBJECTS.levels[level], math.prod(self.shape))
        return self.kind.levels[level]

    @abstractmethod
    def set_up(self) -> Callable[[], object]:
        """The work that comes before the first variate, to be timed."""

    @abstractmethod
    def judge(self, amount: int, alpha: float) -> Report | None:
        """The verdict on this much of its output; None with no distribution to judge it by."""


class MethodCandidate(Candidate):
    def start(self) -> Running:
        method = self.request.start_method()
        draw: Callable[[int], Array]
        if isinstance(method, Process):
            mean = method.mean_count
            require(mean > 0, f"{method.name} has no arrivals to time")
            draw = lambda n: method.runs(math.ceil(n / mean)).times  # noqa: E731
        elif self.shape:
            # Asked for one object, a function may leave out the first axis.
            draw = lambda n: method.sample(max(n, 2))  # noqa: E731
        else:
            draw = method.sample
        seeded, numbers = method.seed is not None, math.prod(self.shape)
        return Running(draw, lambda: method.usage, seeded, method, method.flaw, numbers)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape of a variate. A sampler that states no distribution has to show it."""
        method = self.request.start_method()
        if isinstance(method, Sampler) and not is_built_in(type(method)) and method.law is None:
            with users_code(f"the sampler {method.name}"):
                return np.shape(method.sample(_SHOWN))[1:]
        return shape_of(method)

    def set_up(self) -> Callable[[], object]:
        uniforms = open_uniforms(self.request.options.generator, self.request.options.seed)
        return lambda: self.request.start_method(uniforms)

    def judge(self, amount: int, alpha: float) -> Report | None:
        method = self.request.start_method()
        if isinstance(method, Sampler) and method.law is None and self.request.null.dist is None:
            return None
        started = self.request.changed(subject=method, generator=None, seed=None)
        return judge(started.changed(draws=amount, alpha=alpha))


class GeneratorCandidate(Candidate):
    """A generator, whose variates are floats in [0, 1)."""

    def start(self) -> Running:
        generator = self.set_up()()
        uniforms = open_uniforms(generator, None)
        return Running(
            uniforms.take,
            lambda: Usage(uniforms.used, uniforms.used),
            reproducible=getattr(generator, "seed", None) is not None,
            flaw=getattr(generator, "flaw", None),
        )

    def set_up(self) -> Callable[[], Any]:
        subject, seed = self.request.subject, self.request.options.seed
        if not isinstance(subject.target, type):
            return lambda: subject.target
        recipe = find_recipe(subject)
        return lambda: recipe.make_or_reseed(seed)

    def judge(self, amount: int, alpha: float) -> Report:
        started = self.request.changed(subject=self.set_up()(), seed=None)
        return judge(started.changed(bytes=amount, alpha=alpha))
