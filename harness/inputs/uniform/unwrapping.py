"""Getting numbers out of a Python object: an engine, a function, or a maker of one of those."""

import inspect
import random
import secrets
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import repeat, starmap
from typing import Any

from rngharness.contracts.generator import Generator
from rngharness.core.errors import HarnessError, users_code
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.byte_stream import Bytes
from rngharness.inputs.resolve import NumPyEngine, is_data
from rngharness.inputs.signatures import COUNT_NAMES, is_output, parameters_of
from rngharness.inputs.uniform import engines
from rngharness.inputs.uniform.functions import FunctionNumbers, IteratorNumbers, function_bytes

# The first call of f(n) asks for this many.
_PROBE = 1024
_SEED_NAMES = {"seed", "random_state"}
# How an object of the user's own class may give its numbers, the most direct first.
_METHODS = ("random_raw", "raw", "__next__", "next", "random", "rand", "__iter__")
_MOST_FACTORIES = 4


class NoSeedError(HarnessError):
    """A seed was given for a source that takes none."""


class Unwrapping:
    """Calls factories and tries functions until it has a generator, numbers or data."""

    def __init__(self, name: str, seed: int | None) -> None:
        self._name = name
        # The seed given, or the one drawn for a factory; and whether a factory took it.
        self.seed = seed
        self._seeded = False

    def unwrap(self, subject: Any) -> Any:
        for _ in range(_MOST_FACTORIES):
            subject = self._step(subject)
            if isinstance(subject, Generator | Numbers) or is_data(subject):
                if self.seed is not None and not self._seeded:
                    raise NoSeedError(
                        f"{self._name} takes no seed; leave the seed out, or pass a function "
                        "make(seed) that returns the generator"
                    )
                return subject
        raise self._not_a_source(subject)

    def _step(self, subject: Any) -> Any:
        if inspect.isclass(subject):
            return self._make(subject, _parameters(subject))
        if isinstance(subject, NumPyEngine):
            return engines.numpy_words(subject)
        if isinstance(subject, random.Random):
            own_floats = engines.has_own_floats(subject)
            return subject.random if own_floats else engines.python_words(subject)
        if isinstance(subject, Generator | Numbers) or is_data(subject):
            return subject
        if isinstance(subject, Iterator):
            return self._iterate(subject)
        if callable(subject):
            return self._call(subject)
        method = next((name for name in _METHODS if callable(getattr(subject, name, 0))), None)
        if method is None or isinstance(subject, Mapping | set | frozenset):
            raise self._not_a_source(subject)
        return getattr(subject, method)

    def _call(self, function: Callable[..., Any]) -> Any:
        parameters = _parameters(function)
        names = [] if parameters is None else [parameter.name for parameter in parameters]
        counted = bool(names) and names[0] in COUNT_NAMES
        required = [p.name for p in parameters or () if p.default is p.empty and not _starred(p)]
        if _SEED_NAMES & set(names):
            if not counted and _SEED_NAMES.issuperset(required):
                return self._make(function, parameters)
            seeded = _SEED_NAMES & set(required) or (self.seed is not None and not self._seeded)
            if seeded and COUNT_NAMES & set(names):
                raise NoSeedError(
                    f"{self._name} takes a count and a seed, so each call would start again; pass "
                    "the array from one long call, or a function make(seed) that returns f(n)"
                )
        if len(required) > 1:
            raise HarnessError(
                f"{self._name} takes {', '.join(required)}; a source is f(n), f(), or a function "
                "make(seed) that returns one of those"
            )
        if "size" in names[1:] and not required:
            return self._call_with_count(partial(_by_keyword, function, "size"), None)
        if parameters is None or counted or required or any(map(_starred, parameters[:1])):
            return self._call_with_count(function, parameters)
        with users_code(self._name):
            first = function()
        if is_output(first) or first is None:
            return self._repeated(first, starmap(function, repeat(())))
        return first

    def _call_with_count(
        self, function: Callable[..., Any], parameters: list[inspect.Parameter] | None
    ) -> Any:
        if parameters and parameters[0].kind is parameters[0].KEYWORD_ONLY:
            function = partial(_by_keyword, function, parameters[0].name)
        with users_code(self._name):
            try:
                first = function(_PROBE)
            except TypeError:
                if parameters and not _starred(parameters[0]):
                    raise
                # Its signature is hidden, by C or by a decorator, and it takes no count.
                return lambda: function()
        if isinstance(first, Bytes):
            return function_bytes(self._name, function, first)
        if isinstance(first, Iterator) and parameters and parameters[0].name in COUNT_NAMES:
            return lambda n: list(function(n))
        if is_output(first) or isinstance(first, Mapping | set | None):
            return FunctionNumbers(self._name, function, first, _PROBE)
        # It made a generator, so its one argument is a seed under another name.
        return self._make(function, parameters)

    def _make(self, factory: Callable[..., Any], parameters: list[inspect.Parameter] | None) -> Any:
        named = [p for p in parameters or () if p.name in _SEED_NAMES]
        target = next(iter(named or parameters or ()), None)
        if not named and target is not None and target.default is not target.empty:
            # An optional argument of another name is the seed only if the user gave one.
            engine = inspect.isclass(factory) and issubclass(factory, random.Random)
            target = target if engine or self.seed is not None else None
        if self._seeded or (target is None and parameters is not None):
            with users_code(self._name):
                return factory()
        self._seeded = True
        if self.seed is None:
            # Odd and below 2^31 - 1, which nearly every generator accepts.
            self.seed = 2 * secrets.randbelow(2**30 - 1) + 1
        with users_code(self._name):
            if named and named[0].kind is not named[0].POSITIONAL_ONLY:
                return factory(**{named[0].name: self.seed})
            return factory(self.seed)

    def _iterate(self, items: Iterator[Any]) -> Any:
        with users_code(self._name):
            first = next(items, ())
        return self._repeated(first, items)

    def _repeated(self, first: Any, rest: Iterator[Any]) -> Any:
        if isinstance(first, Bytes):
            return function_bytes(self._name, lambda _: next(rest, b""), first)
        return IteratorNumbers(self._name, first, rest)

    def _not_a_source(self, subject: Any) -> HarnessError:
        return HarnessError(
            f"cannot draw numbers from {subject!r:.60}; a source is a generator's name or object, "
            "a function f(n) or f(), an array, bytes or a file"
        )


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter] | None:
    parameters = parameters_of(function, function.keywords if isinstance(function, partial) else ())
    return parameters and [p for p in parameters if p.kind is not p.VAR_KEYWORD]


def _starred(parameter: inspect.Parameter) -> bool:
    return parameter.kind is parameter.VAR_POSITIONAL


def _by_keyword(function: Callable[..., Any], keyword: str, count: int) -> Any:
    return function(**{keyword: count})
