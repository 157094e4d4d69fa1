"""What validating against a table adds: its categories' names, and a word on its weights."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from rngharness.core.results.report import Report
from rngharness.inputs.readers.categories import Coder
from rngharness.stats.distributions.table import ProbabilityTable, shown_name

T = TypeVar("T")

# These speak of the size of a value, which a category lacks. Counts by category cover them.
_OF_SIZES = ("moments", "kolmogorov_smirnov", "berk_jones", "far_tails")
_NAMES_LISTED = 12


def coder_for(dist: Any) -> Coder | None:
    if not (isinstance(dist, ProbabilityTable) and dist.names):
        return None
    assert dist.atoms is not None
    return Coder(dist.names, dist.atoms, dist.categorical)


def tests_for(dist: Any, makers: Mapping[str, T]) -> Mapping[str, T]:
    """The tests that suit the distribution, unless the user asked for no others."""
    if not (isinstance(dist, ProbabilityTable) and dist.categorical):
        return makers
    return {name: maker for name, maker in makers.items() if name not in _OF_SIZES} or makers


def in_terms_of(dist: Any, coder: Coder | None, report: Report) -> Report:
    """The report with the table's notes, and with an impossible draw under its own name."""
    if not isinstance(dist, ProbabilityTable):
        return report
    notes = [*report.notes, *dist.notes]
    if dist.categorical:
        names = [dist.category(place) for place in range(min(len(dist.names), _NAMES_LISTED))]
        notes.append(
            "In figures, and where a finding speaks of low and high, the categories are numbered "
            f"from 0 in the table's order: {', '.join(names)}"
            f"{', ...' if len(dist.names) > _NAMES_LISTED else '.'}"
        )
    findings, reason = list(report.findings), report.reason
    for place, finding in enumerate(findings):
        if (finding.test, finding.kind) == ("support", "impossible") and coder and coder.impossible:
            text = _impossible(dist, coder.impossible[0], finding.facts)
            findings[place], reason = (
                replace(finding, text=text),
                reason.replace(finding.text, text),
            )
    return replace(report, notes=notes, findings=findings, reason=reason)


def _impossible(table: ProbabilityTable, name: Any, facts: Mapping[str, Any]) -> str:
    why = "has probability 0" if name in table.names else "is not a category of the table"
    count = facts["count"]
    share = f"{count:,} of {facts['draws']:,} draws {'is' if count == 1 else 'are'}"
    return f"{share} impossible: {shown_name(name)} {why}."
