"""From the subjects that the user names to the entries of a comparison."""

import contextlib
import inspect
import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness import registry
from rngharness.comparison.contenders import Contender, GeneratorContender, MethodContender
from rngharness.comparison.rows import Entry, Row
from rngharness.comparison.sweeps import Sweep
from rngharness.contracts.generator import Generator, SeedError
from rngharness.contracts.sampler import Method
from rngharness.errors import HarnessError, unknown_name
from rngharness.sampling.building import build, locate, methods_of
from rngharness.sampling.checks import require
from rngharness.spec import Spec, check_parameters, parse_spec
from rngharness.tasks.make_generator import Recipe, draw_seed, find_recipe, kind_of
from rngharness.tasks.make_sampler import DEFAULT_GENERATOR, open_uniforms
from rngharness.user_objects import is_reference, load_reference

_LIVE_GENERATORS = (
    Generator,
    np.random.Generator,
    np.random.BitGenerator,
    np.random.RandomState,
    random.Random,
)


@dataclass(frozen=True)
class _Subject:
    name: str
    # A class of method or of generator, or the user's own instance of one.
    kind: Any
    parameters: Mapping[str, Any]
    essential: bool
    # The parameters that the user wrote, which the name shows.
    shown: Mapping[str, Any]

    @property
    def is_generator(self) -> bool:
        kind = self.kind if isinstance(self.kind, type) else type(self.kind)
        return issubclass(kind, _LIVE_GENERATORS)


def line_up(given: Sequence[Any], sweep: Sweep | None, generator: Any, seed: int) -> list[Entry]:
    subjects = [subject for item in given for subject in _expand(item)]
    kinds = {subject.is_generator for subject in subjects}
    require(len(kinds) > 0, 'name what to compare: a law such as "normal", "generators", or specs')
    require(len(kinds) == 1, "generators and samplers cannot be ranked together")
    require(generator is None or kinds == {False}, "generator applies to samplers alone")
    require(isinstance(generator, str | None), "generator must be a spec, to start afresh for each")
    source = _maker(find_recipe(generator or DEFAULT_GENERATOR), seed)
    if sweep is not None:
        taken = {name for subject in subjects for name in _parameters_of(subject.kind)}
        if sweep.parameter not in taken:
            raise unknown_name("parameter to sweep", sweep.parameter, taken - {"seed"})

    entries, seen = [], Counter[str]()
    for subject in subjects:
        plain = repr(Spec(subject.name, (), subject.shown))
        seen[plain] += 1
        again = f" #{seen[plain]}" if seen[plain] > 1 else ""
        for value in sweep.values if sweep else [None]:
            # A subject that lacks the parameter stays in, as a level line.
            swept = {sweep.parameter: value} if sweep else {}
            takes = swept.keys() <= _parameters_of(subject.kind).keys()
            parameters = {**subject.parameters, **(swept if takes else {})}
            name = repr(Spec(subject.name, (), {**subject.shown, **swept}))
            row = Row(name + again, plain + again, value, parameters)
            contender = _contender(subject, parameters, source, seed)
            entries.append(Entry(row, contender, subject.essential and not sweep))
    return entries


def _contender(
    subject: _Subject, parameters: Mapping[str, Any], source: Callable[[], Generator], seed: int
) -> Contender:
    kind, live = subject.kind, not isinstance(subject.kind, type)
    if not subject.is_generator:
        make = (lambda: kind) if live else (lambda: build(kind, parameters))
        return MethodContender(make, lambda: open_uniforms(source(), None))
    if live:
        return GeneratorContender(lambda: kind)
    settings = dict(parameters)
    start = settings.pop("seed", None), settings.pop("state", None)
    check_parameters(subject.name, kind, seed=0, **settings)
    return GeneratorContender(_maker(Recipe(kind, settings, subject.name, *start), seed))


def _maker(recipe: Recipe, seed: int) -> Callable[[], Generator]:
    """Starts the generator from `seed` or, if it refuses that, from one derived from it."""

    def make() -> Generator:
        if recipe.seed is not None or recipe.state is not None or not recipe.kind.reproducible:
            return recipe.make(None)
        with contextlib.suppress(SeedError):
            return recipe.make(seed)
        return recipe.make(draw_seed(recipe.seeded, random.Random(seed)))

    return make


def _expand(item: Any) -> Iterator[_Subject]:
    if not isinstance(item, str):
        name = getattr(item, "spec", "") or getattr(item, "name", "") or None
        name = name or getattr(item, "__name__", type(item).__name__)
        yield _named(_kind_of(item, name), Spec(name))
    elif is_reference(item):
        found, spec = load_reference(item)
        name = item.partition("(")[0]
        yield _named(_kind_of(found, name), Spec(name, spec.arguments, spec.parameters))
    elif (spec := parse_spec(item)) == Spec("generators"):
        for name, kind in registry.generators.all().items():
            yield _Subject(name, kind, kind.example, False, {})
    elif "." in spec.name:
        yield _named(locate(spec)[0], spec)
    elif methods := methods_of("poisson_process" if spec.name == "processes" else spec.name):
        yield from _methods(methods, spec)
    elif spec.name in registry.generators:
        yield _named(registry.generators.get(spec.name), spec)
    else:
        laws = {name.partition(".")[0] for name in registry.samplers.all()}
        known = [*laws, "generators", "processes", *registry.generators.all()]
        raise unknown_name("law or generator", spec.name, known)


def _kind_of(found: Any, name: str) -> Any:
    """A function of (rng, size) is a sampler; any other is taken for a generator's."""
    if isinstance(found, (Method, *_LIVE_GENERATORS)):
        return found
    require(callable(found), f"{name} is neither a sampler nor a generator")
    if isinstance(found, type):
        is_method = issubclass(found, Method)
    else:
        first = list(_signature(found).values())[:2]
        is_method = len(first) == 2 and (
            first[1].default is first[1].empty or first[1].name == "size"
        )
        is_method = is_method and first[0].name != "seed"
    return locate(found, name)[0] if is_method else kind_of(found, name)


def _named(kind: Any, spec: Spec) -> _Subject:
    names = [name for name in _parameters_of(kind) if name != "seed"]
    require(len(spec.arguments) <= len(names), f"{spec.name} is given too many parameters")
    given = {**dict(zip(names, spec.arguments, strict=False)), **spec.parameters}
    return _Subject(spec.name, kind, _completed(kind, given), True, given)


def _methods(methods: Mapping[str, type[Method]], law: Spec) -> Iterator[_Subject]:
    """A law's methods, on the same parameters as far as they take them."""
    require(not law.arguments, f"give the parameters of {law.name} by name")
    examples = [kind.example for kind in methods.values()]
    usual = max(examples, key=examples.count)
    for name, kind in methods.items():
        parameters = _completed(kind, law.parameters)
        if not law.parameters and kind.example != usual:
            with contextlib.suppress(HarnessError):
                build(kind, usual)
                parameters = usual
        yield _Subject(name, kind, parameters, False, law.parameters)


def _completed(kind: Any, given: Mapping[str, Any]) -> Mapping[str, Any]:
    """The example where nothing is given; otherwise only as much of it as is needed."""
    taken = _parameters_of(kind)
    example = {
        name: value
        for name, value in getattr(kind, "example", {}).items()
        if name in taken and (not given or taken[name].default is inspect.Parameter.empty)
    }
    return {**example, **given}


def _parameters_of(kind: Any) -> Mapping[str, inspect.Parameter]:
    return _signature(kind) if isinstance(kind, type) else {}


def _signature(function: Any) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:
        # A compiled function need not have one.
        return {}
