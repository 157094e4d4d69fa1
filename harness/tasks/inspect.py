"""What number theory says of a generator: its period and its lattice."""

import time

from rngharness.contracts.analysis import ANALYSES, Theory
from rngharness.contracts.generator import GENERATORS, Generator
from rngharness.core.checks import require
from rngharness.core.results.report import Report
from rngharness.core.results.reproduction import Reproduction
from rngharness.inputs.resolve import resolve
from rngharness.inputs.uniform.make_generator import as_generator, starting_seed
from rngharness.tasks.scope import command_scope


@command_scope()
def inspect(generator: str | Generator, *, seed: int | None = None) -> Report:
    """Work out a generator's period and its spectral test from theory.

    This describes and does not judge: weaknesses are findings, and the verdict is always "pass".

    Parameters
    ----------
    generator : str or Generator
        A spec, a reference "file.py:name" or a generator object. The theory covers linear
        congruential and multiple recursive generators, and their sums.
    seed : int, optional
        The period may depend on it. Without it, a seed is drawn and reported.

    Returns
    -------
    Report
        With the exact `period`, and a row in `spectral` for each dimension from 2 to 8.

    Examples
    --------
    >>> import rngharness as rh
    >>> rh.inspect("minstd", seed=1).period == 2**31 - 2
    True
    """
    began = time.perf_counter()
    subject = resolve(generator, [GENERATORS])
    require(
        subject.origin != "program", "a program shows no recurrence; `certify` tests its output"
    )
    generator = as_generator(subject, seed)
    new = generator is not subject.target
    seed = generator.seed if new else starting_seed(generator)
    named = (generator.spec or subject.word) if new and subject.word else subject.target
    theory = _analyse(generator, thorough=True)
    report = Report(
        "inspect",
        "pass",
        theory.summary,
        {"name": generator.spec or generator.name, "seed": seed},
        findings=theory.findings,
        notes=["Theory covers the period and lattice alone; the certify command tests the output."],
        tables=theory.tables,
        details=theory.details,
        seconds=time.perf_counter() - began,
    )
    return Reproduction.of_call("inspect", named, seed=seed if new else None).added_to(report)


def theory_of(generator: Generator | None) -> Theory | None:
    """What a certificate adds for an LCG, an MRG or a sum of them. Ask before drawing from it."""
    if generator is None or not generator.recurrences():
        return None
    return _analyse(generator, thorough=False)


def _analyse(generator: Generator, *, thorough: bool) -> Theory:
    parts: list[Theory] = [run(generator, thorough) for run in ANALYSES.all().values()]
    return Theory(
        " ".join(part.summary for part in parts),
        {key: value for part in parts for key, value in part.details.items()},
        [table for part in parts for table in part.tables],
        [finding for part in parts for finding in part.findings],
    )
