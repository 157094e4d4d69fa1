"""From the reports of a sweep's settings to one report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from rngharness.core.results.model import Finding, Result, Verdict
from rngharness.core.results.report import Report
from rngharness.core.units import counted
from rngharness.tasks.details import details_of
from rngharness.tasks.sweep.axis import written
from rngharness.tasks.sweep.maps import maps, settings_table
from rngharness.tasks.sweep.notes import amount_text, notes, ruled_out
from rngharness.tasks.sweep.record import SweepRecord, extent, extent_text
from rngharness.tasks.sweep.regions import NARROWED_REGIONS, Region
from rngharness.tasks.sweep.trial import Trial, label_of

_WORST_FIRST = ("fail", "suspect", "inconclusive", "pass", "skipped")
_OTHER_FINDINGS = 3


def summarise(record: SweepRecord) -> Report:
    reports = [trial.report for trial in record.trials if trial.report]
    unjudged = _unjudged(record)
    verdict: Verdict = "pass"
    if record.regions:
        verdict = "fail"
    elif unjudged or record.interrupted or not record.with_outcome("pass"):
        verdict = "inconclusive"
    findings = [*_failures(record), *unjudged]
    plainest = _plainest(record.regions[0]) if record.regions else None
    figures = [
        replace(figure, title=f"{figure.title}, at {plainest.label}")
        for figure in (plainest.report.figures if plainest and plainest.report else ())
        if plainest
    ]
    report = Report(
        "validate",
        verdict,
        _reason(record, findings),
        _subject(record, reports),
        record.alpha,
        bytes=sum(report.bytes for report in reports),
        suites=_suites(reports, verdict),
        results=_results(record),
        findings=findings,
        notes=list(notes(record)),
        tables=[settings_table(record)] if record.trials else [],
        figures=[*maps(record), *figures],
        details={**_details(record), "ruled_out": ruled_out(record) if verdict == "pass" else []},
    )
    witness = _witness(record.regions[0]) if record.regions else None
    shown = witness if witness and witness.reproduction.call else record
    return shown.reproduction.added_to(report)


def _subject(record: SweepRecord, reports: Sequence[Report]) -> dict[str, Any]:
    generators = {report.subject.get("generator") for report in reports}
    sweeps = (
        f"{axis.name}={axis.sweep.span or ','.join(map(written, axis.sweep.values))}"
        for axis in record.axes
    )
    return {
        "name": record.name,
        "seed": record.seed,
        "generator": generators.pop() if len(generators) == 1 else None,
        **record.claim,
        "sweep": " ".join(sweeps),
    }


def _reason(record: SweepRecord, findings: Sequence[Finding]) -> str:
    passed = record.with_outcome("pass")
    if record.regions:
        cause = next(index for index, finding in enumerate(findings) if finding.kind != "region")
        return " ".join(finding.text for finding in findings[: cause + 1])
    if record.interrupted:
        done = f"{len(record.trials)} of {len(record.planned)} settings"
        waiting = record.planned[len(record.trials) :]
        where = f" at {label_of(waiting[0])}," if waiting else ""
        return f"Interrupted{where} after {done}, with no flaw found so far."
    clear = ""
    if passed:
        clear = (
            f"No flaw was found at {counted(len(passed), 'setting')} with {extent_text(passed)}, "
            f"in {amount_text(passed)}."
        )
    if findings:
        return f"{findings[0].text} {clear}".strip()
    if left_out := record.with_outcome("undefined"):
        clear += f" At {len(left_out)} more the distribution is not defined, so nothing was judged."
    return clear


def _failures(record: SweepRecord) -> Iterator[Finding]:
    """Each region's boundaries and what is wrong there, and then more of what is wrong."""
    for index, region in enumerate(record.regions[:NARROWED_REGIONS]):
        yield from _region_findings(record, region, first=index == 0)
        yield from _causes(_witness(region))[:1]
    if record.regions:
        plainest = _plainest(record.regions[0])
        causes = _causes(plainest)
        firsts = {cause.test: cause for cause in reversed(causes)}
        distinct = [cause for cause in causes if cause is firsts[cause.test]]
        yield from distinct[plainest is _witness(record.regions[0]) :][:_OTHER_FINDINGS]


def _witness(region: Region) -> Trial:
    return region.boundaries[0].failing if region.boundaries else _plainest(region)


def _plainest(region: Region) -> Trial:
    """The setting that failed soonest, and then with the strongest evidence."""
    return min(region.trials, key=lambda trial: (trial.detail("count"), trial.least_p))


def _causes(trial: Trial) -> list[Finding]:
    assert trial.report is not None
    where = {"setting": dict(trial.setting), "command": trial.command}
    return [
        replace(found, text=f"At {trial.label}: {found.text}", facts={**found.facts, **where})
        for found in trial.report.findings
    ]


def _region_findings(record: SweepRecord, region: Region, first: bool) -> Iterator[Finding]:
    def finding(text: str, failing: Trial, passing: Trial | None) -> Finding:
        facts = {
            "failing": dict(failing.setting),
            "passing": passing and dict(passing.setting),
            "extent": extent(region.trials),
            "command": failing.command,
        }
        return Finding("region", text, facts)

    count = len(region.trials)
    fails = "The sampler fails" if first else "It also fails"
    text = f"{fails} at {counted(count, 'setting')} with {extent_text(region.trials)}."
    if count == 1:
        text = f"{fails} at {region.trials[0].label}."
    if not region.boundaries:
        others = " No setting passed." if len(record.planned) > 1 else ""
        yield finding(text + others, _witness(region), None)
    # Two ways out of a region may have been narrowed to the same place.
    for index, (failing, passing) in enumerate(
        dict.fromkeys((boundary.failing, boundary.passing) for boundary in region.boundaries)
    ):
        between = f"between {failing.label}, which fails, and {passing.label}, which passes"
        said = (
            f"Its other side is {between}." if len(record.varied) == 1 else f"Another is {between}."
        )
        yield finding(said if index else f"{text} A boundary is {between}.", failing, passing)


def _unjudged(record: SweepRecord) -> list[Finding]:
    """The planned settings that keep the sweep from a pass, though they did not fail."""
    planned = [trial for trial in record.ordered if not trial.narrowing]
    findings = []
    for outcome, kind, what in (
        ("refused", "refused", "An error stopped"),
        ("undefined", "refused", "The distribution is not defined at"),
        ("inconclusive", "inconclusive", "There was no verdict at"),
    ):
        trials = [t for t in planned if t.outcome == outcome and not _is_excused(record, t)]
        if trials:
            where = f"{counted(len(trials), 'setting')} with {extent_text(trials)}"
            why = trials[0].reason.rstrip(".")
            text = f"{what} {where}, so nothing is claimed there. At {trials[0].label}: {why}."
            facts = {"settings": [dict(trial.setting) for trial in trials]}
            findings.append(Finding(kind, text, facts))
    return findings


def _is_excused(record: SweepRecord, trial: Trial) -> bool:
    """A range cannot say that an end is open, nor that one parameter is bounded by another."""
    if trial.outcome != "undefined" or not record.with_outcome("pass", "fail"):
        return False
    axis = record.varied[0]
    at_an_end = axis.sweep.span is not None and trial.setting[axis.name] in (axis.low, axis.high)
    return at_an_end or len(record.varied) > 1


def _suites(reports: Sequence[Report], verdict: Verdict) -> dict[str, Verdict]:
    suites: dict[str, Verdict] = {}
    for report in reports:
        for suite, own in report.suites.items():
            least: Verdict = "inconclusive" if verdict == "inconclusive" else "pass"
            suites[suite] = min(own, suites.get(suite, least), key=_WORST_FIRST.index)
    return suites


def _results(record: SweepRecord) -> list[Result]:
    """Each statistic at the setting where it was most extreme."""

    def severity(result: Result) -> tuple[int, float, float]:
        adjusted, p = (2.0 if p is None else p for p in (result.adjusted_p, result.evidence))
        return _WORST_FIRST.index(result.status), adjusted, p

    worst: dict[tuple[str, str], tuple[Result, Trial]] = {}
    for trial in record.ordered:
        for result in trial.report.results if trial.report else ():
            key = result.test, result.label
            if key not in worst or severity(result) < severity(worst[key][0]):
                worst[key] = result, trial
    return [
        replace(
            result,
            label=result.label
            if result.status == "skipped"
            else f"{result.label}, at {trial.label}",
            # The least of many is no p-value as it stands, and a campaign combines these.
            evidence=result.evidence and record.adjusted(result.evidence),
            adjusted_p=result.adjusted_p and record.adjusted(result.adjusted_p),
        )
        for result, trial in worst.values()
    ]


def _details(record: SweepRecord) -> dict[str, Any]:
    return {
        "count": sum(trial.detail("count") or 0 for trial in record.trials),
        "interrupted": record.interrupted,
        **details_of(),
        "rows": [_row(record, trial) for trial in record.ordered],
        "setting_alpha": record.share,
        "sweep_command": record.reproduction.line,
    }


def _row(record: SweepRecord, trial: Trial) -> dict[str, Any]:
    own = {
        "verdict": trial.outcome,
        "adjusted_p": record.adjusted_p(trial),
        "count": trial.detail("count"),
        "seed": trial.report and trial.report.subject.get("seed"),
        "fingerprint": trial.detail("fingerprint"),
        "narrowing": trial.narrowing,
        "reason": trial.reason,
        "command": trial.command,
    }
    taken = {"setting", *own}
    values = {f"{name} (swept)" if name in taken else name: v for name, v in trial.setting.items()}
    return {"setting": trial.label, **values, **own}
