"""From the subjects that the user names to the entries of a comparison."""

from collections import Counter
from functools import partial
from typing import Any

from rngharness.core.checks import require
from rngharness.core.defaults import DEFAULT_GENERATOR
from rngharness.core.errors import unknown_name
from rngharness.core.parameters import Sweep, settings_of
from rngharness.core.spec import Spec
from rngharness.inputs.programs.command import Program
from rngharness.inputs.reading import Reading
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.workflows.comparison.candidates import Candidate, candidate_for
from rngharness.workflows.comparison.programs import GeneratorProgram, SamplerProgram
from rngharness.workflows.comparison.rows import Entry, Row
from rngharness.workflows.comparison.subjects import expand_all, sweepable

_INFERRED = Reading()


def make_entries(
    given: list[Any],
    sweep: Sweep | None,
    generator: Any,
    seed: int,
    has_dist: bool = False,
    reading: Reading = _INFERRED,
) -> list[Entry]:
    subjects = expand_all(given, has_dist or generator is not None)
    kinds = {subject.is_generator for subject in subjects}
    require(
        len(kinds) > 0,
        'name what to compare: a distribution such as "normal", "generators", or specs',
    )
    require(len(kinds) == 1, "generators and samplers cannot be ranked together")
    require(generator is None or kinds == {False}, "generator applies to samplers alone")
    require(isinstance(generator, str | None), "generator must be a spec, to start afresh for each")
    are_programs = [isinstance(subject.target, Program) for subject in subjects]
    require(generator is None or not all(are_programs), "a program runs on its own generator")
    if not any(are_programs):
        reading.refuse_for("a comparison without a program")
    if kinds == {False}:
        reading.refuse_for("a sampler", ["range"])
    source = partial(find_recipe(generator or DEFAULT_GENERATOR).make_or_reseed, seed)
    if sweep is not None:
        taken = {name for subject in subjects for name in sweepable(subject.target)}
        if sweep.parameter not in taken:
            raise unknown_name("parameter to sweep", sweep.parameter, taken - {"seed"})

    entries, seen = [], Counter[str]()
    for subject in subjects:
        plain = repr(Spec(subject.name, (), subject.shown))
        seen[plain] += 1
        again = f" #{seen[plain]}" if seen[plain] > 1 else ""
        for swept in settings_of([sweep] if sweep else []):
            # A subject that lacks the parameter stays in, as a level line.
            takes = swept.keys() <= sweepable(subject.target)
            parameters = {**subject.parameters, **(swept if takes else {})}
            name = repr(Spec(subject.name, (), {**subject.shown, **swept}))
            candidate: Candidate
            if isinstance(subject.target, Program):
                program = subject.target.filled(swept)
                name = program.text if takes else name
                kind = GeneratorProgram if subject.is_generator else SamplerProgram
                candidate = kind(program, seed, reading)
            else:
                candidate = candidate_for(subject, parameters, source, seed)
            row = Row(name + again, plain + again, next(iter(swept.values()), None), parameters)
            entries.append(Entry(row, candidate, subject.essential and not sweep))
    return entries
