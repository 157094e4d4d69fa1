"""From the commits' records to the verdict on the range."""

from collections.abc import Iterator, Sequence

from rngharness.core.results.exhibits import Figure
from rngharness.core.results.model import Finding, Verdict
from rngharness.core.results.report import Report
from rngharness.core.units import counted
from rngharness.inputs.programs.command import is_program
from rngharness.workflows.history import exhibits
from rngharness.workflows.history.blame import Step, cases_of, in_doubt, places_of, steps
from rngharness.workflows.history.records import Record
from rngharness.workflows.history.repository import Commit, Line
from rngharness.workflows.history.scan import CommitScan
from rngharness.workflows.regression.changes import regressions_among

_MOST_NAMED = 8
_STREAM_HINT = (
    "If a stream may change, say so in its entry of the campaign: stream_may_change = true."
)


def summarise(name: str, line: Line, scan: CommitScan, threshold: float, finished: bool) -> Report:
    records = scan.records
    commits = line.commits[: len(records)]
    changed = list(steps(records))
    if not finished:
        # A later commit may mend an error, and a doubt was still to be looked into.
        doubted = in_doubt(records, scan.run)
        changed = [s for s in changed if s.change.kind != "error" and not {s.old, s.new} & doubted]
    worse = [step for step in [*changed, *scan.slower] if step.change.regression]
    worse.sort(key=lambda step: (step.new, step.change.kind != "verdict"))
    leading, lesser, wrong = _gravest_of(worse, records)
    findings = list({one.text: one for one in (_finding(s, commits) for s in leading)}.values())
    error = _error_at_end(commits, records) if finished else None
    if findings:
        verdict: Verdict = "fail"
        reason = _blame(worse, commits, findings)
    else:
        obstacle = error or next(_obstacles(records, scan), None)
        verdict = "pass" if finished and not obstacle else "inconclusive"
        reason = (
            obstacle if finished and obstacle else _all_clear(records, len(commits) - line.has_base)
        )
    if not finished:
        stopped = f"Stopped after {len(records)} of {len(line.commits)} commits"
        stage = ", before all were checked" if len(records) == len(line.commits) else ""
        reason = f"{stopped}{stage}; the same command goes on. {reason if findings else ''}".strip()

    rows = list(exhibits.rows_of(commits, records, worse))
    tables = [exhibits.commit_table(commits, records, worse)]
    tables.append(exhibits.problem_table(commits, records))
    figures: list[Figure] = []
    for case in cases_of(records):
        own = [row for row in rows if row["subject"] == case]
        noun = noun_of(case, records)
        tables.append(exhibits.subject_table(case, noun, own))
        figures += exhibits.figures(case, noun, own, threshold)
    # The text of a changed stream already says whether the distribution stayed.
    better = [s for s in changed if not s.change.regression and s.change.kind != "distribution"]
    # No comparison of draws clears a subject at the commit that made it wrong.
    better = [
        s
        for s in better
        if s.change.kind != "stream"
        or (s.new, records[s.old].cases[s.change.name].code) not in wrong
    ]
    also = [_finding(step, commits).text for step in lesser]
    hints = [_STREAM_HINT] if any(step.change.kind == "stream" for step in leading) else []
    return Report(
        "history",
        verdict,
        reason,
        {"name": name},
        findings=findings,
        notes=[*also, *_notes(commits, records, better), *hints, *scan.unsettled, *line.notes],
        tables=[table for table in tables if table.rows],
        figures=figures,
        details={
            "rows": rows,
            "regressed": list(dict.fromkeys(commits[step.new].hash for step in worse)),
            "reused": sum(scan.run not in record.runs for record in records),
            "rematches": scan.paired_timings,
            "error": error,
        },
    )


def _gravest_of(
    worse: Sequence[Step], records: Sequence[Record]
) -> tuple[list[Step], list[Step], set[tuple[int, str]]]:
    """The steps that lead a regression, the others worth telling, and where code went wrong."""
    leading, lesser, wrong = [], [], set()
    for old, new in dict.fromkeys((step.old, step.new) for step in worse):
        own = {step.change: step for step in worse if (step.old, step.new) == (old, new)}
        for regression in regressions_among(own, records[old].cases):
            leading.append(own[regression.lead])
            lesser += [own[change] for change in regression.lesser]
            if regression.is_wrong:
                wrong.add((new, regression.code))
    return leading, lesser, wrong


def noun_of(case: str, records: Sequence[Record]) -> str:
    """What its throughput is counted in. Of a program, we know only the numbers that it prints."""
    job = records[places_of(case, records)[0]].job(case)
    return "number" if job.kind == "certify" or is_program(case) else "variate"


def _culprit(step: Step, commits: Sequence[Commit]) -> str:
    first, last = commits[step.old + 1], commits[step.new]
    if first is last:
        return last.short
    return f"{first.short} to {last.short}"


def _finding(step: Step, commits: Sequence[Commit]) -> Finding:
    commit, change, who = commits[step.new], step.change, _culprit(step, commits)
    if step.gradual:
        who = f"The commits {who} together, though none alone"
    elif step.new > step.old + 1:
        who = f"One of the commits {who}, of which only the last could be run"
    else:
        who = f'{who} "{commit.title}"'
    facts = {"commit": commit.hash, "compared_with": commits[step.old].hash, "subject": change.name}
    return Finding(change.kind, f"{who}: {change.text}", facts)


def _blame(worse: Sequence[Step], commits: Sequence[Commit], findings: Sequence[Finding]) -> str:
    if len(findings) == 1:
        return f"A regression. {findings[0].text}"
    kinds: dict[str, dict[str, None]] = {}
    for step in worse:
        kinds.setdefault(_culprit(step, commits), {})[exhibits.in_words(step.change.kind)] = None
    named = [f"{who} ({', '.join(what)})" for who, what in kinds.items()]
    more = f"; and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
    return f"Regressed at {'; '.join(named[:_MOST_NAMED])}{more}."


def _error_at_end(commits: Sequence[Commit], records: Sequence[Record]) -> str | None:
    last = records[-1]
    problem = last.unbuilt or next(iter(last.problems.values()), None)
    if problem is None:
        return None
    return (
        f"The last commit, {commits[-1].short}, cannot be run: {problem.rstrip('.')}. "
        "Only committed files are used."
    )


def _obstacles(records: Sequence[Record], scan: CommitScan) -> Iterator[str]:
    yield from scan.unsettled
    if not any(len(places_of(case, records)) > 1 for case in cases_of(records)):
        yield "Only one commit could be run, so there is nothing to compare it with."


def _all_clear(records: Sequence[Record], count: int) -> str:
    parts = [f"Nothing regressed in {counted(count, 'commit')}."]
    if broken := sum(bool(record.unbuilt or record.problems) for record in records):
        parts.append(f"{broken:,} could not be built or run in full.")
    if records and records[-1].judged and records[-1].judged.verdict != "pass":
        parts.append("The campaign does not pass at the last, but no commit here is to blame.")
    return " ".join(parts)


def _notes(
    commits: Sequence[Commit], records: Sequence[Record], better: Sequence[Step]
) -> Iterator[str]:
    if records and (judged := records[-1].judged) and judged.verdict != "pass":
        yield f"At the last commit, {commits[-1].short}: {judged.reason}"
    for step in sorted(better, key=lambda step: step.new):
        yield f"No regression, at {_culprit(step, commits)}: {step.change.text}"
    untimed = {
        case: f"{case} could not be timed at {commit.short}: {why}."
        for commit, record in zip(commits, records, strict=True)
        for case, why in record.untimed.items()
        if case in record.cases
    }
    yield from untimed.values()
