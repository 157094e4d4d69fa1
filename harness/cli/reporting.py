"""What every command with a result shares: `--out`, `--json`, progress and the exit status."""

import functools
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from typing import Any

import click

from rngharness.cli.output import writing_output
from rngharness.core.errors import HarnessError
from rngharness.core.results.files import check_writable
from rngharness.core.results.formats import REPORT_FORMATS, format_of
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import Interrupted, StoppedError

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
            _check_is_no_input(path, options.values())
        problems = []
        try:
            # Standard output is the result's alone, whatever the user's code prints.
            with redirect_stdout(sys.stderr):
                report = make_report(**options)
            status = _EXIT_STATUS[report.verdict]
        except Interrupted as interruption:
            report, status = interruption.report, 130
        except StoppedError as error:
            report = error.report
            problems.append(str(error))
        # Saved first: a closed pipe on standard output must not cost the files.
        for path in out:
            try:
                report.save(path)
            except HarnessError as error:
                problems.append(str(error))
        _print(report, "json" if as_json else "text")
        if problems:
            raise HarnessError("; ".join(problems))
        return status

    return command


def _check_is_no_input(path: str, arguments: Iterable[object]) -> None:
    given = {os.path.realpath(name) for name in arguments if isinstance(name, str)}
    if os.path.realpath(path) in given:
        raise HarnessError(f"{path} is the input; --out would overwrite it")


def _print(report: Report, format_name: str) -> None:
    output = REPORT_FORMATS.get(format_name)
    with writing_output():
        if output.show:
            output.show(report)
        else:
            sys.stdout.write(output.render(report))
