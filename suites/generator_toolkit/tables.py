"""From a table of counts to a measurement, and from a failed one to words."""

import math
from typing import Any

import numpy as np

from rngharness.core.arrays import Floats, Ints
from rngharness.core.results.model import Measurement, Skip
from rngharness.stats.pvalues import LEAST_EXPECTED, fit, merge_sparse


def needs(label: str, amount: float) -> Skip:
    return Skip(label, f"needs about {math.ceil(amount):,} values")


def fit_table(
    label: str,
    counts: Ints,
    probabilities: Floats,
    values_each: float,
    first: int = 0,
    **parameters: Any,
) -> Measurement | Skip:
    """Test counts of the outcomes `first`, `first` + 1, ..., joining those that are too rare.

    One outcome takes `values_each` values on average. The parameters "worst_from" and "worst_to"
    give the outcomes of the most deviant cell; "worst_to" is None for the last, open one.
    """
    merged, chances, starts = merge_sparse(counts, probabilities)
    if len(merged) < 2:
        below = np.cumsum(probabilities)
        most_even_split = float(np.minimum(below, 1 - below).max())
        return needs(label, values_each * LEAST_EXPECTED / most_even_split)
    result = fit(merged, chances)
    bounds = [first + int(start) for start in starts[result.worst_cell : result.worst_cell + 2]]
    worst_to = bounds[1] - 1 if len(bounds) > 1 else None
    return result.measurement(label, worst_from=bounds[0], worst_to=worst_to, **parameters)


def how_often(ratio: float) -> str:
    """An observed count over its expectation, as words that follow a plural subject."""
    if ratio == 0:
        return "never occur"
    if ratio >= 2:
        return f"occur {ratio:,.1f} times as often as they should"
    return f"occur {_percent(abs(ratio - 1))} too {'often' if ratio > 1 else 'seldom'}"


def _percent(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g}%"


def share_of_time(observed: float, expected: float) -> str:
    """A percentage with just enough digits to tell it from the expected one."""
    gap = abs(observed - expected) * 100
    digits = min(6, max(1, 1 - math.floor(math.log10(gap)))) if gap else 1
    return f"{100 * observed:.{digits}f}".rstrip("0").rstrip(".") + "%"


def misfit(measurement: Measurement, things: str, worst: str) -> str:
    """The sentence for a failed fit of `things`; `worst` names its worst cell, in the plural."""
    if measurement.parameters["too_even"]:
        return f"{things} match theory more closely than chance allows."
    ratio = measurement.parameters["worst_ratio"]
    return f"{things} do not match theory: {worst} {how_often(ratio)}."


def worst_span(measurement: Measurement) -> str:
    """The outcomes in the worst cell of a `fit_table`: "3", "3 to 5" or "6 or more"."""
    low, high = measurement.parameters["worst_from"], measurement.parameters["worst_to"]
    if high is None:
        return f"{low:,} or more"
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def span_misfit(measurement: Measurement, things: str, worst: str = "those of length {}") -> str:
    """The sentence for a failed `fit_table`; `worst` is a template for its `worst_span`."""
    return misfit(measurement, things, worst.format(worst_span(measurement)))


def about(expected: float) -> str:
    """An expected count, to the precision that a reader wants."""
    return f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"
