"""Options that several commands share. Each is named as its Python keyword is."""

from collections.abc import Callable
from typing import Any

import click

from rngharness.core.defaults import DEFAULT_ALPHA, DEFAULT_THRESHOLD, LEVELS
from rngharness.inputs.reading import reading_options

seed = click.option("--seed", type=int, help="The seed. Without it, one is drawn and reported.")
level = click.option("--level", type=click.Choice(LEVELS), help="How much data to test.")
alpha = click.option(
    "--alpha",
    type=float,
    default=DEFAULT_ALPHA,
    show_default=True,
    help="The greatest chance that a perfect source fails.",
)
suite = click.option("--suite", multiple=True, metavar="NAME", help="Run this suite. Repeatable.")
test = click.option("--test", multiple=True, metavar="NAME", help="Run this test. Repeatable.")
keep_going = click.option("--keep-going", is_flag=True, help="Do not stop at the first failure.")
threads = click.option("--threads", type=int, help="Threads to use.  [default: one for each core]")
threshold = click.option(
    "--threshold",
    type=float,
    default=DEFAULT_THRESHOLD,
    show_default=True,
    metavar="RATIO",
    help="How many times slower counts as a regression, if it is also beyond the noise.",
)


def reading(*, samplers_only: bool) -> Callable[[Any], Any]:
    """The flags that say how to read data."""

    def decorate(command: Any) -> Any:
        for name, option in reversed(reading_options(samplers_only=samplers_only).items()):
            flag = "--" + name.replace("_", "-")
            command = click.option(flag, metavar=option.placeholder, help=option.help)(command)
        return command

    return decorate
