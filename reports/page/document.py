"""Fills the templates. Whatever they print is escaped and freed of control characters."""

from functools import cache
from pathlib import Path

import jinja2

from rngharness.core.results.report import Report
from rngharness.core.units import counted
from rngharness.reports.content import by_test, headline, jobs, text_tables, values
from rngharness.reports.page import layout
from rngharness.reports.page.matrix import matrices
from rngharness.reports.page.pictures import picture, pictures_per_job


def render_page(report: Report) -> str:
    return _environment().get_template("page.html").render(report=report)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parents[1] / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(p=values.format_p, value=values.format_value, counted=counted)
    environment.globals.update(
        MARKS=text_tables.MARKS,
        by_test=by_test,
        text_tables=text_tables.text_tables,
        headline=headline,
        jobs=jobs.jobs,
        layout=layout,
        matrices=matrices,
        picture=picture,
        pictures_per_job=pictures_per_job,
    )
    return environment


def _printable(value: object) -> object:
    """What a macro returns is markup already."""
    return value if hasattr(value, "__html__") else values.printable(value)
