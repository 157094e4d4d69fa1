"""`rngharness compare`."""

from typing import Any

import click

from rngharness.cli import options
from rngharness.cli.progress import progress_bar
from rngharness.cli.reporting import reporting
from rngharness.core.defaults import DEFAULT_GENERATOR, DEFAULT_SEED
from rngharness.core.results.report import Report


@click.command("compare")
@click.argument("subjects", nargs=-1, required=True)
@click.option(
    "--sweep",
    metavar="NAME=LOW:HIGH",
    help="Vary a parameter and name the crossovers. Add :COUNT, or list values as NAME=A,B,C.",
)
@click.option("--dist", metavar="SPEC", help="The distribution of any subject that states none.")
@click.option(
    "--generator", metavar="SPEC", help=f"What the samplers run on.  [default: {DEFAULT_GENERATOR}]"
)
@click.option("--seed", type=int, help=f"The seed.  [default: {DEFAULT_SEED}]")
@options.level
@click.option("--draws", metavar="N", help="Validate this many draws instead of a level.")
@click.option("--time", metavar="TIME", help="How long to spend on timing, such as 10s.")
@options.alpha
@options.reading(samplers_only=False)
@reporting
def command(subjects: tuple[str, ...], **settings: Any) -> Report:
    """Rank samplers, processes or generators by their cost.

    A subject is a distribution, for all its methods, as in normal or "poisson(lam=30)"; the word
    generators or processes; one name from `rngharness list`, with any parameters; your own, as in
    my_sampler.py:draw; or a program, as in "exec:./gen {seed}".

    Every subject is checked at the quick level, and the fastest again at the standard level. One
    that fails has no rank. The exit status is 1 only if they all fail.
    """
    from rngharness.workflows.compare import compare

    with progress_bar("compare") as progress:
        return compare(*subjects, progress=progress, **settings)
