"""A program's output in another format."""

from collections.abc import Iterator
from contextlib import closing

import numpy as np

from rngharness.contracts.generator import divide
from rngharness.core.arrays import Floats
from rngharness.core.checks import require
from rngharness.inputs.programs.command import Program
from rngharness.inputs.programs.output import starting
from rngharness.inputs.programs.process import ChildProcess
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.binary import RAW_FORMATS
from rngharness.inputs.readers.files import closed_on_error, open_numbers
from rngharness.inputs.reading import Reading
from rngharness.inputs.uniform.data import DataSource, choose_scale
from rngharness.tasks.writers import encoding
from rngharness.tasks.writers.words import describe_change, tested_bytes


def encode_program(
    program: Program, seed: int | None, format: str, count: int | None
) -> tuple[Iterator[bytes], int | None, list[str]]:
    """The pieces, the seed and the notes. Fair bits, and floats from integers, are rescaled."""
    require(
        seed is None or program.takes_seed,
        f"{program.text} takes no seed; put {{seed}} among its arguments",
    )
    seed = program.chosen_seed(seed)
    with starting(ChildProcess(program, seed), program.text) as stream:
        stream.takes_format = False  # Here --format is about what is written.
        numbers = open_numbers(stream, Reading())
    with closed_on_error(numbers):
        pieces, change = _encoded(numbers, format, count)
    return _closing(pieces, numbers), seed, [*numbers.notes(), *filter(None, [change])]


def _encoded(
    numbers: Numbers, format: str, count: int | None
) -> tuple[Iterator[bytes], str | None]:
    """The pieces, and what was done to the values."""
    to_floats = format in RAW_FORMATS and numbers.peek(1).dtype.kind != "f"
    if format not in encoding.BIT_FORMATS and not to_floats:
        return encoding.encode_values(numbers.read, format, count), None
    source = DataSource(numbers, choose_scale(numbers, None))
    if format in encoding.BIT_FORMATS:
        change = describe_change(source.stream, as_tested=True)
        return encoding.encode_fair(tested_bytes(source), format, count), change

    def uniforms(wanted: int) -> Floats:
        values = source.read(wanted)
        divide(values, source.stream.size, out := np.empty(len(values)))
        return out

    change = f"The values were scaled to [0, 1), as {source.scale.meaning}."
    return encoding.encode_uniforms(uniforms, format, count), change


def _closing(pieces: Iterator[bytes], numbers: Numbers) -> Iterator[bytes]:
    with closing(numbers):
        yield from pieces
