"""`rngharness certify`."""

from typing import Any

import click

from rngharness.cli import options
from rngharness.cli.progress import progress_bar
from rngharness.cli.reporting import reporting
from rngharness.core.defaults import PURPOSES
from rngharness.core.results.report import Report


@click.command("certify")
@click.argument("source")
@options.seed
@options.level
@click.option("--bytes", metavar="SIZE", help="Test this much instead of a level, such as 4GiB.")
@click.option("--time", metavar="TIME", help="Stop after this long, such as 60s or 5m.")
@click.option(
    "--purpose",
    type=click.Choice(PURPOSES),
    default="any",
    show_default=True,
    help="For simulation, a flaw that only makes the values predictable is a caveat on a pass.",
)
@options.alpha
@options.suite
@options.test
@options.keep_going
@options.threads
@options.reading(samplers_only=False)
@click.option("--streams", type=int, metavar="K", help="Test K parallel streams together.")
@click.option(
    "--split",
    metavar="seeds|spawn|jump",
    help="How the streams are made; jump(N) sets the distance.  [default: seeds]",
)
@reporting
def command(source: str, **settings: Any) -> Report:
    """Judge a generator, or data from one.

    SOURCE is a name from `rngharness list`, with any parameters, as in "lcg(a=17, c=43, m=100)";
    your own object, as in my_rng.py:make; a program, as in "exec:./gen {seed}"; a file or device;
    or - for standard input.

    The levels are quick (64 MiB), standard (1 GiB, the default) and deep (64 GiB). A file is read
    whole unless a level or size is given.
    """
    from rngharness.tasks.certify import certify

    with progress_bar(source) as progress:
        return certify(source, progress=progress, **settings)
