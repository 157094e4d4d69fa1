"""A generator, or data from one, as a source of values."""

from functools import partial
from typing import Any

from rngharness.contracts.generator import Generator
from rngharness.core.checks import require
from rngharness.inputs.options import Options
from rngharness.inputs.programs.command import Program
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.files import closed_on_error, open_numbers
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import Subject
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.data import DataSource, choose_scale
from rngharness.inputs.uniform.generator import GeneratorSource
from rngharness.inputs.uniform.make_generator import find_recipe, is_at_start
from rngharness.inputs.uniform.programs import program_source
from rngharness.inputs.uniform.unwrapping import NoSeedError, Unwrapping


def open_source(subject: Subject, options: Options) -> Source:
    target, seed, reading = subject.target, options.seed, options.reading
    if isinstance(target, Source):
        return target
    if isinstance(target, Program):
        if seed is not None and not target.takes_seed:
            raise NoSeedError(f"{subject.name} takes no seed; put {{seed}} among its arguments")
        seed = target.chosen_seed(seed)
        return program_source(target, seed, reading)
    if subject.origin == "file":
        if seed is not None:
            raise NoSeedError("a seed is for a generator; a file or a pipe takes none")
        hint = f"name the generator within the Python file, as in {subject.name}:make"
        require(not subject.name.endswith(".py"), hint)
        return _open_data(subject.name, subject, None, reading)
    if subject.word and isinstance(target, type) and issubclass(target, Generator):
        generator = find_recipe(subject).make(seed)
        reading.refuse_for(generator.spec)
        return GeneratorSource(generator, generator.spec, generator.seed)
    return _open_object(subject, seed, reading)


def _open_object(subject: Subject, seed: int | None, reading: Reading) -> Source:
    target, spec = subject.target, subject.spec
    if spec.arguments or spec.parameters:
        require(callable(target), f"{spec.name} is no function or class, so takes no parameters")
        target = partial(target, *spec.arguments, **spec.parameters)
    unwrapping = Unwrapping(subject.qualified_name, seed)
    found = unwrapping.unwrap(target)
    if not isinstance(found, Generator):
        return _open_data(found, subject, unwrapping.seed, reading)
    reading.refuse_for(subject.qualified_name)
    if subject.word is None and unwrapping.seed is None and is_at_start(found):
        return GeneratorSource(found, found.spec, found.seed)
    return GeneratorSource(found, subject.word, unwrapping.seed)


def _open_data(data: Any, subject: Subject, seed: int | None, reading: Reading) -> Source:
    if isinstance(data, Numbers):
        reading.refuse_for(data.name, ["column"])
    numbers = open_numbers(data, reading, expect="symbols")
    if subject.origin == "reference":
        numbers.name = subject.name
    with closed_on_error(numbers):
        return DataSource(numbers, choose_scale(numbers, reading.range), subject.word, seed)
