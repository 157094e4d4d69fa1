"""Sums of the leading bits of many pairs and triples, within a draw and between draws."""

from collections.abc import Iterator, Sequence

import numpy as np

from rngharness.contracts.objects import ObjectDraws, ObjectHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.objects.base import flat
from rngharness.stats.objects.ranks import WORD
from rngharness.stats.pvalues import binomial_tails, least_of
from rngharness.suites.objects.base import ObjectTest
from rngharness.suites.sampler_toolkit import column_tuples, object_words
from rngharness.suites.sampler_toolkit.column_tuples import OddCounts


class _ParityTest(ObjectTest):
    """Each rank is uniform, so a sum of bits of independent ones is odd exactly half the time."""

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        self.independent = self.columns.having("independent")
        self.tallies: dict[str, OddCounts] = {}
        self.worst: dict[str, int] = {}

    def take(self, block: ObjectDraws) -> None:
        for tally in self.tallies.values():
            tally.add(block.planes)

    def measure(self) -> Measurements:
        for label, tally in self.tallies.items():
            if not tally.n:
                yield Skip(label, f"needs {2 * WORD} draws")
                continue
            # A count must also differ from what its own margins give, or they are the fault.
            leanings = 1 - 2 * tally.ones / tally.n
            product = np.ones((len(tally.tuples), 1))
            for column in tally.tuples.T:
                product = flat(product[:, :, None] * leanings[column][:, None, :])
            errors = self.bands.rank_errors[tally.tuples % self.columns.count]
            allowed = 2 * errors.sum(axis=1, keepdims=True)
            least = (1 - product.clip(0)) / 2 - allowed
            most = (1 - product.clip(None, 0)) / 2 + allowed
            shares = tally.counts / tally.n
            nearest = np.clip(shares, least, most)
            worst = self.worst[label] = int(np.abs(shares - nearest).argmax())
            tails = binomial_tails(tally.counts.flat[worst], tally.n, nearest.flat[worst])
            p_value = least_of(2 * min(tails), shares.size)
            facts = {"of": self.columns.names(tally.place(worst)[0])}
            yield Measurement(label, 1 - shares.flat[worst], p_value, tally.n, facts)

    def event(self, measurement: Measurement, names: Sequence[str]) -> str:
        bits = self.tallies[measurement.label].place(self.worst[measurement.label])[1]
        seen = object_words.percentages(measurement.statistic, 0.5)[0]
        return f"{object_words.even_sum_named(names, bits)} {seen} of the time, where 50% is right"


@register_test
class JointBits(_ParityTest):
    """Every pair, and up to 200,000 triples, of the exact map's numbers: one bad among many.

    A binary expansion test on two bits of each rank, with exact binomial p-values and a Bonferroni
    correction. For a pair's leading bits it is Blomqvist's quadrant test.

    References
    ----------
    Zhang, K. (2019). BET on independence. Journal of the American Statistical Association
        114(528), 1620-1637.
    """

    name = "joint_bits"

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        for size, most in column_tuples.MOST_TUPLES.items():
            if len(tuples := column_tuples.choose_tuples(self.independent, size, most)):
                tally = OddCounts(tuples)
                self.tallies[tally.label] = tally

    def finding(self, measurement: Measurement) -> Finding:
        names = measurement.parameters["of"]
        text = object_words.sentence(self.event(measurement, names))
        return Finding("dependence", text, {"quantities": names}, object_words.WRONG_JOINT)

    def cautions(self) -> Iterator[str]:
        for label, tally in self.tallies.items():
            yield from column_tuples.sampled(self.name, tally.tuples, len(self.independent))
            if tally.n < tally.offered:
                yield f"{self.name} saw {tally.n:,} of the draws for its {label}."

    def exhibits(self) -> Iterator[Exhibit]:
        if "pairs" in self.explained:
            yield self.pair_plot(self.tallies["pairs"].place(self.worst["pairs"])[0])


@register_test
class SuccessiveDraws(_ParityTest):
    """Whether a draw depends on those 1, 2 or 4 before it, or on its place in a batch.

    The test of `joint_bits`, on one number from each of two draws.

    References
    ----------
    Zhang, K. (2019). BET on independence. Journal of the American Statistical Association
        114(528), 1620-1637.
    """

    name = "successive_draws"

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        if self.columns.count:
            tallies = column_tuples.lagged_tallies(self.columns.count, self.independent)
            self.tallies = {tally.label: tally for tally in tallies}

    def finding(self, measurement: Measurement) -> Finding:
        earlier, later = names = measurement.parameters["of"]
        event = self.event(measurement, [f"{earlier} in one", f"{later} in the next"])
        text = f"Draws {measurement.label} depend on each other: {event}."
        return Finding("dependence", text, {"quantities": names}, object_words.SUCCESSIVE)
