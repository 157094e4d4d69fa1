"""The rows, tables and figures of a history."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

from rngharness.core.results.exhibits import Figure, Series, Table
from rngharness.workflows.history.blame import Step, cases_of
from rngharness.workflows.history.records import Record
from rngharness.workflows.history.repository import Commit
from rngharness.workflows.history.slowdowns import seconds_of

Row = Mapping[str, Any]

_WORSE = {
    "time": "slower",
    "uniforms": "more uniforms",
    "stream": "other numbers",
    "distribution": "other distribution",
    "error": "cannot run",
}
_LONGEST_TITLE = 72


def rows_of(
    commits: Sequence[Commit], records: Sequence[Record], regressions: Sequence[Step]
) -> Iterator[Row]:
    """One for each subject at each commit."""
    cases = cases_of(records)
    for place, (commit, record) in enumerate(zip(commits, records, strict=True)):
        for case in cases:
            found, turns = record.cases.get(case), record.times.get(case)
            kinds = [s.change.kind for s in regressions if (s.new, s.change.name) == (place, case)]
            yield {
                "commit": commit.hash,
                "date": datetime.fromtimestamp(commit.date, UTC).isoformat(),
                "title": commit.title,
                "subject": case,
                "verdict": found and found.verdict,
                "ns_per_variate": seconds_of(turns) * 1e9 if found and turns else None,
                "control_ns": seconds_of(record.control) * 1e9 if record.control else None,
                "uniforms_per_variate": found and found.uniforms and found.uniforms.value,
                "regressed": ", ".join(dict.fromkeys(kinds)),
                "error": None if found else record.problem(case),
            }


def commit_table(
    commits: Sequence[Commit], records: Sequence[Record], regressions: Sequence[Step]
) -> Table:
    first = next((place for place, record in enumerate(records) if record.cases), None)
    rows = []
    for place, (commit, record) in enumerate(zip(commits, records, strict=True)):
        kinds = [step.change.kind for step in regressions if step.new == place]
        problems = [record.unbuilt] if record.unbuilt else dict.fromkeys(record.problems.values())
        result = "fail" if kinds else "error" if problems else "base" if place == first else "pass"
        what = [in_words(kind) for kind in kinds if kind != "error"]
        if problems:
            extent = "partly run" if record.cases else "not run"
            what.append("not built" if record.unbuilt else extent)
        title = commit.title
        title = title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 3]}..."
        rows.append([commit.short, result, ", ".join(dict.fromkeys(what)), title])
    caption = "Oldest first. A commit passes if nothing is worse than at the one before."
    return Table("Commits", ["commit", "result", "change", "title"], rows, caption)


def problem_table(commits: Sequence[Commit], records: Sequence[Record]) -> Table:
    """Each problem once, with the commits that have it."""
    sufferers: dict[str, list[str]] = {}
    for commit, record in zip(commits, records, strict=True):
        for text in dict.fromkeys(filter(None, [record.unbuilt, *record.problems.values()])):
            sufferers.setdefault(text, []).append(commit.short)
    rows = [
        [names[0] + (f" and {len(names) - 1} more" if names[1:] else ""), text]
        for text, names in sufferers.items()
    ]
    return Table("Not built or not run", ["commit", "why"], rows)


def subject_table(case: str, noun: str, rows: Sequence[Row]) -> Table:
    scale, unit = _unit(noun, rows)
    cells = [
        [
            row["commit"][:8],
            row["verdict"] or "error",
            _rounded(_throughput(row, scale), 3),
            _rounded(row["uniforms_per_variate"], 4),
            ", ".join(map(in_words, filter(None, row["regressed"].split(", ")))),
        ]
        for row in rows
    ]
    return Table(case, ["commit", "verdict", unit, "uniforms per variate", "change"], cells)


def figures(case: str, noun: str, rows: Sequence[Row], threshold: float) -> Iterator[Figure]:
    names = [row["commit"][:8] for row in rows]
    scale, unit = _unit(noun, rows)
    speeds = [_throughput(row, scale) for row in rows]
    if first := next(filter(None, speeds), None):
        label = f"{threshold:g} times slower than the first"
        limit = Series("line", [0], [first / threshold], label, "limit")
        series = [*_history(speeds, rows, "time"), limit]
        failed = [y if r["verdict"] == "fail" else None for y, r in zip(speeds, rows, strict=True)]
        if any(failed):
            series.append(Series("points", series[0].x, failed, "verdict: fail", "series"))
        caption = (
            "Throughput: higher is better. It also moves with the load on the machine, so a commit "
            "is marked only if it was slower again when timed in turns with its parent."
        )
        yield Figure(case, caption, series, "commit", unit, x_names=names)
    uniforms = [row["uniforms_per_variate"] for row in rows]
    if len({_rounded(value, 3) for value in uniforms if value}) > 1:
        caption = "Uniforms per variate, counted from a fixed seed: lower is better."
        series = _history(uniforms, rows, "uniforms")
        yield Figure(case, caption, series, "commit", "uniforms per variate", x_names=names)


def _history(values: Sequence[float | None], rows: Sequence[Row], kind: str) -> list[Series]:
    places = [float(place) for place in range(len(rows))]
    marked = [y if kind in row["regressed"] else None for y, row in zip(values, rows, strict=True)]
    alarm = [Series("points", places, marked, in_words(kind), "alarm")] if any(marked) else []
    return [Series("line", places, values), *alarm]


def _unit(noun: str, rows: Sequence[Row]) -> tuple[float, str]:
    quick = any(row["ns_per_variate"] and row["ns_per_variate"] < 1e4 for row in rows)
    return (1e6, f"million {noun}s a second") if quick else (1, f"{noun}s a second")


def _throughput(row: Row, scale: float) -> float | None:
    return 1e9 / scale / row["ns_per_variate"] if row["ns_per_variate"] else None


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else float(f"{value:.{digits}g}")


def in_words(kind: str) -> str:
    return _WORSE.get(kind, f"worse {kind}")
