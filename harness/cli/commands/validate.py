"""`rngharness validate`."""

from typing import Any

import click

from rngharness.cli import options
from rngharness.cli.progress import progress_bar
from rngharness.cli.reporting import reporting
from rngharness.core.checks import refuse_for
from rngharness.core.results.report import Report


@click.command("validate")
@click.argument("sampler")
@click.option(
    "--dist",
    metavar="SPEC",
    help='The distribution: "gamma(a=2, scale=3)" from scipy.stats, "table([.5, .3, .2])", '
    '"permutation(n=52)", "dirichlet([1, 2, 3])", or your own as model.py:cdf.',
)
@click.option(
    "--reference",
    metavar="SAMPLER",
    help="In place of --dist: another sampler or saved draws, such as old.py:draw.",
)
@click.option("--generator", metavar="SPEC", help="The generator that the sampler runs on.")
@options.seed
@click.option("--draws", metavar="N", help="Test this many draws instead of a level, such as 5e6.")
@options.level
@options.alpha
@click.option(
    "--acceptance", type=float, metavar="P", help="The rate of your own rejection sampler."
)
@click.option(
    "--precision",
    metavar="TEXT",
    help='What the draws really hold: "32 bits", float32, bfloat16 or "2 decimals".',
)
@click.option(
    "--sweep",
    multiple=True,
    metavar="NAME=LOW:HIGH",
    help="Vary a parameter over a range, or a list A,B,C, and find where the sampler is wrong. "
    "{NAME} in --dist takes the value. Repeatable.",
)
@click.option(
    "--rate",
    metavar="RATE",
    help='Judge arrival times against a rate: a number, steps "[(0, 2), (60, 5)]", a file of '
    "start and rate columns, or your own as model.py:rate.",
)
@click.option("--horizon", type=float, metavar="T", help="With --rate: the time when a run ends.")
@click.option("--period", type=float, metavar="T", help="With --rate: the time when it repeats.")
@click.option("--gaps", is_flag=True, help="With --rate: the values are gaps between arrivals.")
@options.suite
@options.test
@options.keep_going
@options.threads
@options.reading(samplers_only=True)
@reporting
def command(sampler: str, **settings: Any) -> Report:
    """Judge a sampler or a Poisson process, or data from one.

    SAMPLER is a name from `rngharness list samplers`, with any parameters, as in
    "poisson.product(lam=4)"; your own function, such as f(rng, size), as in my_sampler.py:draw; a
    program, as in "exec:./sampler {seed}"; a file of draws; or - for standard input. All but the
    first need --dist or --reference, or --rate for arrival times. A draw may be a number, an
    order, a subset, a vector or a matrix.

    The levels are quick (10^6 draws), standard (2*10^7, the default) and deep (10^9); of
    objects, 2*10^5, 2*10^6 and 10^8. A file is read whole unless a level or a number of draws is
    given.
    """
    from rngharness.tasks.validate import validate
    from rngharness.tasks.validate_process import validate_process

    of_process = {key: settings.pop(key) for key in ("rate", "horizon", "period")}
    gaps = settings.pop("gaps")
    of_sampler = {
        key: settings.pop(key) for key in ("dist", "reference", "acceptance", "precision")
    }
    with progress_bar(sampler) as progress:
        if of_process["rate"] is None:
            refuse_for("a run without --rate", gaps=gaps or None, **of_process)
            return validate(sampler, progress=progress, **of_sampler, **settings)
        refuse_for("arrival times", **of_sampler)
        return validate_process(sampler, progress=progress, gaps=gaps, **of_process, **settings)
