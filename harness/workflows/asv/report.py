"""asv's results as a report: the latest figures, and throughput over commits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rngharness.core.command_line import command_line
from rngharness.core.results.exhibits import Figure, Series, Table
from rngharness.core.results.model import Finding, Verdict
from rngharness.core.results.report import Report
from rngharness.core.units import counted
from rngharness.workflows.asv.results import AsvRun, read_runs

_LINES_PER_FIGURE = 6
_SHORT_HASH = 8
_ONLY_RAN = "This verdict says only whether the benchmarks ran; the diff command judges a change."

Row = Mapping[str, Any]


def asv_report(path: Path) -> Report:
    runs, order = read_runs(path)
    latest = runs[-1]
    commits = len({run.commit for run in runs})
    findings = [
        Finding("error", f"{name_of(row)} failed at commit {latest.commit[:_SHORT_HASH]}.")
        for row in latest.rows
        if row["status"] == "failed"
    ]
    measured = _shown(latest)
    last = "the latest" if order.known else "their order is not known, and the last shown"
    failures = counted(len(findings), "failure") if findings else "no failures"
    reason = (
        f"{counted(commits, 'commit')}; {last}, {latest.commit[:_SHORT_HASH]}, has "
        f"{counted(len(measured), 'measurement')} and {failures}."
    )
    cells = [[row["benchmark"], row["subject"], *_readable(row)] for row in measured]
    return Report(
        "asv",
        "fail" if findings else "pass" if measured else "inconclusive",
        reason,
        {"name": str(path), "commit": latest.commit},
        findings=findings,
        notes=[*filter(None, [order.note]), _ONLY_RAN],
        tables=[Table("The latest commit", ["benchmark", "subject", "value", "unit"], cells)],
        figures=list(_figures(runs)),
        details={
            "rows": [row for run in runs for row in run.rows],
            "order_known": order.known,
            "order_note": order.note,
        },
        command=command_line(["report", str(path)]),
        environment=latest.machine,
    )


def with_order_of(reports: Sequence[Report], compared: Report) -> Report:
    """The diff of `reports`, which cannot pass if it had to guess which commit is the latest."""
    notes = dict.fromkeys(filter(None, (one.details.get("order_note") for one in reports)))
    compared = replace(compared, notes=[*notes, *compared.notes])
    guessed = [one for one in reports if not one.details.get("order_known", True)]
    if not guessed:
        return compared
    doubt = (
        f"Which commit in {guessed[0].subject['name']} is the latest is not known, so name one "
        f"result file in it. Taking {str(guessed[0].subject.get('commit'))[:_SHORT_HASH]}:"
    )
    verdict: Verdict = "fail" if compared.verdict == "fail" else "inconclusive"
    return replace(compared, verdict=verdict, reason=f"{doubt} {compared.reason}")


def name_of(row: Row) -> str:
    return f"{row['benchmark']}({row['subject']})" if row["subject"] else str(row["benchmark"])


def is_relative(row: Row) -> bool:
    """Whether a row is a time over that of some fixed work, which only `diff` has a use for."""
    return bool(row["benchmark"].endswith(".track_relative_time"))


def _shown(run: AsvRun) -> list[Row]:
    return [row for row in run.rows if row["value"] is not None and not is_relative(row)]


def _readable(row: Row) -> tuple[float | None, str]:
    """A value with its unit. The time for one item is shown as throughput."""
    value, item = row["value"], row["benchmark"].partition(".time_per_")[2]
    if item:
        return 1e-6 / value if value > 1e-300 else None, f"million {item}s a second"
    if row["unit"] == "bytes":
        return value / 2**20, "MiB"
    return value, row["unit"] or row["benchmark"].rpartition(".track_")[2].replace("_", " ")


def _figures(runs: Sequence[AsvRun]) -> Iterator[Figure]:
    """Machines and environments are never joined by one line."""
    histories: dict[tuple[str, str, str], list[Row]] = defaultdict(list)
    for row in (row for run in runs for row in _shown(run)):
        histories[row["machine"], row["environment"], row["benchmark"]].append(row)
    for (machine, environment, benchmark), rows in histories.items():
        commits = list(dict.fromkeys(row["commit"] for row in rows))
        values = {(row["subject"], row["commit"]): _readable(row)[0] for row in rows}
        subjects = sorted({row["subject"] for row in rows})
        positions = [float(index) for index in range(len(commits))]
        style: Any = "line" if len(commits) > 1 else "points"
        for start in range(0, len(subjects), _LINES_PER_FIGURE):
            series = [
                Series(style, positions, [values.get((name, c)) for c in commits], name, "series")
                for name in subjects[start : start + _LINES_PER_FIGURE]
            ]
            better = "Higher" if ".time_per_" in benchmark else "Lower"
            yield Figure(
                f"{benchmark} over commits",
                f"{better} is better. Measured on {machine}, in {environment}.",
                series,
                x_label="commit",
                y_label=_readable(rows[0])[1],
                x_names=[commit[:_SHORT_HASH] for commit in commits],
            )
