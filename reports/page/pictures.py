"""Figures as the page holds them, and the choice of a campaign's jobs that get theirs."""

import base64
from typing import NamedTuple

from rngharness.reports.content.jobs import surprises_first
from rngharness.reports.page.pens import Pen, pens
from rngharness.reports.page.plots import draw, png
from rngharness.results.exhibits import Figure
from rngharness.results.report import Report

# A picture costs about 0.1 s and 25 kB, and a campaign can have thousands.
CAMPAIGN_PICTURES = 90


class Key(NamedTuple):
    """An entry of a legend."""

    label: str
    style: str
    pen: Pen


class Picture(NamedTuple):
    source: str
    width: int
    height: int
    description: str
    legend: list[Key]


def picture(figure: Figure) -> Picture | str:
    """The picture, or why there is none: a plug-in's faulty figure must not cost the page."""
    try:
        image = draw(figure)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        return f"This figure could not be drawn: {error}"
    source = "data:image/png;base64," + base64.b64encode(png(image)).decode()
    keys: dict[str, Key] = {}
    for series, pen in zip(figure.series, pens(figure), strict=True):
        if series.label:
            keys.setdefault(series.label, Key(series.label, series.style, pen))
    return Picture(source, *image.size, _description(figure), list(keys.values()))


def _description(figure: Figure) -> str:
    plotted = " against ".join(filter(None, [figure.y_label, figure.x_label]))
    return f"{figure.title}: a plot of {plotted}." if plotted else figure.title


def pictures_per_job(campaign: Report) -> dict[int, int]:
    """How many of its figures each job shows, by its number: the surprises are served first."""
    left = CAMPAIGN_PICTURES
    shown = {}
    for job in surprises_first(campaign):
        wanted = len(job.report.figures)
        shown[job.number] = wanted if wanted <= left else 0
        left -= shown[job.number]
    return shown
