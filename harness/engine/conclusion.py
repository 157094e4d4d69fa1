"""From a finished run to a report: the verdict, its reason and what a pass rules out."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from rngharness.core.registry import guarded
from rngharness.core.results.exhibits import Exhibit, Figure, Table
from rngharness.core.results.model import Finding, Verdict
from rngharness.core.results.report import Report
from rngharness.core.units import counted
from rngharness.engine.p_value_plot import p_value_figure
from rngharness.engine.run import Run
from rngharness.engine.verdict import Judged, least_observations

# A broken subject fails hundreds of statistics; a reader needs the first few of each test.
_FINDINGS_PER_TEST = 3


def conclude(run: Run, kind: str, subject: Mapping[str, Any]) -> Report:
    """The report on a run. The caller adds its command, notes and exhibits with `replace`."""
    judged = list(run.judged.values())
    findings = _findings(run.with_status("fail") or run.with_status("suspect"))
    if run.warm_up:
        # A lasting flaw that can do harm matters more.
        findings.insert(int(bool(findings and findings[0].harms_simulation)), run.warm_up)
    verdict = _verdict(run, judged)
    suites = {
        suite: _verdict(run, [item for item in judged if item.result.suite == suite])
        for suite in dict.fromkeys(test.suite for test in run.tests)
    }
    exhibits = _exhibits(run, findings)
    ruled_out = _ruled_out(run) if verdict == "pass" else []
    return Report(
        kind,
        verdict,
        _reason(run, verdict, findings),
        subject,
        alpha=run.plan.alpha,
        suites=suites,
        results=[item.result for item in judged],
        findings=[*findings, *_findings(run.with_status("caveat"))],
        notes=[*dict.fromkeys([*ruled_out, *_notes(run)])],
        tables=_joined([exhibit for exhibit in exhibits if isinstance(exhibit, Table)]),
        figures=[exhibit for exhibit in exhibits if isinstance(exhibit, Figure)],
        details={"count": run.count, "interrupted": run.interrupted, "ruled_out": ruled_out},
    )


def _fell_short(run: Run) -> bool:
    plan = run.plan
    return plan.required and run.ended and plan.count is not None and run.count < plan.count


def _stopped_at_failure(run: Run) -> bool:
    return bool(run.with_status("fail")) and not run.finished


def _verdict(run: Run, judged: Iterable[Judged]) -> Verdict:
    statuses = {item.result.status for item in judged if item.result.adjusted_p is not None}
    if "fail" in statuses:
        return "fail"
    too_little = _fell_short(run) or run.count < least_observations(run.plan.alpha)
    cut_short = run.interrupted or _stopped_at_failure(run)
    is_clear = bool(statuses) and statuses <= {"pass", "caveat"}
    return "pass" if is_clear and not too_little and not cut_short else "inconclusive"


def _findings(items: list[Judged]) -> list[Finding]:
    """Causes before symptoms, then the strongest evidence first."""
    ranked = sorted(items, key=lambda item: (-item.depth, item.result.adjusted_p))
    findings: list[Finding] = []
    for finding in (item.finding for item in ranked if item.finding):
        of_its_test = sum(earlier.test == finding.test for earlier in findings)
        if of_its_test < _FINDINGS_PER_TEST and _gist(finding) not in map(_gist, findings):
            findings.append(finding)
    return findings


def _gist(finding: Finding) -> object:
    """Several statistics may notice one bad bit, each in its own words."""
    return finding.facts.get("bit", finding.text) if finding.kind == "bit" else finding.text


def _reason(run: Run, verdict: Verdict, findings: list[Finding]) -> str:
    unit = run.feed.unit
    amount = counted(run.count, unit.removesuffix("s"), unit)
    if verdict == "fail":
        return findings[0].text
    judged = [item.result for item in run.judged.values() if item.result.adjusted_p is not None]
    caveats = len(_findings(run.with_status("caveat")))
    flaw = "flaw that can harm a simulation" if caveats else "flaw"
    if verdict == "pass":
        tests = len({result.test for result in judged})
        but = {0: "", 1: ", but there is a caveat"}.get(caveats, ", but there are caveats")
        return f"No {flaw} was found in {amount} by {counted(tests, 'test')}{but}."
    if run.interrupted:
        return f"Interrupted after {amount}, with no {flaw} found so far."
    if findings:
        fresh = "fresh data did not settle it" if run.extra_count else "there was no fresh data"
        return f"One result is doubtful, and {fresh}: {findings[0].text}"
    if _fell_short(run):
        return f"The input ended after {amount} of the {run.plan.count:,} asked for."
    if not judged:
        return f"None of the tests could judge {amount}; each says what it needs."
    needed = least_observations(run.plan.alpha)
    return f"Too little data: {amount}, where a verdict at this alpha needs at least {needed}."


def _ruled_out(run: Run) -> list[str]:
    sentences: list[str | None] = []
    passed = {item.result.test for item in run.with_status("pass")}
    # What a test rules out, it rules out by having found nothing.
    passed -= {item.result.test for item in run.with_status("caveat")}
    for test in run.tests:
        with guarded(test, f"the test {test.name}"):
            if test.name in passed:
                sentences.append(test.rules_out(run.plan.alpha * run.judge.test_share))
    return [sentence for sentence in dict.fromkeys(sentences) if sentence]


def _notes(run: Run) -> list[str]:
    notes: list[str] = []
    for test in run.tests:
        with guarded(test, f"the test {test.name}"):
            notes += test.cautions()
    if not run.judge.noise.judges_noise:
        notes.append(
            "The sample is so small that only the statistics that need no random fill-in were "
            "judged."
        )
    if _stopped_at_failure(run) and not run.interrupted:
        notes.append(
            f"The run stopped at its first failure, after {run.count:,} {run.feed.unit}; "
            "--keep-going lets every test finish."
        )
    if run.extra_count:
        purpose = "seek the cause" if _stopped_at_failure(run) else "try a doubtful result again"
        notes.append(f"{run.extra_count:,} more {run.feed.unit} were read to {purpose}.")
    return [note for note in [*notes, *run.notes] if note]


def _exhibits(run: Run, findings: list[Finding]) -> list[Exhibit]:
    """The figures that show a fault come first, in the order of the findings."""
    failed = {item.result.test for item in run.with_status("fail")}
    blamed = [finding.test for finding in findings]
    showing: list[tuple[int, Figure]] = []
    exhibits: list[Exhibit] = []
    # Ctrl-C may leave a test half way through a block, in no state to be drawn.
    for test in () if run.interrupted else run.tests:
        with guarded(test, f"the test {test.name}"):
            own = list(test.exhibits())
        place = blamed.index(test.name) if test.name in blamed else len(blamed)
        for exhibit in own:
            if isinstance(exhibit, Figure) and _shows_fault(exhibit, test.name, failed):
                showing.append((place, replace(exhibit, shows_fault=True)))
            else:
                exhibits.append(exhibit)
    if any(snapshot.p_values for snapshot in run.snapshots):
        figure = p_value_figure(run.snapshots, failed, run.feed.unit)
        # Where no picture shows the fault itself, this one shows the evidence growing.
        exhibits.append(replace(figure, shows_fault=bool(failed) and not showing))
    return [*(figure for _, figure in sorted(showing, key=lambda pair: pair[0])), *exhibits]


def _shows_fault(figure: Figure, test: str, failed: set[str]) -> bool:
    return bool(failed) and (test in failed if figure.shows_fault is None else figure.shows_fault)


def _joined(tables: list[Table]) -> list[Table]:
    """Tests that fill in the same table, a few rows each, get it as one."""
    joined: dict[tuple[str, ...], Table] = {}
    for table in tables:
        key = (table.title, *table.columns)
        first = joined.get(key)
        joined[key] = replace(first, rows=[*first.rows, *table.rows]) if first else table
    return list(joined.values())
