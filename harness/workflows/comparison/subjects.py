"""What the user names, as the subjects that it stands for."""

import contextlib
import inspect
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rngharness.contracts.generator import GENERATORS
from rngharness.contracts.sampler import SAMPLERS, Method
from rngharness.contracts.sampling.building import build, method_class
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError, unknown_name
from rngharness.core.spec import Spec, parse_spec
from rngharness.core.user_objects import is_reference
from rngharness.inputs.kinds import PROCESS, UNIFORM, VARIATES, Kind, identify
from rngharness.inputs.options import Options
from rngharness.inputs.programs.command import Program, is_program
from rngharness.inputs.resolve import Seeded, Subject, methods_of, resolve
from rngharness.inputs.signatures import parameters_of
from rngharness.inputs.uniform.make_generator import as_generator, generator_class, is_running

_KINDS: list[Kind[Any]] = [VARIATES, PROCESS, UNIFORM]
_REGISTRIES = [kind.registry for kind in _KINDS]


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


def expand_all(given: Iterable[Any], of_samplers: bool) -> list[Selected]:
    """A function such as f(size) is a generator, unless `of_samplers` or its rivals say not."""
    items = [
        parse_spec(item) if _is_group(item) else resolve(item, _REGISTRIES, tiebreak="second")
        for item in given
    ]
    of_samplers = of_samplers or any(map(_is_of_samplers, items))
    return [
        selected
        for item in items
        for selected in (_expand(item) if isinstance(item, Spec) else [_select(item, of_samplers)])
    ]


def _is_group(item: Any) -> bool:
    if not isinstance(item, str) or is_reference(item) or is_program(item):
        return False
    spec = parse_spec(item)
    return "." not in spec.name and (spec.name not in GENERATORS or bool(methods_of(spec.name)))


def _is_of_samplers(item: Spec | Subject) -> bool:
    if isinstance(item, Spec):
        return bool(methods_of(item.name))
    return VARIATES.recognises(item, Options())


def _expand(spec: Spec) -> Iterator[Selected]:
    """The members of a group, such as "normal" or "generators"."""
    if spec == Spec("generators"):
        for name, kind in GENERATORS.all().items():
            yield Selected(name, kind, True, kind.example, False, {})
    elif methods := methods_of("poisson_process" if spec.name == "processes" else spec.name):
        yield from _methods(methods, spec)
    else:
        families = {name.partition(".")[0] for name in SAMPLERS.all()}
        known = [*families, "generators", "processes", *GENERATORS.all()]
        raise unknown_name("distribution or generator", spec.name, known)


def _select(subject: Subject, of_samplers: bool) -> Selected:
    if isinstance(subject.target, Program):
        return Selected(subject.name, subject.target, not of_samplers, {}, True, {})
    _, kind = identify(subject, _KINDS)
    if kind is UNIFORM and of_samplers and subject.may_be_sampler_function:
        kind = VARIATES
    target, spec = subject.target, subject.spec
    name = spec.name or getattr(target, "spec", "") or getattr(target, "name", "") or subject.name
    if not isinstance(target, Method | Seeded):
        require(callable(target), f"{name} is neither a sampler nor a generator")
        if kind is not UNIFORM:
            target = method_class(target, name)
        else:
            running = is_running(subject)
            target = as_generator(subject, None) if running else generator_class(target, name)
    names = [key for key in settable(target) if key != "seed"]
    require(len(spec.arguments) <= len(names), f"{name} is given too many parameters")
    require(isinstance(target, type) or not spec.parameters, f"{name} takes no parameters here")
    given = {**dict(zip(names, spec.arguments, strict=False)), **spec.parameters}
    return Selected(name, target, kind is UNIFORM, _completed(target, given), True, given)


def _methods(methods: Mapping[str, type[Method]], family: Spec) -> Iterator[Selected]:
    """A distribution's methods, on the same parameters as far as they take them."""
    family.refuse_arguments()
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


def sweepable(target: Any) -> set[str]:
    return {*(target.fields if isinstance(target, Program) else settable(target))}


def settable(target: Any) -> dict[str, inspect.Parameter]:
    """The parameters of a class. An instance has had its own."""
    return {p.name: p for p in parameters_of(target) or ()} if isinstance(target, type) else {}
