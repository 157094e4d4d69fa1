"""A run's hundreds of statistics, gathered into one outcome for each test."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from rngharness.core.results.exhibits import Table
from rngharness.core.results.model import Result
from rngharness.core.results.report import Report
from rngharness.reports.content.values import format_value

WORST_FIRST = ("fail", "suspect", "caveat", "pass", "skipped")


class Outcome(NamedTuple):
    """One test's results, and the one that speaks most against the subject."""

    results: Sequence[Result]
    worst: Result

    @property
    def tally(self) -> str:
        """How many of the statistics that were measured share the worst one's status."""
        measured: list[str] = [one.status for one in self.results if one.status != "skipped"]
        return f"{measured.count(self.worst.status):,} of {len(measured):,}" if measured else ""

    @property
    def remark(self) -> str:
        worst = self.worst
        if worst.status == "skipped":
            return worst.reason or worst.label
        if worst.p_value is None and worst.reason:
            return f"{worst.label}: {worst.reason}"
        if worst.p_value is None and (value := format_value(worst.statistic)):
            return f"{worst.label}: {value}"
        return worst.label


def severity(result: Result) -> tuple[int, float, float]:
    """A key that sorts the strongest evidence first, and what was not judged after what was."""
    adjusted, p = (2.0 if p is None else p for p in (result.adjusted_p, result.p_value))
    return WORST_FIRST.index(result.status), adjusted, p


def outcomes(report: Report) -> list[Outcome]:
    """An outcome for each test, in the order of the results."""
    by_test: dict[tuple[str, str], list[Result]] = {}
    for result in report.results:
        by_test.setdefault((result.suite, result.test), []).append(result)
    return [Outcome(results, min(results, key=severity)) for results in by_test.values()]


def failures_first(report: Report) -> list[Outcome]:
    """By status, and within a status by suite."""
    suites = list(dict.fromkeys(result.suite for result in report.results))
    return sorted(
        outcomes(report),
        key=lambda one: (WORST_FIRST.index(one.worst.status), suites.index(one.worst.suite)),
    )


def outcome_table(report: Report) -> Table:
    rows = [
        (worst.test, worst.status, outcome.tally, worst.p_value, worst.adjusted_p, outcome.remark)
        for outcome in failures_first(report)
        for worst in [outcome.worst]
    ]
    columns = ("test", "status", "count", "p-value", "adj. p", "most extreme")
    return Table("Tests", columns, rows)


def statistics_table(outcome: Outcome) -> Table:
    """All of one test's results, failures first. The caption holds the parameters they share."""
    shared = _shared_parameters(outcome.results)
    rows = [
        (r.label, r.status, r.statistic, r.n or None, r.p_value, r.adjusted_p, _details(r, shared))
        for r in sorted(outcome.results, key=lambda result: WORST_FIRST.index(result.status))
    ]
    columns = ("statistic", "status", "value", "n", "p-value", "adjusted p", "details")
    return Table(outcome.worst.test, columns, rows, format_value(shared))


def _shared_parameters(results: Sequence[Result]) -> dict[str, str]:
    written = [
        {key: format_value(value) for key, value in result.parameters.items()}
        for result in results
        if result.status != "skipped"
    ]
    if len(written) < 2:
        return {}
    return {
        key: text for key, text in written[0].items() if all(w.get(key) == text for w in written)
    }


def _details(result: Result, shared: Container[str]) -> str:
    own = {key: value for key, value in result.parameters.items() if key not in shared}
    unjudged = result.p_value is not None and result.adjusted_p is None
    remarks = [result.reason, "not judged" if unjudged else None, format_value(own)]
    return "; ".join(filter(None, remarks))
