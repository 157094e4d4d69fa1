"""What a page leads with, and what it folds away."""

from collections import Counter
from collections.abc import Sequence

from rngharness.core.results.exhibits import Figure
from rngharness.core.results.model import Finding
from rngharness.core.results.report import Report
from rngharness.reports.content import headline
from rngharness.reports.content.by_test import Outcome, failures_first
from rngharness.reports.content.text_tables import Column, TextTable

# Pictures in one row of the page.
ABREAST = 2
_FINDINGS_SHOWN = 3
_TESTS_SHOWN = 5
_FOLDED_ROWS = 32
# About as many characters of a table fit across a phone.
_PHONE_WIDTH = 47
# These kinds are read from their charts, whatever the verdict.
_CHARTED = ("compare", "history", "asv")


def drawable(report: Report) -> list[Figure]:
    """The figures of more than one point."""
    return [figure for figure in report.figures if _positions(figure) > 1]


def _positions(figure: Figure) -> int:
    marks = [series for series in figure.series if series.role != "limit"]
    return len({x for series in marks for x in series.x if x is not None})


def pictures(report: Report, most: int | None = None) -> tuple[list[Figure], list[Figure]]:
    """The figures that go right under the verdict, and the others; at most `most` in all."""
    figures = drawable(report)
    lead = [figure for figure in figures if report.verdict == "fail" and _shows_fault(figure)]
    if report.kind == "compare" or (report.kind in _CHARTED and not lead):
        lead = figures
    lead = lead[:ABREAST][:most]
    others = [figure for figure in figures if not any(figure is first for first in lead)]
    return lead, others if most is None else others[: most - len(lead)]


def _shows_fault(figure: Figure) -> bool:
    if figure.shows_fault is None:
        return any(series.role == "alarm" for series in figure.series)
    return figure.shows_fault


def findings(report: Report) -> tuple[list[Finding], list[Finding]]:
    """The findings shown, and those folded: what says the same again, or comes after a few."""
    others = headline.other_findings(report)
    if headline.has_caveats(report):
        return others, []

    def gist(finding: Finding) -> str:
        """Many tests see one flaw, each in its own words."""
        if finding.kind == "systematic":
            return str(finding.facts.get("case"))
        return finding.kind if report.results else finding.text

    told = {gist(finding) for finding in report.findings if finding.text in report.reason}
    shown: list[Finding] = []
    for finding in others:
        if gist(finding) not in told and len(shown) < _FINDINGS_SHOWN:
            shown.append(finding)
            told.add(gist(finding))
    return shown, [finding for finding in others if finding not in shown]


def is_certificate(report: Report) -> bool:
    """Whether it is a pass of tests, which means only as much as its notes say."""
    return report.verdict == "pass" and bool(report.results)


def ruled_out(report: Report) -> list[str]:
    return [note for note in report.notes if note in report.details.get("ruled_out", ())]


def notes(report: Report) -> list[str]:
    told = [report.reason, *ruled_out(report)]
    return [note for note in report.notes if note not in told]


def tests(report: Report) -> tuple[list[Outcome], list[Outcome]]:
    """The tests shown and those folded. The ones behind the findings come first."""
    blamed = [finding.test for finding in report.findings]
    outcomes = failures_first(report)
    loud = [one for one in outcomes if one.worst.status not in ("pass", "skipped")]
    loud.sort(key=lambda one: [*blamed, one.worst.test].index(one.worst.test))
    ordered = loud + outcomes[len(loud) :]
    shown = len(ordered) if len(ordered) <= _TESTS_SHOWN else min(len(loud), _TESTS_SHOWN)
    return ordered[:shown], ordered[shown:]


def tally(outcomes: Sequence[Outcome]) -> str:
    words = {"pass": "passed", "fail": "failed", "caveat": "with a caveat"}
    counts = Counter(str(one.worst.status) for one in outcomes)
    return ", ".join(
        f"{'all' if count == len(outcomes) > 1 else count} {words.get(status, status)}"
        for status, count in counts.items()
    )


def is_detail(report: Report, table: TextTable) -> bool:
    """Whether a table is long, or only supports what the page has said already."""
    charted = report.kind == "history" and any(one.title == table.title for one in report.figures)
    supporting = report.kind in ("certify", "run") or charted
    return supporting or (len(table.rows) >= _FOLDED_ROWS and report.kind != "diff")


def stacked_under(table: TextTable) -> Column | None:
    """If a phone must stack the table's cells, the column that heads each row."""
    widths = (max(map(len, [*column.name.split(), *column.cells])) for column in table.columns)
    if sum(width + 2 for width in widths) <= _PHONE_WIDTH:
        return None
    return next((one for one in table.columns if one.name == "subject"), table.columns[0])
