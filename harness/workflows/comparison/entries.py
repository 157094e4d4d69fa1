"""From the subjects that the user names to the entries of a comparison."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rngharness.core.checks import require
from rngharness.core.defaults import DEFAULT_GENERATOR
from rngharness.core.errors import unknown_name
from rngharness.core.parameters import Setting, Sweep, settings_of
from rngharness.core.spec import Spec
from rngharness.inputs.options import Options
from rngharness.inputs.programs.command import Program
from rngharness.inputs.resolve import Subject
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.tasks.binding import mentioned
from rngharness.tasks.request import Request
from rngharness.workflows.comparison.candidates import (
    Candidate,
    GeneratorCandidate,
    MethodCandidate,
)
from rngharness.workflows.comparison.programs import ProgramCandidate
from rngharness.workflows.comparison.rows import Entry, Row
from rngharness.workflows.comparison.subjects import Selected, expand_all, settable


def make_entries(
    given: list[Any], sweep: Sweep | None, options: Options, has_dist: bool
) -> list[Entry]:
    """An entry for each subject at each setting of the sweep."""
    settings = list(settings_of([sweep] if sweep else []))
    subjects = expand_all(given, has_dist or options.generator is not None, settings)
    _check([at_each[0] for at_each in subjects], options)
    if sweep and not any(mentioned(item, [sweep.parameter]) for item in given):
        taken = {name for at_each in subjects for name in settable(at_each[0].target)}
        if sweep.parameter not in taken:
            raise unknown_name("parameter to sweep", sweep.parameter, taken - {"seed", "_"})

    entries, seen = [], Counter[str]()
    for at_each in subjects:
        first = at_each[0]
        plain = first.template or repr(Spec(first.name, first.arguments, first.shown))
        seen[plain] += 1
        again = f" #{seen[plain]}" if seen[plain] > 1 else ""
        for subject, swept in zip(at_each, settings, strict=True):
            by_name = {} if subject.template else swept
            # A subject that lacks the parameter stays in, as a level line.
            takes = by_name.keys() <= settable(subject.target).keys()
            parameters = {**subject.parameters, **(by_name if takes else {})}
            name = repr(Spec(subject.name, subject.arguments, {**subject.shown, **by_name}))
            shown = {**parameters, **swept} if subject.template else parameters
            row = Row(name + again, plain + again, next(iter(swept.values()), None), shown)
            candidate = _candidate(subject, parameters, options)
            entries.append(Entry(row, candidate, subject.essential and not sweep))
    return entries


def _check(subjects: Sequence[Selected], options: Options) -> None:
    kinds, generator = {subject.is_generator for subject in subjects}, options.generator
    require(kinds, 'name what to compare: a distribution such as "normal", "generators", or specs')
    require(len(kinds) == 1, "generators and samplers cannot be ranked together")
    require(generator is None or kinds == {False}, "generator applies to samplers alone")
    require(isinstance(generator, str | None), "generator must be a spec, to start afresh for each")
    are_programs = [isinstance(subject.target, Program) for subject in subjects]
    require(generator is None or not all(are_programs), "a program runs on its own generator")
    if not any(are_programs):
        options.reading.refuse_for("a comparison without a program")
    if kinds == {False}:
        options.reading.refuse_for("a sampler", ["range"])


def _candidate(selected: Selected, parameters: Setting, options: Options) -> Candidate:
    command, target = "certify" if selected.is_generator else "validate", selected.target
    if isinstance(target, Program):
        seed = options.seed if target.takes_seed else None
        request = Request.of(command, target.text, seed=seed, **options.reading.given())
        return ProgramCandidate(request)
    subject = Subject("object", target, Spec(selected.name, selected.arguments, parameters))
    if selected.is_generator:
        return GeneratorCandidate(Request.of(command, subject, seed=options.seed))
    generator = options.generator or DEFAULT_GENERATOR
    recipe = find_recipe(generator)
    seed = recipe.make_or_reseed(options.seed).seed if recipe.takes_seed else None
    return MethodCandidate(Request.of(command, subject, generator=generator, seed=seed))
