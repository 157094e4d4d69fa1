"""Pairs and triples of the exact map's numbers, in contingency tables."""

from collections.abc import Iterator

import numpy as np

from rngharness.contracts.objects import ObjectDraws, ObjectHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.core.units import listed
from rngharness.stats.contingency import Dependence, dependence, part_named
from rngharness.stats.objects.base import flat
from rngharness.stats.pvalues import LEAST_EXPECTED, fit, least_of
from rngharness.stats.words import how_often
from rngharness.suites.objects.base import ObjectTest
from rngharness.suites.sampler_toolkit.column_tuples import JointCounts, choose_tuples, sampled
from rngharness.suites.sampler_toolkit.object_words import WRONG_JOINT, sentence

_MOST_TABLES = 120
# For pairs and triples: the numbers of classes on each axis, as powers of two.
_BITS = {2: (2, 3, 4), 3: (2, 3)}


@register_test
class JointTables(ObjectTest):
    """Dependence of any form in pairs and triples of the exact map's numbers.

    Pearson's chi-square on the worst table, with a Bonferroni correction. A table must differ from
    the product of its own margins too, so a wrong margin is not taken for dependence.

    References
    ----------
    Pearson, K. (1904). On the theory of contingency and its relation to association and normal
        correlation. Drapers' Company Research Memoirs, Biometric Series 1.
    """

    name = "joint_tables"

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        self._independent = self.columns.having("independent")
        self._tallies = [
            JointCounts(choose_tuples(self._independent, size, _MOST_TABLES), max(bits))
            for size, bits in _BITS.items()
            if len(self._independent) >= size
        ]
        self._worst: dict[str, tuple[list[int], Dependence]] = {}

    def take(self, block: ObjectDraws) -> None:
        for tally in self._tallies:
            tally.add(block.ranks)

    def measure(self) -> Measurements:
        for tally in self._tallies:
            for bits in _BITS[tally.tuples.shape[1]]:
                yield self._judge(f"{tally.label}, {1 << bits} classes", tally, bits)

    def _judge(self, label: str, tally: JointCounts, bits: int) -> Measurement | Skip:
        cells = 1 << bits * tally.tuples.shape[1]
        expected = self.n / cells
        if expected < 3 * LEAST_EXPECTED:
            return Skip(label, f"needs {3 * LEAST_EXPECTED * cells:,} draws")
        tables = tally.tables(bits)
        excess = flat(tables) - expected
        allowed = 2 * self.n * self.bands.rank_errors[tally.tuples].sum(axis=1, keepdims=True)
        excess -= np.clip(excess, -allowed, allowed)
        worst = int(np.square(excess).sum(axis=1).argmax())
        found = dependence(tables[worst], 1 << bits)
        if found is None:
            return Skip(label, "needs more varied draws")
        p_far = max(fit(expected + excess[worst]).p_far, found.fit.p_far)
        columns = tally.tuples[worst].tolist()
        self._worst[label] = columns, found
        facts = {"df": found.fit.df, "of": self.columns.names(columns)}
        # The p-value is doubled to allow for discreteness.
        p_value = least_of(2 * p_far, len(tables))
        return Measurement(label, found.fit.statistic, p_value, self.n, facts)

    def finding(self, measurement: Measurement) -> Finding:
        names, found = measurement.parameters["of"], self._worst[measurement.label][1]
        order = ("first", "second", "third")
        parts = [
            f"the {nth} in {part_named(*share)}"
            for nth, share in zip(order, found.shares, strict=False)
        ]
        text = (
            f"{listed(names)} depend on each other: a draw with {listed(parts)} occurs "
            f"{how_often(found.fit.worst_ratio)}"
        )
        return Finding("dependence", sentence(text), {"quantities": names}, WRONG_JOINT)

    def cautions(self) -> Iterator[str]:
        for tally in self._tallies:
            yield from sampled(self.name, tally.tuples, len(self._independent))

    def exhibits(self) -> Iterator[Exhibit]:
        explained = (self._worst[label][0] for label in self.explained)
        if columns := next((columns for columns in explained if len(columns) == 2), None):
            yield self.pair_plot(columns)
