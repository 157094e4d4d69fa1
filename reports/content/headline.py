"""The opening of a report: its verdict, its error rate and what was found."""

from dataclasses import replace
from datetime import UTC, datetime

from rngharness.core.results.model import Finding
from rngharness.core.results.report import Report
from rngharness.core.units import format_bytes
from rngharness.reports.content.values import format_seconds, format_value

# These kinds describe their subject; finding nothing wrong certifies nothing.
_DESCRIBED = {"inspect": "inspected", "compare": "compared", "asv": "measured"}
_TITLES = {
    "certify": "Generator certification",
    "validate": "Sampler validation",
    "inspect": "Generator theory",
    "compare": "Efficiency comparison",
    "run": "Campaign",
    "diff": "Regression check",
    "history": "Commit history",
    "asv": "Benchmark history",
}
_RISKS = {
    "certify": "a perfect source fails this run",
    "validate": "a correct sampler fails this run",
    "compare": "a sound subject fails its check",
    "run": "any sound subject fails in this campaign",
}
_BESIDE_VERDICT = ("seed", "distribution", "reference", "generator")
# Stored keys that a reader knows by another name.
_SHOWN_AS = {"law": "distribution"}


def title(report: Report) -> str:
    return _TITLES.get(report.kind, report.kind)


def subject_name(report: Report) -> str:
    return str(report.subject.get("name", ""))


def outcome(report: Report) -> str:
    """The word at the top: the verdict, unless a pass would say too much."""
    return _DESCRIBED.get(report.kind, "pass") if report.verdict == "pass" else report.verdict


def suite_verdicts(report: Report) -> dict[str, str]:
    return dict(report.suites) if outcome(report) == report.verdict else {}


def error_rate(report: Report) -> str | None:
    if not report.alpha or report.kind not in _RISKS:
        return None
    odds = 1 / report.alpha
    whole = odds < 1e13 and abs(odds - round(odds)) < 1e-9 * odds
    bound = f"{report.alpha:.3g}"
    if whole:
        bound = f"1 in {round(odds):,} (alpha = {bound})"
    return f"The chance that {_RISKS[report.kind]} is at most {bound}."


def run_facts(report: Report) -> list[str]:
    """The few facts that belong beside the verdict."""
    subject = subject_facts(report)
    facts = [f"{key} {text}" for key, text in subject.items() if key in _BESIDE_VERDICT]
    if report.details.get("purpose", "any") != "any":
        facts.append(f"for {report.purpose}")
    if report.bytes and report.kind == "certify":
        facts.append(f"{format_bytes(report.bytes)} tested")
    if report.seconds:
        facts.append(format_seconds(report.seconds))
    if moment := made_at(report):
        facts.append(moment.date().isoformat())
    return facts


def made_at(report: Report) -> datetime | None:
    try:
        return datetime.fromisoformat(report.date or "").astimezone(UTC)
    except (ValueError, OverflowError):
        return None


def subject_facts(report: Report) -> dict[str, str]:
    """What the subject is and how it was read, beyond its name."""
    facts = {
        # A seed is for copying, so it gets no thousands separators.
        _SHOWN_AS.get(key, key.replace("_", " ")): str(value)
        if key == "seed"
        else format_value(value)
        for key, value in report.subject.items()
        if key != "name" and value is not None
    }
    return {key: text for key, text in facts.items() if text}


def main_harm(report: Report) -> str | None:
    """The impact of the fault that the reason names."""
    main = _main_finding(report)
    return _impact(report, main, main.harm) if main else None


def other_findings(report: Report) -> list[Finding]:
    """The findings that the reason does not tell: each test's first, and no impact twice."""
    firsts = {finding.test: finding for finding in reversed(report.findings)}
    main = _main_finding(report)
    told = {main and main.harm}
    findings = []
    for finding in sorted(report.findings, key=lambda one: one is not firsts[one.test]):
        if finding.text not in report.reason:
            harm = None if finding.harm in told else finding.harm
            findings.append(replace(finding, harm=_impact(report, finding, harm)))
            told.add(finding.harm)
    return findings


def findings_title(report: Report) -> str:
    if has_caveats(report):
        return "Caveats"
    return "Findings" if len(other_findings(report)) == len(report.findings) else "Also found"


def has_caveats(report: Report) -> bool:
    """Whether it is a pass in spite of findings that its purpose tolerates."""
    return report.verdict == "pass" and any(one.status == "caveat" for one in report.results)


def _main_finding(report: Report) -> Finding | None:
    return next((found for found in report.findings if found.text in report.reason), None)


def _impact(report: Report, finding: Finding, harm: str | None) -> str | None:
    if finding.harms_simulation is None:
        return harm
    label = "can harm a simulation" if finding.harms_simulation else "predictable only"
    if not finding.harms_simulation and report.details.get("purpose") == "simulation":
        label = f"caveat: {label}"
    return f"{harm or ''} ({label.capitalize()}.)".lstrip()
