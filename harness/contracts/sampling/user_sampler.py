"""A sampler made from the user's function, such as `f(rng, size)`, and what they declare."""

import inspect
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.sampler import Envelope, Proposals, Sampler, Usage
from rngharness.contracts.sampling.batches import BatchSampler
from rngharness.contracts.sampling.calls import Calls
from rngharness.contracts.sampling.forms import Form, Slot, forms_of, signature_of
from rngharness.contracts.sampling.lenders import UniformsLender
from rngharness.contracts.sampling.rows import Shape, as_array, as_rows, is_pair
from rngharness.contracts.sampling.shapes import shape_under
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.arrays import Array
from rngharness.core.callables import ArrayFunction
from rngharness.core.checks import choice, positive, probability, require
from rngharness.core.errors import HarnessError
from rngharness.core.spec import Spec
from rngharness.core.tensors import untensored

_DECLARATIONS = ("law", "error_bound", "expected_uniforms", "expected_acceptance", "envelope")
# The fewest proposals asked for at a time, so that the last few variates take few calls.
_LEAST_PROPOSALS = 256


class FunctionSampler(BatchSampler):
    function: ClassVar[Callable[..., Any]]
    declared: ClassVar[Mapping[str, Any]] = {}
    # Whether it must say what it rejected, so that a stated rate cannot pass unchecked.
    must_count: ClassVar[bool] = False
    # The shape of a draw under the distribution that it is judged by, where that is known.
    due_shape: Shape | None = None
    _gave_rows = False

    def __init__(self, *arguments: Any, **parameters: Any) -> None:
        self._arguments, self._parameters = arguments, parameters
        bound = inspect.signature(type(self)).bind(*arguments, **parameters)
        bound.apply_defaults()
        known = {**bound.arguments, **parameters}
        declared = {
            key: _evaluate(key, declaration, known) for key, declaration in self.declared.items()
        }
        self.law = declared.get("law")
        for key in ("error_bound", "expected_acceptance"):
            if key in declared:
                setattr(self, key, probability(key, declared[key]))
        if "expected_uniforms" in declared:
            self.expected_uniforms = positive("expected_uniforms", declared["expected_uniforms"])
        if "envelope" in declared:
            self.envelope = _envelope(declared["envelope"])

    def attach(self, uniforms: Uniforms) -> None:
        super().attach(uniforms)
        given = self._arguments, self._parameters
        self.calls = Calls(type(self).function, self.name, UniformsLender(uniforms), *given)

    @property
    def seed(self) -> int | None:
        return self.uniforms.seed if self.calls.seeded else None

    @property
    def notes(self) -> Sequence[str]:  # type: ignore[override]
        return self.calls.notes() if hasattr(self, "calls") else ()

    @property
    def usage(self) -> Usage:
        engine = self.calls.engine
        counted = engine is not None and engine.follows_generator
        return super().usage if counted else replace(super().usage, uniforms=None)

    def batch_size(self, missing: int) -> int:
        # The function sees the sizes that the caller asks for, as it would without us.
        wanted = missing if self._proposed is None else max(missing, _LEAST_PROPOSALS)
        return self.calls.size_for(wanted)

    def batch(self, size: int) -> Array:
        return self._call(size)[0]

    def propose(self, n: int) -> Proposals | None:
        if self._proposed is None and self.calls.settled and self.calls.compiles:
            return None
        variates, outcome = self._call(n)
        self._made += len(variates)
        if outcome is None:
            return None
        if outcome.dtype == np.bool_:
            return Proposals(outcome)
        ends = np.cumsum(outcome)
        # Cut at a fixed number of proposals, or the last would always be accepted.
        accepted = np.zeros(n, np.bool_)
        accepted[ends[ends <= n] - 1] = True
        return Proposals(accepted)

    def _call(self, size: int) -> tuple[Array, Array | None]:
        """The variates from one call, and what it said of its proposals."""
        self.calls.of_numbers = self.calls.form.is_sized or not self._shape
        made = self.calls.draw(size, self._parted)
        if made is None:
            raise HarnessError(f"{self.name} has no more draws")
        return made

    def _parted(self, result: Any, size: int) -> tuple[Array, Array | None]:
        if not self.calls.form.is_sized and self._counts_trials(result[0]):
            # A loop that makes one draw a call returns one (variate, trials).
            result = tuple(zip(*result, strict=False))
        pair = is_pair(result) and all(hasattr(part, "__len__") for part in result)
        require(
            pair or not self.must_count,
            f"for its acceptance rate to be checked, {self.name} must return two arrays or two "
            "numbers: (proposals, accepted) or (variates, trials for each)",
        )
        if not pair:
            variates = self._variates(result, size)
            self.calls.check_count(variates, self._shape)
            return variates, None
        values, outcome = (self._checked(part, size) for part in result)
        self.calls.check_count(values, self._shape or ())
        if outcome.dtype == np.bool_:
            self._count_proposals(size, int(outcome.sum()))
            return values[outcome], outcome
        require(
            outcome.dtype.kind in "iu" and outcome.min() >= 1,
            f"{self.name} must return (proposals, accepted), the second of booleans, "
            "or (variates, trials), the second of integers from 1",
        )
        self._count_proposals(int(outcome.sum()), size)
        return values, outcome

    def _counts_trials(self, draw: Any) -> bool:
        """Whether a draw is (variate, trials) or (proposal, accepted), rather than two dice."""
        if self._shape != () or not is_pair(draw):
            return False
        is_plain = isinstance(draw[0], float) and isinstance(draw[1], int | np.integer | np.bool_)
        return is_plain or self.expected_acceptance is not None

    @cached_property
    def _shape(self) -> Shape | None:
        """The due shape of a draw, if it is known."""
        if self.due_shape is None and self.law is not None:
            return shape_under(self.law)
        return self.due_shape

    def _variates(self, result: Any, size: int) -> Array:
        """Objects may come as sets or, from SciPy, without the first axis of a single draw."""
        try:
            return self._checked(result, size)
        except HarnessError:
            if not (self._shape or self._gave_rows or _holds_sets(result)):
                raise
        return as_rows(result, size, self.name, None)

    def _checked(self, result: Any, size: int) -> Array:
        array = as_array(untensored(result), self.name)
        are_values = array.dtype.kind in "biufU" or (array.dtype == object and self._shape == ())
        if array.shape[:1] != (size,) or (array.ndim == 1 and not are_values):
            raise HarnessError(
                f"{self.name} must return {size} numbers when asked for {size}, "
                f"not an array of shape {array.shape} and type {array.dtype}"
            )
        self._gave_rows |= array.ndim > 1
        return array


def _holds_sets(result: Any) -> bool:
    return isinstance(result, list) and isinstance(next(iter(result), None), Set)


def rejection_class(
    name: str, function: Callable[..., Any], spec: Spec, acceptance: float
) -> type[Sampler]:
    """The class for a rejection method with the parameters of `spec`, which takes no others."""
    forms_of(function, name, spec.arguments, spec.parameters)

    def start(self: FunctionSampler) -> None:
        FunctionSampler.__init__(self)
        self._arguments, self._parameters = spec.arguments, dict(spec.parameters)

    namespace = {
        "name": name,
        "function": staticmethod(function),
        "declared": {"expected_acceptance": acceptance},
        "must_count": True,
        "due_shape": (),
        "__init__": start,
    }
    return type(name, (FunctionSampler,), namespace)


def sampler_class(
    name: str, function: Callable[..., Any], settings: Mapping[str, Any]
) -> type[Sampler]:
    """The class for `function`. `settings` are the keywords of `register_sampler`."""
    for key in settings:
        choice("register_sampler keyword", key, (*_DECLARATIONS, "example", "flaw"))
    forms = forms_of(function, name, complete=False)
    registered = "law" in settings
    # A registered sampler is run on each of our generators.
    require(
        Slot.RNG in forms[0].slots or not registered,
        f"{name} must be a function f(rng, size, **parameters), or in another way take a generator",
    )
    parameters = _parameters(function, forms[0], registered)
    namespace = {
        "name": name,
        "function": staticmethod(function),
        "declared": {key: settings[key] for key in _DECLARATIONS if settings.get(key) is not None},
        "example": settings.get("example") or {},
        "flaw": settings.get("flaw"),
        "__signature__": inspect.Signature(parameters),
        "__doc__": function.__doc__,
        "__module__": getattr(function, "__module__", None) or "",
        "__qualname__": getattr(function, "__qualname__", name),
    }
    return type(name, (FunctionSampler,), namespace)


def _parameters(function: Any, form: Form, registered: bool) -> list[inspect.Parameter]:
    """The parameters for the user to give.

    Unless the function is registered, its form depends on which are given: the n of f(rng, n) is
    the size only if it has no value. So any may be left out, and `Calls` places those by position.
    """
    own = signature_of(function).parameters.values()
    if registered:
        return [p for p in own if p.name not in form.filled]
    parameters = [inspect.Parameter("_", inspect.Parameter.VAR_POSITIONAL)]
    for p in own:
        if p.kind is p.VAR_KEYWORD:
            parameters.append(p)
        elif p.kind is not p.VAR_POSITIONAL and p.name not in ("_", "rng"):
            parameters.append(p.replace(kind=p.KEYWORD_ONLY, default=None))
    return parameters


def _evaluate(key: str, declaration: Any, parameters: Mapping[str, Any]) -> Any:
    """A declaration that is a function of the parameters, at their values; any other as it is."""
    if not callable(declaration):
        return declaration
    if hasattr(declaration, "freeze"):
        # A family of scipy.stats takes the parameters as they are.
        return declaration(**parameters)
    # A distribution may be a CDF, whose argument is no parameter.
    if isinstance(declaration, np.ufunc):
        return declaration
    wanted = inspect.signature(declaration).parameters.values()
    named = [p for p in wanted if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    if unknown := [p.name for p in named if p.default is p.empty and p.name not in parameters]:
        require(key == "law", f"{key} takes {unknown[0]}, which is not a parameter of the sampler")
        return declaration
    if any(p.kind is p.VAR_KEYWORD for p in wanted):
        return declaration(**parameters)
    return declaration(**{p.name: parameters[p.name] for p in named if p.name in parameters})


def _envelope(declaration: Any) -> Envelope:
    try:
        density, bound, low, high = declaration
        height = bound if callable(bound) else lambda x: np.full_like(x, bound)
        ends = float(low), float(high)
    except (TypeError, ValueError):
        raise HarnessError("an envelope is (density, bound, low, high)") from None
    return Envelope(
        ArrayFunction("the density", density), ArrayFunction("the bound", height), *ends
    )
