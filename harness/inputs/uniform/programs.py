"""A program as a source of uniform values, or as a generator for a sampler to run on."""

from typing import Any

from rngharness.contracts.generator import Generator
from rngharness.inputs.programs.command import Program
from rngharness.inputs.programs.output import starting
from rngharness.inputs.programs.process import ChildProcess
from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.reading import Reading
from rngharness.inputs.uniform.data import DataSource, choose_scale
from rngharness.inputs.uniform.factories import NumbersBacked


def program_source(program: Program, seed: int | None, reading: Reading) -> DataSource:
    with starting(ChildProcess(program, seed), program.text) as stream:
        numbers = open_numbers(stream, reading, expect="symbols")
        return DataSource(numbers, choose_scale(numbers, reading.range), program.text, seed)


def program_class(program: Program) -> type[Generator]:
    """Each instance has a process, which ends with the command that made it, or else with it."""

    def start(self: NumbersBacked, seed: Any) -> None:
        NumbersBacked.__init__(self, program_source(program, program.chosen_seed(seed), Reading()))

    members = {"name": program.text, "reproducible": program.takes_seed, "__init__": start}
    return type("ProgramGenerator", (NumbersBacked,), members)
