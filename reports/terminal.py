"""The summary for a terminal."""

from rngharness.contracts.format import register_format
from rngharness.results.report import Report


@register_format("text", ".txt")
def render_text(report: Report) -> str:
    """The summary that the terminal shows."""
    lines = [f"{report.verdict.upper()} {report.subject['name']}: {report.reason}"]
    return "\n".join([*lines, *map(str, report.findings), *report.notes]) + "\n"
