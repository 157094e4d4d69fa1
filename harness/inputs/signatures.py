"""What the parameters of the user's function say that it is."""

import inspect
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from rngharness.contracts.sampling.forms import SIZE_NAMES
from rngharness.core.spec import Spec

# A generator's f(n) may also be asked for bytes, and its k is more likely a key.
COUNT_NAMES = {*SIZE_NAMES, "length", "nbytes"} - {"k"}
# No seed is called so.
_PLAIN_COUNTS = ("n", "size", "count")
_GENERATORS = ("rng", "random_state")


def parameters_of(function: Any, bound: Collection[str] = ()) -> list[inspect.Parameter] | None:
    """The parameters still to be given; None where the signature is hidden, as by C."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (ValueError, TypeError):
        return None
    return [p for p in parameters if p.name not in bound]


def is_sampler_function(function: Any, spec: Spec, *, wanted: bool) -> bool:
    """Whether it is a sampler, rather than a generator's make(seed) or f(n).

    If a sampler is `wanted`, any function but make(seed) is one. Where a signature fits both, a
    trial call decides.
    """
    parameters = parameters_of(function, spec.parameters) or []
    names = [p.name for p in parameters]
    positional = [p for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD]
    required = [p.name for p in positional if p.default is p.empty]
    if inspect.isclass(function):
        return False
    if _takes_size_and_generator(parameters) or len({*required} - {"seed"}) >= 2:
        return True
    if names[:1] == ["seed"]:
        return wanted and _returns_draws(function, spec, *[2] * max(len(required), 1)) is True
    if wanted:
        return True
    takes_two = len(positional) >= 2 or any(p.kind is p.VAR_POSITIONAL for p in parameters)
    if takes_two and hasattr(function, "sample"):
        return True
    if "seed" in names:
        return False
    named = takes_two and ("rng" in names or "size" in names[1:])
    if named or required == ["rng"]:
        return _returns_draws(function, spec, 1) is not False
    # A decorator has hidden its signature.
    hidden = takes_two and any(p.default is p.empty for p in parameters[1:2])
    return hidden and _returns_draws(function, spec, np.random.default_rng(0), 2) is True


def _returns_draws(function: Any, spec: Spec, *arguments: Any) -> bool | None:
    """Whether a trial call gives values, rather than a generator of them; None if it raises."""
    try:
        result = function(*arguments, *spec.arguments, **spec.parameters)
    except Exception:
        return None
    return is_output(result) or (
        isinstance(result, Iterator)
        and "seed" not in [p.name for p in parameters_of(function) or ()]
    )


def is_output(result: Any) -> bool:
    return np.isscalar(result) or isinstance(result, Sequence) or hasattr(result, "__array__")


def _takes_size_and_generator(parameters: list[inspect.Parameter]) -> bool:
    """Whether it plainly takes both. A generator may be f(n, rng=None), or make(seed, n=1)."""
    names = [p.name for p in parameters]
    if names[:1] and names[0] in SIZE_NAMES and "seed" in names:
        # A factory could not be called without its size.
        return parameters[0].default is inspect.Parameter.empty
    generators = [p for p in parameters if p.name in _GENERATORS or p.name.endswith("key")]
    if "seed" in names or not generators:
        return False
    needs_one = generators[0].default is inspect.Parameter.empty
    sized = any(name in SIZE_NAMES for name in names)
    if generators[0] is parameters[0] and generators[0].kind is not inspect.Parameter.KEYWORD_ONLY:
        # A cipher's make(key, n=8) takes its seed there.
        return any(name.endswith("shape") for name in names)
    return sized and (needs_one or names[0] not in _PLAIN_COUNTS)


def takes_generator(function: Any) -> bool:
    """Whether it has a parameter for one, beside a count that comes first."""
    names = [p.name for p in parameters_of(function) or []]
    return not takes_seed(function) and any(name in _GENERATORS for name in names)


def takes_seed(function: Any) -> bool:
    """Whether it takes a seed: not if it takes only a count, which a seed would make enormous."""
    parameters = parameters_of(function)
    names = ["seed"] if parameters is None else [p.name for p in parameters]
    return "seed" in names or (bool(names) and names[0] not in _PLAIN_COUNTS)
