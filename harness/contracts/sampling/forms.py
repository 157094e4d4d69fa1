"""The ways in which a sampler's function might be called, as its parameters suggest them."""

import inspect
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from inspect import Parameter
from typing import Any

import numpy as np

from rngharness.contracts.sampling import engines
from rngharness.contracts.sampling.engines import Engine
from rngharness.core.errors import HarnessError
from rngharness.core.spec import Spec

# The names of a count, in order of preference. The first are never a distribution's parameter.
SURE_SIZES = (
    *("size", "sample_shape", "sample_size", "n_samples", "num_samples", "nsamples"),
    *("n_draws", "num_draws", "ndraws"),
)
SIZE_NAMES = (*SURE_SIZES, "count", "num", "draws", "samples", "n", "N", "shape", "k")
RNG_NAMES = (
    *("rng", "random_state", "generator", "prng", "gen", "rnd", "rs", "np_random"),
    *("key", "rng_key", "prng_key", "seed", "random_seed", "rng_seed", "self"),
)
_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
_ANNOTATED = {
    "RandomState": engines.RANDOM_STATE,
    "Random": engines.PYTHON,
    "torch.Generator": engines.TORCH,
    "torch._C.Generator": engines.TORCH,
}


class Slot(Enum):
    RNG = "generator"
    SIZE = "size"
    SHAPE = "shape"


@dataclass(frozen=True)
class Form:
    """The arguments of a call, with a `Slot` for each that is ours to give."""

    arguments: tuple[Any, ...]
    keywords: Mapping[str, Any] = field(default_factory=dict)
    # What it may take as its randomness, the likeliest first; nothing, if it keeps its own.
    engines: tuple[Engine, ...] = ()
    # The parameters that the slots fill.
    filled: Mapping[str, Slot] = field(default_factory=dict)
    # Whether the names speak for it, so that its error is the one to show if no form works.
    named: bool = False

    @property
    def slots(self) -> list[Slot]:
        given = (*self.arguments, *self.keywords.values())
        return [item for item in given if isinstance(item, Slot)]

    @property
    def is_sized(self) -> bool:
        return any(slot is not Slot.RNG for slot in self.slots)

    @property
    def sizes(self) -> list[str]:
        return [name for name, slot in self.filled.items() if slot is not Slot.RNG]

    @property
    def is_standard(self) -> bool:
        return self.slots == [Slot.RNG, Slot.SIZE] and self.arguments[:1] == (Slot.RNG,)

    def call(self, function: Callable[..., Any], rng: Any, size: int) -> Callable[[], Any]:
        values = {Slot.RNG: rng, Slot.SIZE: size, Slot.SHAPE: (size,)}

        def given(item: Any) -> Any:
            return values[item] if isinstance(item, Slot) else item

        keywords = {name: given(item) for name, item in self.keywords.items()}
        return partial(function, *map(given, self.arguments), **keywords)

    def shown(self) -> str:
        """The call, with the names of the parameters where they are known."""
        words = [f"{name}=<{slot.value}>" for name, slot in self.filled.items()]
        return f"f({', '.join(words or [f'<{slot.value}>' for slot in self.slots])})"


def signature_of(function: Any) -> inspect.Signature:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        # A compiled function need not have one.
        return inspect.signature(lambda *args, **kwargs: None)


def unwrapped(function: Any) -> Any:
    while isinstance(function, partial):
        function = function.func
    return function


def owner_of(function: Any) -> Any:
    """The object whose method it is, if it is one."""
    return getattr(unwrapped(function), "__self__", None)


def forms_of(
    function: Any,
    name: str,
    arguments: Sequence[Any] = (),
    parameters: Mapping[str, Any] | None = None,
    *,
    complete: bool = True,
) -> list[Form]:
    """The forms to try, in order. `arguments` and `parameters` are the user's own.

    f(rng, size) comes first wherever it fits, unless the names plainly say otherwise. If not
    `complete`, the function may need further parameters, which are yet to be given.
    """
    reader = _Reader(function, arguments, parameters or {}, complete)
    forms = reader.forms()
    if not forms:
        raise HarnessError(
            f"{name} must be a function f(rng, size), f(size), f(rng) or f(), with any other "
            f"parameters given values: {reader.misfit}"
        )
    return forms


def named_arguments(function: Any, form: Form) -> dict[str, Any] | None:
    """The user's positional arguments in a form, by name; None if one of them has no name."""
    placed = zip(signature_of(function).parameters.values(), form.arguments, strict=False)
    own = [(p, value) for p, value in placed if not isinstance(value, Slot)]
    named = {p.name: value for p, value in own if p.kind is p.POSITIONAL_OR_KEYWORD}
    return named if len(named) == sum(not isinstance(v, Slot) for v in form.arguments) else None


def optional_length(function: Any, spec: Spec) -> int | None:
    """The default of a size that may as well be the length of one draw, as in f(rng, n=8)."""
    forms = forms_of(function, spec.name, spec.arguments, spec.parameters)
    sizes = {size for form in forms for size in form.sizes}
    if inspect.isgeneratorfunction(function) or len(sizes) != 1 or all(f.is_sized for f in forms):
        return None
    default = getattr(signature_of(function).parameters.get(sizes.pop()), "default", None)
    return default if isinstance(default, int) else None


class _Reader:
    def __init__(
        self, function: Any, arguments: Sequence[Any], given: Mapping[str, Any], complete: bool
    ) -> None:
        self._function, self._arguments, self._given = function, tuple(arguments), given
        self._complete = complete
        self._signature = signature_of(function)
        self._all = list(self._signature.parameters.values())
        taken = {*given, *(function.keywords if isinstance(function, partial) else ())}
        self._free = {
            p.name: p for p in self._all if p.kind not in _VARIADIC and p.name not in taken
        }
        self._taken = taken
        self._owner = owner_of(function)
        self._of_library = isinstance(
            self._owner, np.random.Generator | np.random.RandomState | random.Random
        ) and type(self._owner).__module__.partition(".")[0] in ("numpy", "random")
        self.misfit = ""

    def forms(self) -> list[Form]:
        if _is_scipy_rvs(self._function):
            slots = {"size": Slot.SIZE, "random_state": Slot.RNG}
            keywords = {key: slot for key, slot in slots.items() if key not in self._taken}
            choices = (engines.NUMPY,) * ("random_state" in keywords)
            return [Form(self._arguments, {**keywords, **self._given}, choices, keywords, True)]
        others = [*self._by_names(), *self._by_places()]
        standard = None if self._of_library else self._standard()
        if standard is None:
            return others
        same = [form for form in others if form.is_standard and form.filled == standard.filled]
        standard = replace(standard, named=any(form.named for form in same))
        others = [form for form in others if not any(form is twin for twin in same)]
        return [*others, standard] if self._plainly_other() else [standard, *others]

    def _standard(self) -> Form | None:
        places = zip(self._all, (Slot.RNG, Slot.SIZE), strict=False)
        names = {p.name: slot for p, slot in places if p.kind not in _VARIADIC}
        first = self._all[0] if names else None
        choices = tuple(dict.fromkeys([engines.NUMPY, *_engines_for(first)]))
        return self._fitted(
            Form((Slot.RNG, Slot.SIZE, *self._arguments), self._given, choices, names)
        )

    def _plainly_other(self) -> bool:
        if len(self._all) < 2 or self._all[1].kind in _VARIADIC:
            return False
        first, second, *_ = self._all
        if second.name in SIZE_NAMES:
            return False
        sure = (p for p in self._all if p is second or p.default is p.empty)
        swapped = first.name in SIZE_NAMES and any(p.name in RNG_NAMES for p in sure)
        has_own_count = second.default is not second.empty and self._free.keys() & {*SURE_SIZES}
        is_no_count = has_own_count or isinstance(second.default, float | bool | str)
        return bool(swapped or first.name in SURE_SIZES or is_no_count)

    def _by_names(self) -> Iterator[Form]:
        rng = next((name for name in RNG_NAMES if self._may_be_rng(name)), None)
        sizes = [name for name in SIZE_NAMES if name in self._free]
        sizes = sizes[:1] if sizes and sizes[0] in SURE_SIZES else sizes
        forms = [form for size in sizes for form in self._with(rng, size)]
        if not any(_surely_counts(self._free[name]) for form in forms for name in form.sizes):
            forms += self._with(rng, None)
        if forms:
            forms[0] = replace(forms[0], named=True)
        return iter(forms)

    def _with(self, rng: str | None, size: str | None) -> Iterator[Form]:
        pairs = [(rng, size)]
        # A parameter that needs a value may be whichever of the two is lacking.
        needed = (p.name for p in self._free.values() if p.default is p.empty)
        spare = next((name for name in needed if name not in (rng, size)), None)
        if spare and not self._of_library:
            either: list[tuple[str | None, str | None]] = [(spare, size)] if rng is None else []
            either += [(rng, spare)] if size is None else []
            if self._complete:
                pairs += either
            elif not (rng or size):
                pairs = [*either]
        for source, count in pairs:
            for slot in _size_slots(source, count):
                form = self._filling({source: Slot.RNG, count: slot})
                if form and (form.slots or not self._only_variadic):
                    yield form

    def _may_be_rng(self, name: str) -> bool:
        if name not in self._free:
            return False
        # An optional `key` after the first place is more likely one for sorting.
        parameter = self._free[name]
        return name != "key" or parameter is self._all[0] or parameter.default is parameter.empty

    @property
    def _only_variadic(self) -> bool:
        return bool(self._all) and self._all[0].kind is Parameter.VAR_POSITIONAL

    def _by_places(self) -> Iterator[Form]:
        """For f(*args), whose parameters have no names."""
        if not self._only_variadic:
            return
        rest, given = self._arguments, self._given
        forms = [Form((Slot.SIZE, *rest), given, named=self._of_library)]
        if getattr(unwrapped(self._function), "__module__", None) == "torch":
            if "generator" not in self._taken:
                seeded = Form(rest, {**given, "generator": Slot.RNG}, (engines.TORCH,))
                forms[:0] = [replace(seeded, arguments=(*rest, Slot.SHAPE), named=True), seeded]
        elif not self._of_library:
            forms.append(Form((Slot.SIZE, Slot.RNG, *rest), given, (engines.NUMPY,)))
            forms.append(Form((Slot.RNG, *rest), given, (engines.NUMPY,)))
        yield from filter(None, map(self._fitted, [*forms, Form(rest, given)]))

    def _filling(self, slots: Mapping[str | None, Slot]) -> Form | None:
        """The user's arguments go, in order, to the parameters that the slots leave."""
        waiting, arguments = list(self._arguments), []
        keywords = {name: slot for name, slot in slots.items() if name is not None}
        filled = dict(keywords)
        for parameter in self._all:
            if parameter.kind > Parameter.POSITIONAL_OR_KEYWORD or parameter.name in self._taken:
                break
            if parameter.name in keywords:
                arguments.append(keywords.pop(parameter.name))
            elif waiting:
                arguments.append(waiting.pop(0))
            else:
                break
        rng = next((name for name in filled if slots[name] is Slot.RNG), None)
        choices = () if rng is None else _engines_for(self._free[rng])
        form = Form((*arguments, *waiting), {**keywords, **self._given}, choices, filled)
        return self._fitted(form)

    def _fitted(self, form: Form) -> Form | None:
        bind = self._signature.bind if self._complete else self._signature.bind_partial
        try:
            bind(*form.arguments, **form.keywords)
        except TypeError as error:
            self.misfit = self.misfit or str(error)
            return None
        return form


def _is_scipy_rvs(function: Any) -> bool:
    """Such a method takes its size and generator by keyword, whatever its signature shows."""
    inherited = type(owner_of(function)).__mro__
    of_scipy = any(kind.__module__.startswith("scipy.stats") for kind in inherited)
    return of_scipy and getattr(unwrapped(function), "__name__", None) == "rvs"


def _surely_counts(size: Parameter) -> bool:
    """If so, calls for one draw each must not hide that the function fails to give many."""
    one = size.default is None or (
        isinstance(size.default, int | tuple) and size.default in (1, ())
    )
    return size.name in SURE_SIZES or one


def _size_slots(rng: str | None, size: str | None) -> tuple[Slot, ...]:
    if size is not None and size.endswith("shape"):
        return Slot.SHAPE, Slot.SIZE
    return (Slot.SIZE, Slot.SHAPE) if size and rng and rng.endswith("key") else (Slot.SIZE,)


def _engines_for(parameter: Parameter | None) -> tuple[Engine, ...]:
    name = "" if parameter is None else parameter.name
    # Both have `randint`, with different ends, and only NumPy's is called a random state.
    legacy = [engines.PYTHON, engines.RANDOM_STATE]
    if name in ("random_state", "rs", "np_random"):
        legacy.reverse()
    choices = [engines.NUMPY, *legacy, engines.JAX, engines.TORCH]
    if name.endswith("key"):
        choices.insert(0, engines.JAX)
    # Any parameter would take an integer, so only one that is named for it gets a seed.
    if name.endswith("seed"):
        choices.insert(0, engines.SEED)
    elif name in RNG_NAMES:
        choices.append(engines.SEED)
    if parameter is not None:
        annotation = inspect.formatannotation(parameter.annotation).strip("'")
        choices[:0] = [engine for end, engine in _ANNOTATED.items() if annotation.endswith(end)]
    return tuple(dict.fromkeys(choices))


def expected_engine(form: Form) -> Engine | None:
    """The one that the name of its parameter suggests."""
    for ending, engine in (("key", engines.JAX), ("seed", engines.SEED)):
        if engine.available and any(name.endswith(ending) for name in form.filled):
            return engine
    return next((engine for engine in form.engines if engine.available), None)
