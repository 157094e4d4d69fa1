"""Dependence of any form between nearby draws, and a distribution that changes along the run."""

from typing import Any

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.contingency import Dependence, dependence, part_named
from rngharness.stats.words import chi_square_compared, how_often
from rngharness.suites.variates.base import DEPENDENT, VariateTest

_STRETCHES = 64
_TOO_FEW = "needs more draws, or more varied ones"


class _TableTest(VariateTest):
    """Chi-square tests of independence, on tables whose axes are ranks or positions."""

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self.found: dict[str, Dependence] = {}

    def judged(self, label: str, table: Array, classes: int) -> Measurement | Skip:
        found = dependence(table, classes)
        if found is None:
            return Skip(label, _TOO_FEW)
        self.found[label] = found
        return found.fit.measurement(label)


@register_test
class SerialDependence(_TableTest):
    """The joint ranks of pairs and triples: dependence that has no correlation.

    Chi-square tests of independence. Pairs may overlap, as they do in the test of a Markov chain's
    order.

    References
    ----------
    Anderson, T. W. and Goodman, L. A. (1957). Statistical inference about Markov chains. Annals of
        Mathematical Statistics 28(1), 89-110.
    """

    name = "serial_dependence"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._neighbours = np.zeros((256, 256), np.int64)
        # One table for a draw and those 2, 3 and 4 before it; its margins are the pairs' tables.
        self._distant = np.zeros((8, 8, 8, 8), np.int64)
        self._triples = np.zeros((16, 16, 16), np.int64)

    def update(self, block: Draws) -> None:
        _tally(block.ranks, self._neighbours, self._distant, self._triples)

    def measure(self) -> Measurements:
        for classes in (4, 16, 256):
            yield self.judged(f"pairs 1 apart, {classes} classes", self._neighbours, classes)
        for lag, others in {2: (0, 1), 3: (0, 2), 4: (1, 2)}.items():
            table = self._distant.sum(others)
            yield self.judged(f"pairs {lag} apart, 8 classes", table, 8)
        for classes in (2, 4, 16):
            yield self.judged(f"triples, {classes} classes", self._triples, classes)

    def explain(self, measurement: Measurement) -> Finding:
        found = self.found[measurement.label]
        pair = len(found.shares) == 2
        what = f"Draws {measurement.label.split()[1]} apart" if pair else "Three draws in a row"
        if measurement.parameters["too_even"]:
            text = f"{what} are spread over their combinations too evenly to be random"
        else:
            text = f"{what} depend on each other: {found.worst_sequence}"
        return Finding("dependence", f"{text}; {chi_square_compared(measurement)}.", harm=DEPENDENT)


@register_test
class Drift(_TableTest):
    """Whether every stretch of the run follows the same distribution.

    Pearson's chi-square as a test of homogeneity, on a table of stretches by ranks.

    References
    ----------
    Pearson, K. (1900). On the criterion that a given system of deviations from the probable in the
        case of a correlated system of variables is such that it can be reasonably supposed to have
        arisen from random sampling. Philosophical Magazine 50(302), 157-175.
    """

    name = "drift"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._table = np.zeros((_STRETCHES, 16), np.int64)
        self._shift = 0

    def update(self, block: Draws) -> None:
        while self.n + len(block.ranks) > _STRETCHES << self._shift:
            joined = self._table[::2] + self._table[1::2]
            self._table = np.concatenate([joined, np.zeros_like(joined)])
            self._shift += 1
        _tally_stretches(block.ranks, self.n, self._shift, self._table)
        self.n += len(block.ranks)

    def measure(self) -> Measurements:
        yield self.judged("4 stretches", self._table, 4)
        yield self.judged("many stretches", self._table, _STRETCHES)

    def explain(self, measurement: Measurement) -> Finding:
        found = self.found[measurement.label]
        if measurement.parameters["too_even"]:
            text = "Different stretches of the run are too much alike to be independent"
        else:
            first, last = (round(share * self.n) for share in found.shares[0])
            text = (
                f"The distribution changes along the run: among draws {first + 1:,} to {last:,}, "
                f"values in {part_named(*found.shares[1])} occur "
                f"{how_often(found.fit.worst_ratio)}"
            )
        text += f"; {chi_square_compared(measurement)}."
        return Finding("drift", text, harm="A result depends on which part of the run it used.")


@kernel
def _tally(ranks: Any, neighbours: Any, distant: Any, triples: Any) -> None:
    for i in range(len(ranks) - 1):
        neighbours[ranks[i], ranks[i + 1]] += 1
    for i in range(len(ranks) - 4):
        distant[ranks[i] >> 5, ranks[i + 1] >> 5, ranks[i + 2] >> 5, ranks[i + 4] >> 5] += 1
    # Triples must not overlap, or their table's chi-square would have another distribution.
    for i in range(2, len(ranks), 3):
        triples[ranks[i - 2] >> 4, ranks[i - 1] >> 4, ranks[i] >> 4] += 1


@kernel
def _tally_stretches(ranks: Any, start: int, shift: int, table: Any) -> None:
    for i in range(len(ranks)):
        table[(start + i) >> shift, ranks[i] >> 4] += 1
