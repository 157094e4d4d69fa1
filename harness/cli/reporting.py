"""What every command with a result shares: `--out`, `--json`, progress and the exit status."""

import functools
import sys
from collections.abc import Callable
from typing import Any

import click

from rngharness import registry
from rngharness.errors import Interrupted
from rngharness.results.files import check_writable, format_of
from rngharness.results.report import Report

_EXIT_STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}


def reporting(make_report: Callable[..., Report]) -> Callable[..., int]:
    """Turn a function that returns a report into a command that shows, saves and exits by it."""

    @click.option(
        "--out",
        multiple=True,
        metavar="FILE",
        help="Save the result; the extension chooses the format. Repeatable.",
    )
    @click.option("--json", "as_json", is_flag=True, help="Print the JSON alone.")
    @functools.wraps(make_report)
    def command(out: tuple[str, ...], as_json: bool, **options: Any) -> int:
        for path in out:
            format_of(path)
            check_writable(path)
        try:
            report = make_report(**options)
            status = _EXIT_STATUS[report.verdict]
        except Interrupted as interruption:
            report, status = interruption.report, 130
        sys.stdout.write(registry.formats.get("json" if as_json else "text").render(report))
        for path in out:
            report.save(path)
        return status

    return command
