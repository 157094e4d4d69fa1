"""Markdown for a job summary or a pull request."""

import re
from collections.abc import Iterator, Sequence

from rngharness.core.results.formats import register_format
from rngharness.core.results.report import Report
from rngharness.reports.content import headline
from rngharness.reports.content.text_tables import MARKS, TextTable, summary_tables
from rngharness.reports.content.values import clipped, printable

# GitHub takes 65,536 characters in a comment; the rest is left for the user's own words.
_MOST_BYTES = 60_000
_MOST_ITEMS = 1024
_LONGEST_TEXT = 1000
_FOLDED_FROM = 16
_MARKUP = (
    r"[\\`*\[\]|~&$#]|<(?! )"
    r"|(?<![^\W_])_|_(?![^\W_])"  # an underscore inside a word is no emphasis
    r"|:(?=//)|(?<=www)\."  # bare links
    r"|^[-+=>]"  # what would start a list or a quotation
)


@register_format("markdown", ".md")
def render_markdown(report: Report) -> str:
    """A summary that fits in a GitHub comment or job summary."""
    limit = _MOST_ITEMS
    while True:
        text = "\n\n".join(filter(None, _blocks(report, limit))) + "\n"
        if len(text.encode()) <= _MOST_BYTES or limit == 0:
            return text
        limit = limit * 3 // 4


def _blocks(report: Report, limit: int) -> Iterator[str]:
    """The paragraphs, with no list or table longer than `limit`."""
    word = _marked(headline.outcome(report)).upper()
    yield f"## {word}: {_text(headline.subject_name(report))}"
    yield _text(f"{report.reason} {headline.main_harm(report) or ''}")
    yield _text(headline.error_rate(report) or "")
    suites = headline.suite_verdicts(report).items()
    facts = [f"{_text(suite)}: {_marked(verdict)}" for suite, verdict in suites][:limit]
    yield " \N{MIDDLE DOT} ".join([*facts, *map(_text, headline.run_facts(report))])
    findings = [f"{found.text} {found.harm or ''}" for found in headline.other_findings(report)]
    yield from _list(headline.findings_title(report), findings, limit)
    tables = summary_tables(report)
    for table in tables[:limit]:
        yield from _table(table, limit)
    yield _left_out(len(tables), limit)
    yield from _list("Notes", report.notes, limit)
    if report.command:
        command = printable(report.command)
        if len(command) > 4 * _LONGEST_TEXT:
            command = "# Too long to show here. It is the `command` of the result's JSON."
        fence = max(["``", *re.findall("`+", command)], key=len) + "`"
        yield f"### Reproduce\n\n{fence}\n{command}\n{fence}"


def _list(title: str, items: Sequence[str], limit: int) -> Iterator[str]:
    if items:
        yield f"### {title}"
        yield "\n".join(f"- {_text(item)}" for item in items[:limit])
        yield _left_out(len(items), limit)


def _table(table: TextTable, limit: int) -> Iterator[str]:
    rows = table.rows
    head = [
        [_text(column.name) for column in table.columns],
        ["--:" if column.numeric else "---" for column in table.columns],
    ]
    body = [[_marked(cell) for cell in row] for row in rows[:limit]]
    text = "\n".join(f"| {' | '.join(cells)} |" for cells in head + body)
    yield f"### {_text(table.title)}"
    if len(rows) >= _FOLDED_FROM:
        text = f"<details><summary>{len(rows):,} rows</summary>\n\n{text}\n\n</details>"
    yield text
    yield _left_out(len(rows), limit)
    yield _text(table.caption)


def _left_out(count: int, limit: int) -> str:
    return f"*{count - limit:,} more are in the HTML and the JSON.*" if count > limit else ""


def _marked(text: str) -> str:
    return f"{MARKS[text]} {text}" if text in MARKS else _text(text)


def _text(text: str) -> str:
    """Text that GitHub shows as it is: no markup, link, mention or reference."""
    line = clipped(printable(text).strip(), _LONGEST_TEXT)
    escaped = re.sub(_MARKUP, r"\\\g<0>", line)
    escaped = re.sub(r"^(\d+)([.)])(?!\S)", r"\1\\\2", escaped)  # a numbered list
    # Mentions, references and emoji are found after escapes are undone, but not past this space.
    return re.sub(r"[@#](?=\w)|:(?=[\w+-]+:)", r"\g<0>&#8203;", escaped)
