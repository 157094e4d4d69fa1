"""The mean and the variance of each entry and summary of a draw, against the reference's."""

import numpy as np

from rngharness.contracts.reference import PairedDraws, ReferenceHypothesis
from rngharness.contracts.test import Test, register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.objects.columns import mean_and_variance
from rngharness.stats.objects.scores import worst_scores
from rngharness.suites.reference.base import HARM
from rngharness.suites.sampler_toolkit.object_words import moment_compared, sentence

# The sum's permutation distribution is approximated, which takes this many draws on each side.
_LEAST_DRAWS = 500


@register_test
class ReferenceMoments(Test[ReferenceHypothesis, PairedDraws]):
    """A shift or a change of scale in each entry, principal component and summary of a draw.

    Van der Waerden's test and Klotz's, on the cells of the pooled draws.

    References
    ----------
    Klotz, J. (1962). Nonparametric tests for scale. Annals of Mathematical Statistics 33(2),
        498-512.
    """

    name = "reference_moments"
    position = -2
    suite = "reference"
    depth = 2

    def __init__(self, stream: ReferenceHypothesis) -> None:
        super().__init__(stream)
        count = stream.columns.count
        self._counts = np.zeros((2, count, stream.cuts.edges.shape[1] + 2), np.int64)
        self._sums = np.zeros((2, count, 2))
        self._worst: dict[str, int] = {}

    def update(self, block: PairedDraws) -> None:
        for side, draws in enumerate(block.sides):
            self._counts[side] += draws.counts
            self._sums[side] += draws.sums

    def measure(self) -> Measurements:
        n, m = self._counts[:, 0].sum(axis=1).tolist()
        if self.stream.labels:
            yield Skip("all", "the draws are text")
            return
        if min(n, m) < _LEAST_DRAWS:
            yield Skip("all", f"needs {_LEAST_DRAWS} draws of both")
            return
        (ours, our_doubt), (theirs, their_doubt) = map(self.stream.cuts.between, self._counts)
        doubt = (m * our_doubt + n * their_doubt) / (n + m) + n * self.stream.grain
        # NaN is neither high nor low, and `reference_margins` counts it.
        doubt[self._counts[:, :, -1].any(axis=0)] = n
        pooled = (ours + theirs) / (n + m)
        for group in self.stream.columns.groups:
            at = group.columns
            for found in worst_scores(ours[at], pooled[at], doubt[at], m / (n + m - 1)):
                label = f"{found.moment} of {group.feature.label}"
                column = self._worst[label] = at.start + found.column
                facts = {"of": self.stream.columns.name(column), "reference_n": m}
                yield Measurement(label, found.z, found.p_value, n, facts)

    def explain(self, measurement: Measurement) -> Finding:
        column, name = self._worst[measurement.label], measurement.parameters["of"]
        moment, centre = measurement.label.partition(" ")[0], self.stream.cuts.centres[column]
        n, m = measurement.n, measurement.parameters["reference_n"]
        ours = mean_and_variance(self._sums[0, column], centre, n)
        theirs = mean_and_variance(self._sums[1, column], centre, m)
        # A few far values decide the moments of heavy tails, which then say nothing.
        if not theirs[1] < 25 * self.stream.cuts.spreads[column] ** 2:
            theirs = np.nan, np.nan
        against = "where the reference has {}"
        z, effective_n = measurement.statistic, n * m / (n + m)
        clause, facts = moment_compared(moment, z, ours, theirs, effective_n, against)
        text = sentence(f"{name} {clause}{'' if facts else ', against the reference'}")
        return Finding(moment, text, {"quantity": name, **facts}, HARM)
