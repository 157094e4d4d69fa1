"""Independence of the counts in intervals that do not overlap."""

import itertools
from dataclasses import replace

import numpy as np

from rngharness.contracts.arrivals import Arrivals, ProcessHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.contingency import Dependence, dependence
from rngharness.stats.fits import Counts
from rngharness.stats.pvalues import least_of
from rngharness.suites.process.base import NOT_POISSON, ProcessTest, window_scales

_CLASSES = 16
_JOINED = 3
_EIGHTHS = "any two eighths of a run"
_PAIRS = list(itertools.combinations(range(8), 2))


@register_test
class DisjointIntervals(ProcessTest):
    """Counts in successive runs, in neighbouring intervals, and in any two eighths of a run.

    Chi-square tests of independence, for the counts in disjoint sets are independent by definition.

    References
    ----------
    Kingman, J. F. C. (1993). Poisson Processes. Oxford University Press.
    """

    name = "disjoint_intervals"

    def __init__(self, stream: ProcessHypothesis) -> None:
        super().__init__(stream)
        windows, self._skip_reason = window_scales(stream)
        self._neighbours = {each: np.zeros((_CLASSES, _CLASSES), np.int64) for each in windows}
        self._eighths = np.zeros((len(_PAIRS), _CLASSES, _CLASSES), np.int64)
        self._found: dict[str, tuple[str, Dependence]] = {}

    def update(self, block: Arrivals) -> None:
        for windows, table in self._neighbours.items():
            classes = windows.cells.classes(_CLASSES)[windows.cells_of(block)]
            in_a_row = classes.ravel()
            table += _table(in_a_row[:-1], in_a_row[1:])
            if windows.count == 8:
                for pair, (first, second) in zip(self._eighths, _PAIRS, strict=True):
                    pair += _table(classes[:, first], classes[:, second])

    def measure(self) -> Measurements:
        self._found = {}
        for windows, table in self._neighbours.items():
            if found := dependence(table, _JOINED):
                label = "successive runs" if windows.count == 1 else f"neighbouring {windows.name}"
                self._found[label] = label, found
                yield found.fit.measurement(label)
        tables = zip(_PAIRS, self._eighths, strict=True)
        judged = [(pair, found) for pair, table in tables if (found := dependence(table, _JOINED))]
        if judged:
            (first, second), found = min(judged, key=lambda item: item[1].fit.p_far)
            self._found[_EIGHTHS] = f"eighths {first + 1} and {second + 1} of a run", found
            p_value = least_of(found.fit.p_far, len(_PAIRS))
            yield replace(found.fit, p_far=p_value, p_close=1.0).measurement(_EIGHTHS)
        if not self._found:
            yield Skip("neighbouring intervals", self._skip_reason or "needs more arrivals")

    def explain(self, measurement: Measurement) -> Finding:
        where, found = self._found[measurement.label]
        too_even = measurement.parameters["too_even"]
        how = "their combinations are spread too evenly" if too_even else found.worst_sequence
        text = f"The counts in {where} depend on each other: {how}."
        return Finding("dependence", text, harm=NOT_POISSON)


def _table(first: Counts, second: Counts) -> Counts:
    counts = np.bincount(first * _CLASSES + second, minlength=_CLASSES**2)
    return counts.reshape(_CLASSES, _CLASSES)
