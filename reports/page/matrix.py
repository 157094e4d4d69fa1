"""A campaign as subjects by tests."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rngharness.core.results.report import Report
from rngharness.reports.content.by_test import outcomes
from rngharness.reports.content.jobs import JobReport, jobs

_FAMILY_OF_SUITE = {"process": "Processes", "streams": "Parallel streams"}
_FAMILY_OF_KIND = {"certify": "Generators", "validate": "Samplers"}


class Matrix(NamedTuple):
    title: str
    # Each suite, with its number of columns.
    suites: list[tuple[str, int]]
    tests: list[str]
    # Each job, with its status in each test: "" where the test did not run.
    rows: list[tuple[JobReport, list[str]]]


def matrices(campaign: Report) -> list[Matrix]:
    """A matrix for each group of jobs that ran like tests. Surprises come first."""
    groups: dict[tuple[str, str], list[JobReport]] = {}
    for job in sorted(jobs(campaign), key=lambda job: job.as_expected):
        first_suite = next(iter(job.report.suites), "")
        groups.setdefault((_family(job.report), first_suite), []).append(job)
    return [_matrix(family, members) for (family, _), members in groups.items()]


def _family(report: Report) -> str:
    if not report.results:
        return "Jobs without results"
    named = (_FAMILY_OF_SUITE[suite] for suite in report.suites if suite in _FAMILY_OF_SUITE)
    return next(named, _FAMILY_OF_KIND.get(report.kind, "Other jobs"))


def _matrix(title: str, members: Sequence[JobReport]) -> Matrix:
    statuses: dict[tuple[str, str], dict[int, str]] = {}
    for job in members:
        for _, worst in outcomes(job.report):
            statuses.setdefault((worst.suite, worst.test), {})[job.number] = worst.status
    widths = Counter(suite for suite, _ in statuses)
    columns = sorted(statuses, key=lambda column: list(widths).index(column[0]))
    rows = [(job, [statuses[column].get(job.number, "") for column in columns]) for job in members]
    return Matrix(title, list(widths.items()), [test for _, test in columns], rows)
