"""From the jobs' reports to the campaign's one verdict."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rngharness.core.results.model import Finding, Verdict
from rngharness.core.results.report import Report
from rngharness.workflows.campaign.job import Job
from rngharness.workflows.campaign.seeds import find_patterns, pattern_table

# The part of alpha kept for combining seeds, in a campaign that has several.
_COMBINING_SHARE = 0.5
# The cases whose draws stay in the result, at about 0.1 MB each.
_MOST_SAMPLES = 100


def alpha_of_each(jobs: Sequence[Job], alpha: float) -> float:
    """A job's share of the campaign's alpha: the Bonferroni correction, as within a job."""
    return alpha * (1 - _COMBINING_SHARE if _repeated_cases(jobs) else 1) / len(jobs)


def summarise(name: str, jobs: Sequence[Job], done: Mapping[str, Report], alpha: float) -> Report:
    """The report on those of `jobs` whose labels are in `done`."""
    finished = [job for job in jobs if job.label in done]
    cases = defaultdict(list)
    for job in finished:
        cases[job.case].append(done[job.label])
    repeated = {case: cases[case] for case in _repeated_cases(jobs)}
    patterns = find_patterns(repeated, alpha * _COMBINING_SHARE)
    systematic = [pattern for pattern in patterns if pattern.kind == "systematic"]
    flawed = {pattern.case for pattern in systematic}
    reports = [
        _with_expectation(job, done[job.label], cases[job.case], job.case in flawed)
        for job in finished
    ]

    should_pass = {job.case for job in jobs if job.expected == "pass"}
    surprises = [report for report in reports if not report.as_expected]
    wrong = [pattern.finding() for pattern in systematic if pattern.case in should_pass]
    wrong += [_finding(report) for report in surprises if report.verdict != "inconclusive"]
    unsettled = [_finding(report) for report in surprises if report.verdict == "inconclusive"]
    missing = len(jobs) - len(finished)
    verdict: Verdict = "fail" if wrong else "inconclusive" if unsettled or missing else "pass"
    return Report(
        "run",
        verdict,
        _reason(reports, [*wrong, *unsettled], missing),
        {"name": name, "jobs": len(jobs)},
        alpha=alpha,
        bytes=sum(report.bytes for report in reports),
        findings=[*wrong, *unsettled],
        notes=[f"Each job's share of alpha is {alpha_of_each(jobs, alpha):.2g}."],
        tables=[pattern_table(patterns)] if patterns else [],
        reports=list(_with_few_samples(reports)),
    )


def _repeated_cases(jobs: Sequence[Job]) -> list[str]:
    """The cases with several seeds, all expected to go the same way."""
    expected = defaultdict(list)
    for job in jobs:
        expected[job.case].append(job.expected)
    return [case for case, each in expected.items() if len(each) > 1 and len(set(each)) == 1]


def _with_expectation(job: Job, report: Report, case: Sequence[Report], flawed: bool) -> Report:
    error = report.details.get("error")
    as_expected = error is None and (
        job.expected in ("any", report.verdict)
        # A flaw too faint for one seed has been found all the same.
        or (job.expected == "fail" and flawed)
        or (job.expected == "pass" and not flawed and _is_stray(report, case))
    )
    judged: dict[str, Any] = {"job": job.label, "case": job.case, "expected": job.expected}
    if job.stream_may_change:
        judged["stream_may_change"] = True
    judged |= {"as_expected": as_expected, "error": error}
    return replace(report, details={**report.details, **judged})


def _with_few_samples(reports: Sequence[Report]) -> Iterator[Report]:
    """One sample serves all the seeds of a case."""
    sampled: set[str] = set()
    for report in reports:
        details = dict(report.details)
        if report.case in sampled or len(sampled) >= _MOST_SAMPLES:
            details.pop("sample", None)
        elif "sample" in details:
            sampled.add(report.case)
        yield replace(report, details=details)


def _is_stray(report: Report, case: Sequence[Report]) -> bool:
    """Whether a job ended in a doubt that every other seed dispels."""
    doubted = any(result.status == "suspect" for result in report.results)
    others = {other.verdict for other in case if other is not report}
    return report.verdict == "inconclusive" and doubted and others == {"pass"}


def _finding(report: Report) -> Finding:
    facts = {"job": report.job, "expected": report.expected, "verdict": report.verdict}
    if report.error:
        return Finding("error", f"{report.job} did not finish: {report.error}.", facts)
    outcome = {"pass": "passed", "fail": "failed", "inconclusive": "was inconclusive"}
    expectation = "be inconclusive" if report.expected == "inconclusive" else report.expected
    text = f"{report.job} {outcome[report.verdict]} but was expected to {expectation}."
    return Finding("unexpected", f"{text} {report.reason}", facts)


def _reason(reports: Sequence[Report], findings: Sequence[Finding], missing: int) -> str:
    total = len(reports) + missing
    surprises = sum(not report.as_expected for report in reports)
    parts = [f"Stopped after {len(reports)} of {total} jobs."] if missing else []
    if surprises:
        parts.append(f"{surprises} of {len(reports)} jobs did not go as expected.")
    if findings:
        parts.append(findings[0].text)
    elif reports:
        verdicts = Counter(report.verdict for report in reports)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
        parts.append(f"Every verdict is as expected ({tally}).")
    return " ".join(parts)
