"""A sampler or a process from its class or function, not yet attached to any uniforms."""

import inspect
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rngharness.contracts.sampler import BrokenBoundError, Method, registered_as
from rngharness.contracts.sampling.rows import Shape
from rngharness.contracts.sampling.user_sampler import FunctionSampler, sampler_class
from rngharness.core.checks import check_parameters
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.spec import Spec
from rngharness.core.user_objects import name_of

_MOST_SHOWN = 50


def build(target: Any, spec: Spec, *, shape: Shape | None = None) -> Method:
    """`target` with the parameters of `spec`, whose name is the class's own if it is empty.

    `shape` is the due shape of one draw, if it is known. It helps to read a function's signature.
    """
    if isinstance(target, Method):
        return target
    method = method_class(target, spec.name or name_of(target))
    spec = replace(spec, name=spec.name or method.name)
    if inspect.isabstract(method):
        raise HarnessError(f"{spec.name} must define {', '.join(method.__abstractmethods__)}")
    try:
        check_parameters(spec.name, method, *spec.arguments, **spec.parameters)
    except HarnessError as error:
        example = f" (for example {Spec(spec.name, (), method.example)})" if method.example else ""
        raise HarnessError(f"{error}{example}") from None
    try:
        with users_code("its set-up"):
            made = method(*spec.arguments, **spec.parameters)
    except BrokenBoundError:
        raise
    except HarnessError as error:
        raise HarnessError(f"{spec.name}: {error}") from error.__cause__
    parameters = {key: _shown(value) for key, value in spec.parameters.items()}
    made.spec = repr(Spec(spec.name, tuple(map(_shown, spec.arguments)), parameters))
    expect_shape(made, shape)
    return made


def expect_shape(method: Method, shape: Shape | None) -> None:
    """Tell a sampler that calls the user's function what shape of draw is due, if it is known."""
    if shape is not None and isinstance(method, FunctionSampler):
        method.due_shape = shape


def method_class(target: Any, name: str) -> type[Method]:
    """A subclass of `Method` as it is; for a function or an iterator, a class that calls it."""
    if isinstance(target, Iterator):
        return sampler_class(name, lambda: target, {})
    if isinstance(target, type) and issubclass(target, Method):
        if not hasattr(target, "name"):
            target.name = name
        return target
    if not callable(target):
        raise HarnessError(
            f"{name} is not a sampler: give a spec such as normal.polar, a subclass of Sampler, "
            "or a function f(rng, size)"
        )
    return registered_as(target) or sampler_class(name, target, {})


def _shown(value: Any) -> Any:
    """A parameter as a name shows it: short, and with no address that would differ next time."""
    if isinstance(value, list | tuple | np.ndarray) and np.iterable(value):
        return (
            [_shown(item) for item in value]
            if len(value) <= _MOST_SHOWN
            else Spec(f"<{len(value)} values>")
        )
    if isinstance(value, Method):
        return Spec(value.spec or value.name)
    if callable(value) or hasattr(value, "cdf"):
        family = getattr(getattr(value, "dist", None), "name", None)
        if family:
            return Spec(family, value.args, value.kwds)
        return Spec(name_of(value))
    return value
