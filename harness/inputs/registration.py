"""Register the user's generator or sampler, which may be a class or a plain function."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, overload

from rngharness.contracts.generator import GENERATORS, Generator
from rngharness.contracts.sampler import SAMPLERS, Sampler
from rngharness.contracts.sampling.user_sampler import sampler_class
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.uniform.factories import adapt

GeneratorT = TypeVar("GeneratorT", bound=type[Generator])
SamplerT = TypeVar("SamplerT", bound=type[Sampler])
FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


@overload
def register_generator(target: GeneratorT, /) -> GeneratorT: ...


@overload
def register_generator(
    target: str, /, *, range: int | tuple[int, int] | None = None, flaw: str | None = None
) -> Callable[[FunctionT], FunctionT]: ...


def register_generator(
    target: Any, /, *, range: int | tuple[int, int] | None = None, flaw: str | None = None
) -> Any:
    """Register a generator, so that every command knows it by name.

    Parameters
    ----------
    target : Generator subclass, callable or str
        The class; or a function of a seed, which is registered under its own name; or the name
        for the function that the result decorates. The function may return a NumPy generator, a
        `random.Random` or a callable ``f(n)``.
    range : int or (int, int), optional
        The range of the integers that ``f(n)`` gives, as for `certify`.
    flaw : str, optional
        Why the generator is expected to fail.

    Returns
    -------
    type or callable
        `target` unchanged or, given a name, the decorator.

    Examples
    --------
    >>> import numpy as np
    >>> import rngharness as rh
    >>> @rh.register_generator("my_sfc64")
    ... def make(seed):
    ...     return np.random.SFC64(seed)
    >>> rh.certify("my_sfc64", seed=1, bytes="1MiB").verdict
    'pass'
    """
    if isinstance(target, type) and issubclass(target, Generator):
        require(hasattr(target, "name"), f"the generator class {target.__name__} must set `name`")
        GENERATORS.add(target.name, target)
        return target

    def register(factory: FunctionT, name: str = target) -> FunctionT:
        GENERATORS.add(name, adapt(factory, name, range, flaw))
        return factory

    if isinstance(target, str):
        return register
    if not hasattr(target, "__name__"):
        raise HarnessError("register_generator takes a Generator subclass, a function or a name")
    return register(target, target.__name__)


@overload
def register_sampler(sampler: SamplerT, /) -> SamplerT: ...


@overload
def register_sampler(
    name: str,
    /,
    *,
    law: Any,
    example: Mapping[str, Any] | None = None,
    flaw: str | None = None,
    error_bound: Any = None,
    expected_uniforms: Any = None,
    expected_acceptance: Any = None,
    envelope: Any = None,
) -> Callable[[FunctionT], FunctionT]: ...


def register_sampler(sampler: Any, /, **declared: Any) -> Any:
    """Register a sampler, so that every command knows it by name.

    Parameters
    ----------
    sampler : Sampler subclass or str
        The class; or the name, "distribution.method", for the function
        ``f(rng, size, **parameters)`` that the result decorates. A rejection method returns
        ``(proposals, accepted)``, the second of booleans, or ``(variates, trials)``, of integers.
    **declared
        What is declared of a function. `law`, its distribution in any form that `validate` takes,
        is required. `error_bound`, `expected_uniforms`, `expected_acceptance` and `envelope` are
        checked by `validate`. Each of these may be a function of the sampler's parameters.
        `example` holds parameters for `run` and `compare`, and `flaw` says why it should fail.

    Returns
    -------
    type or callable
        The class unchanged or, given a name, the decorator.

    Examples
    --------
    >>> import numpy as np
    >>> import rngharness as rh
    >>> @rh.register_sampler("rayleigh.radius", law="rayleigh")
    ... def radius(rng, size):
    ...     return np.hypot(rng.normal(size=size), rng.normal(size=size))
    >>> rh.validate("rayleigh.radius", seed=1, draws=10**5).verdict
    'pass'
    """
    if isinstance(sampler, str):

        def register(function: FunctionT) -> FunctionT:
            if declared.get("law") is None:
                raise HarnessError(
                    f"register_sampler needs the distribution of {sampler}, as law=..."
                )
            register_sampler(sampler_class(sampler, function, declared))
            return function

        return register
    if declared or not (isinstance(sampler, type) and issubclass(sampler, Sampler)):
        raise HarnessError(
            "put @register_sampler on a subclass of Sampler, or "
            '@register_sampler("distribution.method", law=...) on a function f(rng, size)'
        )
    name = getattr(sampler, "name", None)
    if not isinstance(name, str) or "." not in name:
        raise HarnessError(
            f'a sampler is named "distribution.method", such as "normal.mine", not {name!r}'
        )
    SAMPLERS.add(name, sampler)
    return sampler
