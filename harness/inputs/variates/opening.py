"""A sampler, the user's function or data, as a source of draws."""

import inspect
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

from rngharness.contracts.sampling.user_sampler import rejection_class
from rngharness.core.checks import refuse_for
from rngharness.core.errors import HarnessError
from rngharness.inputs.options import Options
from rngharness.inputs.programs.command import Program
from rngharness.inputs.programs.output import starting
from rngharness.inputs.programs.process import ChildProcess
from rngharness.inputs.readers.categories import open_categories
from rngharness.inputs.readers.files import holds_bytes, open_numbers
from rngharness.inputs.resolve import Subject, is_data
from rngharness.inputs.variates.draw_sources import (
    DataDraws,
    DrawSource,
    FunctionDraws,
    SamplerDraws,
)
from rngharness.inputs.variates.make_sampler import as_method, make_sampler
from rngharness.inputs.variates.randomness import Randomness

SourceT = TypeVar("SourceT", bound=DrawSource)

# On this generator the user's function gets the numbers that `default_rng(seed)` would give it.
_NUMPY_DEFAULT = "pcg64"


def open_draws(subject: Subject, options: Options) -> DrawSource:
    source = _open(subject, options)
    source.coder = options.coder
    return source


def _open(subject: Subject, options: Options) -> DrawSource:
    target, reading = subject.target, options.reading
    if subject.is_method:
        refuse_for("a registered method", acceptance=options.acceptance, **vars(reading))
        return SamplerDraws(as_method(subject, options.generator, options.seed))
    if callable(target):
        refuse_for("a function", **vars(reading))
        return _open_function(subject, options)
    if isinstance(target, Iterator) and not holds_bytes(target):
        refuse_for("an iterator", acceptance=options.acceptance, **vars(reading))
        return FunctionDraws(lambda: target, subject.name, Randomness(options.generator, None))
    method = next((name for name in ("rvs", "sample") if hasattr(target, name)), None)
    if method and not is_data(target):
        raise HarnessError(
            "that is a distribution, not a sampler; to judge its own sampler, validate its "
            f"method {method}"
        )
    refuse_for("data", generator=options.generator, acceptance=options.acceptance)
    return open_data(target, options.seed, partial(_open_data, options=options))


def open_data(target: Any, seed: int | None, read: Callable[[Any], SourceT]) -> SourceT:
    """What `read` makes of data or of a program's output. Only a program takes the seed."""
    if not isinstance(target, Program):
        return read(target)
    seed = target.chosen_seed(seed)
    with starting(ChildProcess(target, seed), target.text) as stream:
        source = read(stream)
    source.seed = seed
    return source


def _open_data(data: Any, options: Options) -> DataDraws:
    reading = options.reading
    if options.coder and (named := open_categories(data, options.coder, reading)):
        return DataDraws(named)
    return DataDraws(open_numbers(data, reading))


def bound_function(subject: Subject, *takes: str) -> Callable[..., Any]:
    """The user's function with its spec's parameters bound, checked to take `takes`."""
    function, spec = subject.target, subject.spec
    try:
        inspect.signature(function).bind(*takes, *spec.arguments, **spec.parameters)
    except TypeError as error:
        wanted = ", ".join(takes)
        raise HarnessError(f"{subject.name} must be a function f({wanted}): {error}") from None
    except ValueError:
        pass  # a compiled function need not have a signature
    return lambda *given: function(*given, *spec.arguments, **spec.parameters)


def _open_function(subject: Subject, options: Options) -> DrawSource:
    function, name, spec = subject.target, subject.name, subject.spec
    if options.acceptance is None:
        randomness = Randomness(options.generator, options.seed)
        reseed = options.seed is not None or options.generator is not None
        return FunctionDraws(function, name, randomness, spec, reseed=reseed)
    kind = rejection_class(name, function, spec, options.acceptance)
    generator = options.generator or _NUMPY_DEFAULT
    return SamplerDraws(make_sampler(kind, generator=generator, seed=options.seed))
