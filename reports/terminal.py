"""The summary for a terminal or a text file."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterator

import click

from rngharness.core.results.formats import register_format
from rngharness.core.results.report import Report
from rngharness.core.units import counted
from rngharness.reports.content import headline
from rngharness.reports.content.text_tables import TextTable, summary_tables
from rngharness.reports.content.values import printable

_COLOURS = {
    "pass": "green",
    "fail": "red",
    "error": "red",
    "suspect": "yellow",
    "caveat": "yellow",
    "inconclusive": "yellow",
}
# Where every test has a line below, more findings than this only bury the first.
_FINDINGS_SHOWN = 4
_WIDEST_PROSE = 100
_WIDEST_PADDING = 60
_NARROWEST_LAST_COLUMN = 16
_INDENT = "  "


class _Summary:
    """Lays a report out. Without a width, a sentence stays on one line, where grep can find it."""

    def __init__(self, report: Report, width: int | None = None, colour: bool = False) -> None:
        self._report = report
        self._width = width
        self._colour = colour

    def text(self) -> str:
        report = self._report
        command = [_INDENT + printable(report.command)] if report.command else []
        sections = [
            self._opening(),
            self._section(headline.findings_title(report), list(self._findings())),
            self._suites(),
            *map(self._table, summary_tables(report)),
            self._section("Notes", [self._prose(note, bullet="- ") for note in report.notes]),
            self._section("Reproduce", command),
        ]
        return "\n\n".join(filter(None, map("\n".join, sections))) + "\n"

    def verdict_line(self) -> str:
        word = headline.outcome(self._report)
        name = printable(headline.subject_name(self._report))
        return f"{self._styled(word.upper(), word, bold=True)}  {self._styled(name, bold=True)}"

    def _opening(self) -> Iterator[str]:
        report = self._report
        facts = printable(", ".join(headline.run_facts(report)))
        yield self.verdict_line() + (f"  ({facts})" if facts else "")
        for sentence in (report.reason, headline.main_harm(report), headline.error_rate(report)):
            if sentence:
                yield self._prose(sentence)

    def _findings(self) -> Iterator[str]:
        findings = headline.other_findings(self._report)
        shown = findings[:_FINDINGS_SHOWN] if self._report.results else findings
        for finding in shown:
            yield self._prose(f"{finding.text} {finding.harm or ''}".rstrip(), bullet="- ")
        if hidden := len(findings) - len(shown):
            yield self._prose(f"The HTML and the JSON hold {counted(hidden, 'more finding')}.")

    def _suites(self) -> Iterator[str]:
        verdicts = [
            f"{printable(suite)} {self._styled(printable(verdict), verdict)}"
            for suite, verdict in headline.suite_verdicts(self._report).items()
        ]
        if verdicts:
            yield f"{self._styled('Suites', bold=True)}  {', '.join(verdicts)}"

    def _table(self, table: TextTable) -> Iterator[str]:
        yield self._styled(table.title, bold=True)
        rows = [tuple(column.name for column in table.columns), *table.rows]
        widths = [min(max(map(len, cells)), _WIDEST_PADDING) for cells in zip(*rows, strict=True)]
        room = (self._width or 0) - len(_INDENT) - sum(width + 2 for width in widths[:-1])
        wraps = room >= _NARROWEST_LAST_COLUMN and not table.columns[-1].numeric
        for row in rows:
            *cells, last = row
            first, *rest = (wraps and textwrap.wrap(last, room)) or [last]
            padded = (
                self._cell(cell, width, column.numeric)
                for cell, width, column in zip([*cells, first], widths, table.columns, strict=True)
            )
            yield (_INDENT + "  ".join(padded)).rstrip()
            yield from (" " * ((self._width or 0) - room) + line for line in rest)
        if table.caption:
            yield self._prose(table.caption)

    def _cell(self, text: str, width: int, numeric: bool) -> str:
        padding = " " * (width - len(text))
        return padding + text if numeric else self._styled(text, text) + padding

    def _section(self, title: str, lines: list[str]) -> list[str]:
        return [self._styled(title, bold=True), *lines] if lines else []

    def _prose(self, text: str, bullet: str = "") -> str:
        if self._width is None:
            return _INDENT + bullet + printable(text)
        return textwrap.fill(
            printable(text),
            min(self._width, _WIDEST_PROSE),
            initial_indent=_INDENT + bullet,
            subsequent_indent=_INDENT + " " * len(bullet),
            break_long_words=False,
            break_on_hyphens=False,
        )

    def _styled(self, text: str, status: str = "", bold: bool = False) -> str:
        if not self._colour or not (bold or status in _COLOURS):
            return text
        return click.style(text, fg=_COLOURS.get(status), bold=bold or None)


def show(report: Report) -> None:
    """Print the summary; on a terminal, wrapped to its width and in colour."""
    if sys.stdout.isatty():
        size = shutil.get_terminal_size()
        colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        summary = _Summary(report, size.columns, colour)
        text = summary.text()
        if text.count("\n") >= size.lines:  # the verdict has scrolled out of sight
            text += f"\n{summary.verdict_line()}\n"
    else:
        text = render_text(report)
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding), nl=False)


@register_format("text", ".txt", show=show)
def render_text(report: Report) -> str:
    """The summary that the terminal shows."""
    return _Summary(report).text()
