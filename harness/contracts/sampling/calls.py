"""Calls of a sampler's function, in whichever form it was written. The first call settles which."""

import copy
import inspect
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence, Set, Sized, ValuesView
from contextlib import suppress
from functools import partial
from itertools import chain, islice, repeat
from typing import Any, TypeVar

import numpy as np

from rngharness.contracts.sampling import engines, guesses
from rngharness.contracts.sampling.engines import Engine
from rngharness.contracts.sampling.forms import (
    SURE_SIZES,
    Form,
    Slot,
    expected_engine,
    forms_of,
    owner_of,
    signature_of,
    unwrapped,
)
from rngharness.contracts.sampling.lenders import Lender
from rngharness.contracts.sampling.rows import Shape, shape_named
from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.tensors import is_jax_array, type_name_of, untensored
from rngharness.core.user_objects import name_of

T = TypeVar("T")

# A function that compiles is asked for its first size this many times, and then for one other.
_SMALL_CALLS = 16
_NUMBERS_IN_LARGE_CALL = 1 << 16
_IMMUTABLE = (int, float, complex, str, bytes, np.generic, type(None))


class Calls:
    def __init__(
        self,
        function: Callable[..., Any],
        name: str,
        lender: Lender,
        arguments: Sequence[Any] = (),
        parameters: Mapping[str, Any] | None = None,
        *,
        reseed: bool = True,
    ) -> None:
        """`name` is for messages. Unless `reseed`, the user's own generator keeps its state."""
        self._function, self._name, self._lender = function, name, lender
        self._forms = forms_of(function, name, arguments, parameters)
        self._twin = _twin_engine(owner_of(function), reseed)
        # Until the first call has settled them, these are the likeliest.
        self.form = self._forms[0]
        self.engine = self._twin or expected_engine(self.form)
        self.settled = self._ignores_seed = self._gave_iterator = False
        self._randomness: Iterator[Any] | None = None
        self._stream: Iterator[Any] | None = None
        # Whether a draw is one number, so that an iterator's arrays are many draws each.
        self.of_numbers = True
        # What the values hold, where the array that is made of them does not say.
        self.precision: str | None = None
        # Whether it compiles anew for each size, as JAX does.
        self.compiles = _mentions_jax(function)
        self._sizes: tuple[int, int] | None = None
        self._count = 0
        self._notes: list[str] = []

    @property
    def seeded(self) -> bool:
        """Whether the seed fixes its draws, as far as the calls so far have shown."""
        unused = self.settled and self.engine is engines.NUMPY and not self._lender.was_used
        return not (self.engine is None or self._ignores_seed or unused)

    def notes(self) -> list[str]:
        name, notes = f"The sampler {self._name.removeprefix('the sampler ')}", [*self._notes]
        if not self.seeded:
            why = "takes no generator or seed"
            if self.engine is not None:
                why = f"made no use of the {'seed' if self._ignores_seed else 'generator'} it got"
            notes.append(f"{name} {why}, so this run cannot be reproduced from a seed.")
        elif self.engine is not None and self.engine is not engines.NUMPY:
            notes.append(f"{name} ran on {self.engine.description}.")
        return notes

    def check_count(self, draws: Array, due: Shape | None) -> None:
        """Refuse the form on trial if its size is the length of one draw, as in deal(rng, n=52).

        The `due` shape of a draw tells or, if that is not known, trial calls do.
        """
        if self.settled or not self.form.sizes:
            return
        size, scratch = self.form.sizes[0], np.random.default_rng(0)
        example = f"{name_of(self._function)}({size}=...)"
        advice = f"{size} is the length of one draw, give it a value, as in {example}"
        randomness = self.engine.arguments(scratch, None) if self.engine else repeat(None)
        no_count = f"{size} is no number of draws of {self._name}"
        require(self._follows_size(len(draws), randomness), no_count)
        if size in SURE_SIZES:
            return
        if due:
            got = f"a draw of {self._name} is {shape_named(draws.shape[1:])}"
            is_due = math.prod(due) == math.prod(draws.shape[1:])
            require(is_due, f"{got}, where {shape_named(due)} is due; if {advice}")
        if due is not None or not self._may_draw_singly:
            return
        if draws.ndim > 1:
            require(not guesses.shapes_each_draw(self._trial, next(randomness), draws), no_count)
        else:
            require(guesses.is_count(self._trial, randomness), no_count)
            taken = f"The parameter {size} of {self._name} was taken for the number of draws"
            self._notes.append(f"{taken}. If {advice}.")

    def _follows_size(self, count: int, randomness: Iterator[Any]) -> bool:
        """Whether it gave `count` draws because of the size, and not by coincidence."""
        own, parameters = self.form.filled.items(), signature_of(self._function).parameters
        # The parameters that would be the size in another form, on the same generator.
        rivals = {size for form in self._forms if form.filled.items() & own for size in form.sizes}
        defaults = [parameters[name].default for name in rivals - self.form.filled.keys()]
        if not self._gave_iterator and any(type(one) is int and one == count for one in defaults):
            return not guesses.ignores_size(self._trial, next(randomness), count)
        with users_code(self._name):
            is_guess = Slot.SIZE in guesses.guessed_parameters(self.form).values()
            # We cut a stream off, so any parameter of an endless one looks like a size.
            is_cut = self._gave_iterator and (self._may_draw_singly or is_guess)
            if is_cut and guesses.runs_on(self._call(next(randomness), count)(), count):
                return not self._may_draw_singly and guesses.is_count(self._trial, randomness)
        return True

    @property
    def _may_draw_singly(self) -> bool:
        return any(not form.is_sized for form in self._forms)

    def size_for(self, wanted: int) -> int:
        """How many draws to ask for next: `wanted`, or one of two sizes if it compiles."""
        if not (self.compiles and self._sizes and self.form.is_sized):
            return wanted
        return self._sizes[self._count >= _SMALL_CALLS]

    def draw(self, count: int, check: Callable[[Any, int], T]) -> T | None:
        """`check` of the result and the number of draws in it; None once an iterator has ended."""
        if self.settled:
            return self._draw(count, check)
        errors: list[tuple[tuple[bool, ...], HarnessError]] = []
        for form, engine in self._candidates(errors):
            self.form, self.engine = form, engine
            self._randomness = self._stream = None
            if errors:
                self._lender.restart()
            try:
                checked = self._first(count, check)
            except HarnessError as error:
                # The error to show is that of the call which was likeliest to be meant.
                expected = engine is expected_engine(form)
                rank = (form.named, not _is_refusal(error), expected)
                errors.append((rank, self._explained(error)))
            else:
                self._refuse_function_of_key(count)
                self.settled = True
                return checked
        raise max(errors, key=lambda entry: entry[0])[1]

    def _candidates(
        self, errors: list[tuple[Any, HarnessError]]
    ) -> Iterator[tuple[Form, Engine | None]]:
        """Each form on its likeliest engine, then on others if it refused that one."""
        refused = []
        for form in self._forms:
            usable = [engine for engine in form.engines if engine.available]
            yield form, self._twin or next(iter(usable), None)
            if usable and _is_refusal(errors[-1][1]):
                tried: list[Engine | None] = [usable[0]]
                # A seed for f(seed, n=100) is tried before any form in which n is no count.
                if (expected := expected_engine(form)) not in (None, *tried):
                    yield form, expected
                    tried.append(expected)
                refused.append((form, tried))
        for form, tried in sorted(refused, key=lambda entry: not entry[0].named):
            for engine in form.engines:
                if engine not in tried and engine.available:
                    yield form, engine
                    if not _is_refusal(errors[-1][1]):
                        break

    def _explained(self, error: HarnessError) -> HarnessError:
        if not self.form.is_standard or self.engine is not engines.NUMPY:
            given = "" if self.engine is None else f", on {self.engine.description}"
            error.args = (f"{error}; it was called as {self.form.shown()}{given}",)
        crashed = error.__cause__ is not None and not _is_refusal(error)
        if (guessed := guesses.guessed_parameters(self.form)) and not crashed:
            error.args = (f"{error}; {guesses.remedy(name_of(self._function), guessed)}",)
        return error

    def _refuse_function_of_key(self, count: int) -> None:
        """A hash of a user's id would take our generator for an id, and always give the same."""
        form = self.form
        if self.engine is not engines.NUMPY or self._twin or self._lender.was_used:
            return
        name = next((name for name, slot in form.filled.items() if slot is Slot.RNG), "argument")
        guessed = name in guesses.guessed_parameters(form) or not form.filled
        if guessed and guesses.is_function_of_key(self._trial, count):
            raise HarnessError(
                f"{self._name} draws nothing from a generator, and its result depends on its "
                f"{name} alone, as no sampler f(rng, size) would. "
                + guesses.remedy_for_key(name_of(self._function), name)
            )

    def _trial(self, rng: Any, size: int) -> Any:
        result = self._call(rng, size)()
        return untensored(list(islice(result, size)) if isinstance(result, Iterator) else result)

    def _first(self, count: int, check: Callable[[Any, int], T]) -> T | None:
        if self.engine is engines.SEED:
            self._ignores_seed = not self._repeats(count)
        checked = self._draw(count, check)
        require(checked is not None, f"{self._name} gave no draws")
        return checked

    def _repeats(self, count: int) -> bool:
        """Whether the same seed gives the same draws."""
        with users_code(self._name):
            call = self.form.call(self._function, 1, count)
            first, second = (repr(np.asarray(_opening(call()), object).tolist()) for _ in range(2))
        return first == second

    def _draw(self, count: int, check: Callable[[Any, int], T]) -> T | None:
        with self._lender.lend() as rng, users_code(self._name):
            if self._randomness is None and self.engine is not None:
                self._randomness = self.engine.arguments(rng, self._lender.plain_seed)
            if self.form.is_sized:
                result = self._next_call(count)()
                self._gave_iterator = isinstance(result, Iterator)
                result = list(islice(result, count)) if self._gave_iterator else result
                result = untensored(self._noted(result))
            else:
                result = self._singly(count)
                count = len(result)
        if not count:
            return None
        checked = check(result, count)
        if self.compiles and self._sizes is None:
            width = max(1, np.size(result[0]) if np.ndim(result) else 1)
            self._sizes = count, max(count, _NUMBERS_IN_LARGE_CALL // width)
        self._count += 1
        return checked

    def _next_call(self, size: int) -> Callable[[], Any]:
        return self._call(None if self._randomness is None else next(self._randomness), size)

    def _call(self, rng: Any, size: int) -> Callable[[], Any]:
        function = self._function if self._twin is None else _rebound(self._function, rng)
        return self.form.call(function, rng, size)

    def _noted(self, result: Any) -> Any:
        if not self.settled:
            self.precision = "bfloat16" if type_name_of(result) == "bfloat16" else None
            self.compiles |= is_jax_array(result)
        return result

    def _singly(self, count: int) -> list[Any]:
        if self._stream is None:
            call = self._next_call(1)
            if self.engine in (engines.SEED, engines.JAX):
                rest = (self._next_call(1)() for _ in iter(int, 1))
            else:
                rest = (call() for _ in iter(int, 1))
            self._stream = self._draws_from(call(), rest)
        return list(islice(self._stream, count))

    def _draws_from(self, first: Any, rest: Iterator[Any]) -> Iterator[Any]:
        """The results of the calls or, if the first gave an iterator, the items of that."""
        iterated = isinstance(first, Iterator)
        if iterated:
            rest = first
            if not (opening := list(islice(rest, 1))):
                return iter(())
            first = opening[0]
        draws: Iterator[Any] = chain([self._noted(first)], rest)
        if isinstance(first, _IMMUTABLE):
            return draws
        draws = map(_snapshot, draws)
        in_arrays = iterated and self.of_numbers and np.ndim(untensored(first)) == 1
        return chain.from_iterable(draws) if in_arrays else draws


def _snapshot(draw: Any) -> Any:
    """A copy, since the next call may fill the same buffer."""
    if isinstance(draw, list | tuple | ValuesView):
        flat = isinstance(next(iter(draw), None), _IMMUTABLE)
        return tuple(draw if flat else map(_snapshot, draw))
    if isinstance(draw, Set):
        return frozenset(draw)
    plain = untensored(draw)
    if plain is not draw:
        return plain.copy()
    return copy.copy(draw) if isinstance(draw, Sized) else draw


def _opening(result: Any) -> Any:
    return untensored(list(islice(result, 16)) if isinstance(result, Iterator) else result)


def _is_refusal(error: HarnessError) -> bool:
    """Whether the function may have wanted another kind of generator, rather than be broken."""
    cause = error.__cause__
    return isinstance(cause, TypeError | AttributeError) or "Generator" in str(cause)


def _twin_engine(owner: Any, reseed: bool) -> Engine | None:
    """For a method of a generator: an engine of the same kind, to call it on instead.

    So `np.random.normal` is seeded, and yet the state that it shares with the host is left alone.
    """
    if type(owner) is random.Random:
        return engines.PYTHON if reseed or owner is owner_of(random.random) else None
    if type(owner) is np.random.RandomState:
        usual = reseed and owner.get_state(legacy=False)["bit_generator"] == "MT19937"
        return engines.RANDOM_STATE if usual or owner is owner_of(np.random.normal) else None
    if type(owner) is np.random.Generator and type(owner.bit_generator) is np.random.PCG64:
        return engines.NUMPY if reseed else None
    return None


def _rebound(method: Any, owner: Any) -> Callable[..., Any]:
    if isinstance(method, partial):
        return partial(_rebound(method.func, owner), *method.args, **method.keywords)
    bound: Callable[..., Any] = getattr(owner, method.__name__)
    return bound


def _mentions_jax(function: Any, depth: int = 2) -> bool:
    """For a function that turns JAX's array into NumPy's before we see it."""
    function = unwrapped(function)
    home = function.__name__ if inspect.ismodule(function) else type(function).__module__
    homes = (home, str(getattr(function, "__module__", "")))
    if any(name.partition(".")[0] in ("jax", "jaxlib") for name in homes):
        return True
    if depth and (inspect.isfunction(function) or inspect.ismethod(function)):
        with suppress(ValueError, TypeError):
            named = inspect.getclosurevars(function)
            used = (*named.nonlocals.values(), *named.globals.values())
            code = (item for item in used if callable(item) or inspect.ismodule(item))
            return any(_mentions_jax(item, depth - 1) for item in code)
    return False
