"""`rngharness history`."""

from typing import Any

import click

from rngharness.cli import options
from rngharness.cli.progress import progress_bar
from rngharness.cli.reporting import reporting
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import StoppedError


@click.command("history")
@click.argument("campaign")
@click.argument("range")
@options.threshold
@options.level
@click.option("--jobs", type=int, metavar="N", help="Judge N jobs at a time.  [default: 1]")
@click.option(
    "--timeout", metavar="TIME", help="End a build or a job after this long, such as 10m."
)
@click.option(
    "--results", metavar="DIR", help="Keep results here for later runs.  [default: .git/rngharness]"
)
@reporting
def command(campaign: str, **settings: Any) -> Report:
    """Say which commit made a generator or sampler worse.

    The subjects of the CAMPAIGN are timed and judged at each commit in RANGE, which is as git
    spells it: main~20..main, or HEAD for all. The work tree is left alone. The exit status is 1
    if any commit regressed.
    """
    from rngharness.workflows.history.run import history

    with progress_bar(campaign) as progress:
        report = history(campaign, progress=progress, **settings)
    if report.error and report.verdict != "fail":
        raise StoppedError(report.error, report)
    return report
