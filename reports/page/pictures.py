"""Figures as the page holds them, and the choice of a campaign's jobs that get theirs."""

import base64
from collections import Counter
from typing import NamedTuple

from rngharness.core.results.exhibits import Figure, Series
from rngharness.core.results.report import Report
from rngharness.reports.content.jobs import surprises_first
from rngharness.reports.page.layout import drawable
from rngharness.reports.page.line_styles import LineStyle, line_styles
from rngharness.reports.page.plots import draw, png

# A picture costs about 0.1 s and 25 kB, and a campaign can have thousands.
CAMPAIGN_PICTURES = 120


class Picture(NamedTuple):
    source: str
    width: int
    height: int
    description: str
    # The first series of each label.
    legend: list[tuple[Series, LineStyle]]


def picture(figure: Figure) -> Picture | str:
    """The picture, or why there is none: a plug-in's faulty figure must not cost the page."""
    try:
        image = draw(figure)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        return f"This figure could not be drawn: {error}"
    source = "data:image/png;base64," + base64.b64encode(png(image)).decode()
    keys: dict[str, tuple[Series, LineStyle]] = {}
    for series, line_style in zip(figure.series, line_styles(figure), strict=True):
        if series.label and series.style != "heat":
            keys.setdefault(series.label, (series, line_style))
    return Picture(source, *image.size, _description(figure), list(keys.values()))


def _description(figure: Figure) -> str:
    plotted = " against ".join(filter(None, [figure.y_label, figure.x_label]))
    return f"{figure.title}: a plot of {plotted}." if plotted else figure.title


def pictures_per_job(campaign: Report) -> Counter[int]:
    """How many figures each job shows, by its number.

    The surprises get all of theirs; what is left is dealt to the other jobs, one each in turn.
    """
    turns = [
        (index + 1 if job.as_expected else 0, job.number)
        for job in surprises_first(campaign)
        for index in range(len(drawable(job.report)))
    ]
    turns.sort(key=lambda turn: turn[0])
    return Counter(number for _, number in turns[:CAMPAIGN_PICTURES])
