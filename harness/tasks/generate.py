"""The output of a generator or a sampler, as bytes for a file or another program."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rngharness.contracts.sampling.shapes import shape_of
from rngharness.core.checks import choice, require
from rngharness.core.errors import HarnessError
from rngharness.core.importing.scope import holding_modules, import_scope
from rngharness.core.units import parse_count
from rngharness.inputs.kinds import PROCESS, VARIATES
from rngharness.inputs.programs.command import Program
from rngharness.inputs.uniform.make_generator import as_generator
from rngharness.tasks.request import Request
from rngharness.tasks.writers import encoding
from rngharness.tasks.writers.words import describe_change


@dataclass(frozen=True)
class Output:
    """Iterate over it, once, for pieces of bytes."""

    pieces: Iterator[bytes]
    # The seed given or drawn, and what was done to the values to fit the format.
    seed: int | None
    notes: Sequence[str] = ()

    def __iter__(self) -> Iterator[bytes]:
        return self.pieces


@import_scope()
def generate(
    spec: Any,
    *,
    seed: int | None = None,
    count: int | str | None = None,
    format: str = "text",
    generator: Any = None,
) -> Output:
    """Give the output of a generator or a sampler as bytes, for a file or another program.

    Parameters
    ----------
    spec : str, Generator, Sampler or callable
        A spec, a reference "file.py:name", a program "exec:./gen {seed}", a generator or sampler
        object, a sampler's function ``f(rng, size)`` or a generator's function ``make(seed)``.
    seed : int, optional
        Without it, a seed is drawn and kept as the result's `seed`.
    count : int or str, optional
        How many numbers to write, or how many objects: in text, each of those is one line. By
        default the output is endless.
    format : str, default "text"
        "text" or "npy" for the numbers themselves; "f32" or "f64" for floats; "u8", "u16", "u32",
        "u64", "bits" or "hex" for fair bits. A raw format that ends in "be" is big-endian.
    generator : str or generator object, optional
        What a sampler runs on; xoshiro256++ by default.

    Returns
    -------
    iterable of bytes
        Pieces for ``file.writelines`` or ``b"".join``, to be read once. Its `notes` say what was
        done to the values to fit the format.

    Examples
    --------
    >>> import rngharness as rh
    >>> b"".join(rh.generate("minstd", seed=1, count=3)).split()
    [b'16807', b'282475249', b'1622650073']
    """
    choice("format", format, encoding.FORMATS)
    length = None if count is None else parse_count(count)
    request = Request.of("generate", spec, seed=seed, generator=generator)
    subject, kind = request.subject, request.kind
    if isinstance(subject.target, Program):
        require(generator is None, f"{subject.name} is a program, so it runs on no --generator")
        from rngharness.tasks.writers.programs import encode_program

        return Output(*encode_program(subject.target, seed, format, length))
    if kind is PROCESS:
        raise HarnessError(f"{spec} is a process: call make_sampler(...).arrivals() for a run")
    if kind is VARIATES:
        sampler = holding_modules(request.start_method())
        numbers = math.prod(shape_of(sampler))
        pieces = encoding.encode_variates(sampler.sample, format, length, numbers)
        return Output(pieces, sampler.seed, sampler.notes if sampler.seed is None else ())
    require(generator is None, f"{subject.name} is not a sampler, so it runs on no --generator")
    source = holding_modules(as_generator(subject, seed))
    change = describe_change(source.stream) if format in encoding.BIT_FORMATS else None
    pieces = encoding.encode_generator(source, format, length)
    return Output(pieces, source.seed, [change] if change else [])
