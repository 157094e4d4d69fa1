"""Numbers and counts in the plain words of a finding."""

import math

from rngharness.core.results.model import Measurement
from rngharness.stats.fits import Window


def figure(x: float, digits: int = 3) -> str:
    """A count or a ratio: whole with commas if it is large, else to a few digits."""
    return f"{x:,.0f}" if 10 ** (digits - 1) <= abs(x) < 1e15 else f"{x:.{digits}g}"


def rounded_up(x: float) -> str:
    """A positive bound to two digits, never less than it is."""
    unit = 10.0 ** (math.floor(math.log10(x)) - 1)
    return figure(math.ceil(x / unit - 1e-9) * unit, 2)


def times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"


def distinctly(x: float, scale: float) -> str:
    """`x` with the digits that it takes to tell it from a value `scale` away."""
    comparable = 0 < abs(x) < math.inf and 0 < scale < math.inf
    more = math.log10(abs(x)) - math.log10(scale) if comparable else 0.0
    return f"{x:.{min(max(math.ceil(more) + 2, 4), 17)}g}"


def how_often(ratio: float) -> str:
    """Observed over expected: "1.3% too often"."""
    if ratio >= 2:
        return f"{figure(ratio, 2)} times too often"
    percent = figure(100 * abs(ratio - 1), 2 if ratio > 0.05 else 3)
    return f"{percent}% too {'often' if ratio > 1 else 'seldom'}"


def count_compared(what: str, single: bool, window: Window, unit: str = "draws") -> str:
    """A whole sentence: "The value 158 occurs 1.3% too often: ..."."""
    subject, verb = what[0].upper() + what[1:], "occurs" if single else "occur"
    expected = f"where {figure(window.expected)} would be expected"
    if window.count == 0:
        return f"{subject} never {verb} in {window.n:,} {unit}, {expected}."
    seen = f"{times(window.count)} in {window.n:,} {unit}, {expected}"
    if window.expected < 0.5:
        return f"{subject} {verb} {seen}."
    return f"{subject} {verb} {how_often(window.count / window.expected)}: {seen}."


def chi_square_compared(measurement: Measurement) -> str:
    """The statistic of a `Fit`, as a clause."""
    df = measurement.parameters["df"]
    return f"chi-square is {figure(measurement.statistic)} where chance gives about {df:,}"
