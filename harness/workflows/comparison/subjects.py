"""What the user names, as the subjects that it stands for."""

import contextlib
import inspect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rngharness.contracts.generator import GENERATORS
from rngharness.contracts.process import PROCESSES, Process
from rngharness.contracts.sampler import SAMPLERS, Method
from rngharness.contracts.sampling.building import build, method_class
from rngharness.contracts.sampling.forms import named_arguments
from rngharness.contracts.sampling.laws import for_samplers
from rngharness.core.checks import require
from rngharness.core.defaults import DEFAULT_SEED
from rngharness.core.errors import HarnessError, unknown_name
from rngharness.core.parameters import Setting
from rngharness.core.registry import Registry
from rngharness.core.spec import Spec, parse_spec
from rngharness.core.user_objects import is_reference
from rngharness.inputs.programs.command import Program, is_program
from rngharness.inputs.resolve import Seeded, Subject, methods_of, resolve
from rngharness.inputs.signatures import parameters_of
from rngharness.inputs.uniform.make_generator import as_generator, generator_class, is_running
from rngharness.inputs.variates.make_sampler import as_method
from rngharness.stats.distributions.families import unprefixed
from rngharness.tasks.binding import mentioned, subject_at, text_at

_REGISTRIES: list[Registry[Any]] = [SAMPLERS, PROCESSES, GENERATORS]
_TRIAL_DRAWS = 16


@dataclass(frozen=True)
class Selected:
    name: str
    # A class of method or of generator, the user's own instance of one, or a program.
    target: Any
    is_generator: bool
    parameters: Mapping[str, Any]
    # Whether the user named this very one, rather than a group that holds it.
    essential: bool
    # The parameters that the user wrote, which the name shows.
    shown: Mapping[str, Any]
    # The text with a {name} in it, from which a setting made it; for a group's member, its name.
    template: str | None = None
    # A function's positional arguments, if they could not be named.
    arguments: tuple[Any, ...] = ()


def expand_all(
    given: Iterable[Any], of_samplers: bool, settings: Sequence[Setting]
) -> list[Sequence[Selected]]:
    """Each subject, at each of the settings.

    A function such as f(size) is a generator, unless `of_samplers` or its rivals say otherwise.
    """
    found = []
    for item in given:
        template = item if mentioned(item, settings[0]) else None
        texts = [text_at(item, setting) for setting in settings] if template else [item]
        items = [_group(one) or resolve(one, _REGISTRIES) for one in texts]
        found.append((template, items))
    of_samplers = of_samplers or any(_is_of_samplers(items[0]) for _, items in found)
    subjects: list[Sequence[Selected]] = []
    for template, items in found:
        members = [
            [replace(one, template=template and one.name) for one in _expand(item)]
            if isinstance(item, Spec)
            else [_select(item, of_samplers, template, settings[0])]
            for item in items
        ]
        subjects += zip(*(members if template else members * len(settings)), strict=True)
    return subjects


def _group(item: Any) -> Spec | None:
    """The group that `item` names, in our samplers' words; None if it is a single subject."""
    if not isinstance(item, str) or is_reference(item) or is_program(item):
        return None
    spec = parse_spec(item)
    is_registered = any(spec.name in registry for registry in _REGISTRIES)
    if "." in unprefixed(spec.name) or (is_registered and not methods_of(spec.name)):
        return None
    return for_samplers(spec)


def _is_of_samplers(item: Spec | Subject) -> bool:
    if isinstance(item, Spec):
        return bool(methods_of(item.name))
    return item.is_sampler() and not item.is_a(Process)


def _expand(spec: Spec) -> Iterator[Selected]:
    """The members of a group, such as "normal" or "generators"."""
    if spec == Spec("generators"):
        for name, kind in GENERATORS.all().items():
            yield Selected(name, kind, True, kind.example, False, {})
    elif methods := methods_of("poisson_process" if spec.name == "processes" else spec.name):
        yield from _methods(methods, spec)
    else:
        known = [*SAMPLERS.families(), "generators", "processes", *GENERATORS.all()]
        raise unknown_name("distribution or generator", spec.name, known)


def _select(
    subject: Subject, of_samplers: bool, template: str | None, setting: Setting
) -> Selected:
    if isinstance(subject.target, Program):
        return Selected(subject.name, subject.target, not of_samplers, {}, True, {}, template)
    is_sampler = subject.is_sampler(wanted=of_samplers)
    target, spec = subject.target, subject.spec
    name = spec.name or getattr(target, "spec", "") or getattr(target, "name", "") or subject.name
    if not isinstance(target, Method | Seeded):
        require(is_sampler or callable(target), f"{name} is neither a sampler nor a generator")
        if is_sampler:
            target = method_class(target, name)
        else:
            running = is_running(subject)
            target = as_generator(subject, None) if running else generator_class(target, name)
    if is_sampler and callable(subject.target) and not subject.is_method:
        named = _by_name(subject, {} if template else setting) if spec.arguments else None
        given, arguments = {**(named or {}), **spec.parameters}, () if named else spec.arguments
        return Selected(name, target, False, given, True, given, template, arguments)
    names = [key for key in settable(target) if key != "seed"]
    require(len(spec.arguments) <= len(names), f"{name} is given too many parameters")
    require(isinstance(target, type) or not spec.parameters, f"{name} takes no parameters here")
    given = {**dict(zip(names, spec.arguments, strict=False)), **spec.parameters}
    return Selected(name, target, not is_sampler, _completed(target, given), True, given, template)


def _by_name(subject: Subject, setting: Setting) -> dict[str, Any] | None:
    """A function's positional arguments, under the names that a trial run shows them to have."""
    with contextlib.suppress(HarnessError):
        sampler = as_method(subject_at(subject, setting, lambda same: same), None, DEFAULT_SEED)
        sampler.sample(_TRIAL_DRAWS)
        return named_arguments(subject.target, sampler.calls.form)
    return None


def _methods(methods: Mapping[str, type[Method]], family: Spec) -> Iterator[Selected]:
    """A distribution's methods, on the same parameters as far as they take them."""
    examples = [kind.example for kind in methods.values()]
    usual = max(examples, key=examples.count)
    for name, kind in methods.items():
        parameters = _completed(kind, family.parameters)
        if not family.parameters and kind.example != usual:
            with contextlib.suppress(HarnessError):
                build(kind, Spec(name, (), usual))
                parameters = usual
        yield Selected(name, kind, False, parameters, False, family.parameters)


def _completed(target: Any, given: Mapping[str, Any]) -> Mapping[str, Any]:
    """The example where nothing is given; otherwise only as much of it as is needed."""
    taken = settable(target)
    example = {
        name: value
        for name, value in getattr(target, "example", {}).items()
        if name in taken and (not given or taken[name].default is inspect.Parameter.empty)
    }
    return {**example, **given}


def settable(target: Any) -> dict[str, inspect.Parameter]:
    """The parameters of a class. An instance has had its own."""
    return {p.name: p for p in parameters_of(target) or ()} if isinstance(target, type) else {}
