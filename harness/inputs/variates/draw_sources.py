"""Everything that can be validated: a sampler, the user's function, or data."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from rngharness.contracts.draws import Batch
from rngharness.contracts.hypothesis import Declared
from rngharness.contracts.sampler import Sampler, Usage
from rngharness.contracts.sampling.calls import Calls
from rngharness.contracts.sampling.rows import Shape
from rngharness.contracts.sampling.user_sampler import FunctionSampler
from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError
from rngharness.core.registry import guarded
from rngharness.core.spec import Spec
from rngharness.core.tensors import type_name_of, untensored
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.categories import Coder
from rngharness.inputs.variates.randomness import Randomness, resolution_of
from rngharness.inputs.variates.results import as_draws

# Proposals looked at one by one after each block of a rejection method.
_PROPOSALS = 1 << 14
# Where the user named no amount, a function that makes one draw a call gets about these seconds.
_PATIENCE = 60.0
_FIRST_READ, _TIMED, _FEWEST = 1024, 64, 2000


class DrawSource(ABC):
    name: str
    seed: int | None = None
    generator: str | None = None
    # The distribution that it states, if it does.
    dist: Any = None
    theory = Declared()
    # The probability of one output of its generator, where that is known to be coarse.
    resolution: float | None = None
    # What the draws really hold, where the type of their array does not say: "bfloat16", "32 bits".
    precision: str | None = None
    # The shape of one draw. Set it before the first `read`: None takes draws of any shape and type.
    shape: Shape | None = ()
    # The shape that the distribution expects, if there is one. It helps to read a signature.
    due_shape: Shape | None = None
    # For a table of named categories: what turns its names into the table's values.
    coder: Coder | None = None

    @abstractmethod
    def read(self, count: int) -> Batch:
        """The next `count` draws in a new array; fewer only at the end of data."""

    def affordable(self, count: int) -> int:
        """How many draws to test where the default is `count`: fewer, if each takes a slow call."""
        return count

    def describe(self) -> dict[str, Any]:
        return {"name": self.name, "seed": self.seed, "generator": self.generator}

    def notes(self) -> list[str]:
        return []

    def usage(self) -> Usage | None:
        return None

    def close(self) -> None:  # noqa: B027 - only files hold anything open
        """Release what was opened."""

    def _as_draws(self, result: Any, count: int, shape: Shape | None) -> Array:
        if self.coder is not None and result is not None:
            result = self.coder.coded(result)
        return as_draws(result, count, self.name, shape)


def usage_since(before: Usage, now: Usage) -> Usage:
    def less(new: int | None, old: int | None) -> int | None:
        return None if new is None else new - (old or 0)

    return Usage(
        now.variates - before.variates,
        less(now.uniforms, before.uniforms),
        less(now.proposals, before.proposals),
        less(now.accepted, before.accepted),
    )


class SamplerDraws(DrawSource):
    def __init__(self, sampler: Sampler) -> None:
        self._sampler = sampler
        self.name, self.seed = sampler.spec or sampler.name, sampler.seed
        generator = sampler.uniforms.generator
        self.generator = None if generator is None else generator.spec
        self.resolution = resolution_of(generator)
        with guarded(sampler, f"the sampler {self.name}"):
            self.dist = getattr(sampler, "law", None)
            self.theory = Declared(
                sampler.error_bound,
                sampler.expected_uniforms,
                sampler.expected_acceptance,
                sampler.envelope,
            )

    def read(self, count: int) -> Batch:
        before = self._sampler.usage
        with guarded(self._sampler, f"the sampler {self.name}"):
            result = self._sampler.sample(count)
            values = self._as_draws(untensored(result), count, self.shape)
            # Only the tests of numbers look at them.
            proposals = self._sampler.propose(min(count, _PROPOSALS)) if self.shape == () else None
        self._account(result)
        return Batch(values, usage_since(before, self._sampler.usage), proposals)

    def _account(self, result: Any) -> None:
        held = "bfloat16" if type_name_of(result) == "bfloat16" else None
        if isinstance(self._sampler, FunctionSampler):
            held = self._sampler.calls.precision
            self.seed = self._sampler.seed
        self.precision = self.precision or held

    def notes(self) -> list[str]:
        return list(self._sampler.notes)

    def usage(self) -> Usage:
        return self._sampler.usage


class FunctionDraws(DrawSource):
    def __init__(
        self,
        function: Callable[..., Any],
        name: str,
        randomness: Randomness,
        spec: Spec | None = None,
        *,
        reseed: bool = True,
    ) -> None:
        self.name, self._randomness = name, randomness
        given = ((), {}) if spec is None else (spec.arguments, spec.parameters)
        self._calls = Calls(
            function, f"the sampler {name}", randomness.lender, *given, reseed=reseed
        )
        # Draws that were made, but not yet read.
        self._held: Array | None = None
        self._found_shape: Shape | None = None
        self._notes: list[str] = []
        self._account()

    def read(self, count: int) -> Batch:
        parts = [self._held] if self._held is not None and len(self._held) else []
        missing = count - sum(map(len, parts))
        self._calls.of_numbers = () in (self.shape, self.due_shape)
        while missing > 0:
            part = self._calls.draw(self._calls.size_for(missing), self._checked)
            if part is None:
                break
            parts.append(part)
            missing -= len(part)
        self._account()
        if not parts:
            assert self._held is not None
            return Batch(self._held)
        values = parts[0] if len(parts) == 1 else np.concatenate(parts)
        self._held = values[count:].copy()
        return Batch(values[:count])

    def affordable(self, count: int) -> int:
        if self._held is None:
            # Objects may be large. For numbers this is the size that comes first in any case.
            self._hold(min(count, _FIRST_READ if self.shape == () else _TIMED))
        if self._calls.form.is_sized:
            return count
        # Timed apart from the first calls, which may have had something to set up.
        began = time.perf_counter()
        self._hold(_TIMED)
        each = max(time.perf_counter() - began, 1e-9) / _TIMED
        fewer = max(10 ** math.floor(math.log10(_PATIENCE / each)), _FEWEST)
        if count * each <= _PATIENCE or fewer >= count:
            return count
        self._notes.append(
            f"The sampler {self.name} makes one draw a call, so {count:,} draws would take "
            f"about {count * each / 60:,.0f} min. The limit was {fewer:,}; "
            "--draws or --level sets another."
        )
        return int(fewer)

    def notes(self) -> list[str]:
        return [*self._calls.notes(), *self._notes]

    def _hold(self, more: int) -> None:
        values = self.read(more + (0 if self._held is None else len(self._held))).values
        assert self._held is not None
        self._held = np.concatenate([values, self._held])

    def _checked(self, result: Any, count: int) -> Array:
        shape = self._found_shape if self.shape is None else self.shape
        values = self._as_draws(result, count, shape)
        self._calls.check_count(values, self.due_shape if self.shape is None else self.shape)
        self._found_shape = values.shape[1:] or None
        return values

    def _account(self) -> None:
        """Claim no seed and no generator that the draws did not come from."""
        calls, randomness = self._calls, self._randomness
        on_generator = calls.engine is not None and calls.engine.follows_generator
        if calls.settled and randomness.lender.plain_seed is None and not on_generator:
            raise HarnessError(
                f"{self.name} takes no NumPy generator, so it cannot run on --generator"
            )
        self.seed = randomness.seed if calls.seeded else None
        self.generator = randomness.generator if calls.seeded else None
        self.resolution = randomness.resolution if calls.seeded else None
        self.precision = self.precision or calls.precision


class DataDraws(DrawSource):
    def __init__(self, numbers: Numbers) -> None:
        self.numbers = numbers
        self.name = numbers.name
        self.count = 0
        self.precision = getattr(numbers, "precision", None)

    def read(self, count: int) -> Batch:
        values = self.numbers.read(count)
        self.count += len(values)
        return Batch(values)

    def describe(self) -> dict[str, Any]:
        return {"seed": self.seed, **self.numbers.describe()}

    def notes(self) -> list[str]:
        return self.numbers.notes()

    def close(self) -> None:
        self.numbers.close()
