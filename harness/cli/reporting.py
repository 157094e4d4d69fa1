"""What every command with a result shares: `--out`, `--json`, progress and the exit status."""

import functools
import os
import sys
from collections.abc import Callable
from typing import Any

import click

from rngharness import registry
from rngharness.errors import HarnessError, Interrupted, StoppedError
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
        problems = []
        try:
            report = make_report(**options)
            status = _EXIT_STATUS[report.verdict]
        except Interrupted as interruption:
            report, status = interruption.report, 130
        except StoppedError as error:
            report = error.report
            problems.append(str(error))
        # Saved first: a closed pipe on standard output must not cost the files.
        problems += [problem for path in out if (problem := _try_to_save(report, path))]
        _print(report, "json" if as_json else "text")
        if problems:
            raise HarnessError("; ".join(problems))
        return status

    return command


def _try_to_save(report: Report, path: str) -> str | None:
    try:
        report.save(path)
    except HarnessError as error:
        return str(error)
    return None


def _print(report: Report, format_name: str) -> None:
    output = registry.formats.get(format_name)
    try:
        if output.show:
            output.show(report)
        else:
            sys.stdout.write(output.render(report))
        sys.stdout.flush()
    except OSError as error:
        # Nothing more can go there, and Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise HarnessError(f"cannot write to standard output: {error.strerror}") from None
