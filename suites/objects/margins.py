"""The distribution of each number that is computed from a draw, taken alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from rngharness.contracts.objects import ObjectDraws, ObjectHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit, Figure
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.fits import Window, worst_window
from rngharness.stats.kolmogorov import detectable_cdf_error
from rngharness.stats.objects.bands import CELLS
from rngharness.stats.objects.columns import Group, mean_and_variance, tails_and_ranges
from rngharness.stats.objects.scores import worst_scores
from rngharness.stats.words import figure, rounded_up
from rngharness.suites.objects.base import ObjectTest
from rngharness.suites.sampler_toolkit.object_figures import histograms
from rngharness.suites.sampler_toolkit.object_words import (
    WRONG_MARGIN,
    interval_named,
    moment_compared,
    sentence,
)

_WINDOWS = tails_and_ranges(CELLS)


class _MarginTest(ObjectTest):
    # Whether it takes the quantities that people think in, or the others.
    named: ClassVar[bool]

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        self.groups = [one for one in self.columns.groups if _role(one, "named") == self.named]
        self.counts = np.zeros((self.columns.count, CELLS), np.int64)
        self.sums = np.zeros((self.columns.count, 2))
        # For each label, the column that its finding describes, and the window if there is one.
        self.worst: dict[str, int] = {}
        self.windows: dict[str, Window] = {}

    def take(self, block: ObjectDraws) -> None:
        self.counts += block.counts
        self.sums += block.sums

    def judge_ranges(self, group: Group) -> Measurement:
        counts = self.counts[group.columns]
        before = np.pad(counts.cumsum(axis=1), ((0, 0), (1, 0)))
        offsets = (CELLS + 1) * np.arange(len(counts))[:, None]
        starts, stops = ((offsets + ends).ravel() for ends in _WINDOWS)
        window = worst_window(self.bands.of(group.columns), before.ravel(), starts, stops)
        column, start = divmod(window.start, CELLS + 1)
        label = group.feature.label
        self.worst[label] = group.columns.start + column
        self.windows[label] = replace(window, start=start, stop=window.stop % (CELLS + 1))
        return self._measured(label, group, window.count, window.p_value, expected=window.expected)

    def judge_moments(self, group: Group) -> Measurements:
        at = group.columns
        doubt = self.n * self.bands.margins[at, 1:-1]
        for moment, column, z, p_value in worst_scores(self.counts[at], self.bands.mass[at], doubt):
            label = f"{moment} of {group.feature.label}"
            self.worst[label] = at.start + column
            yield self._measured(label, group, z, p_value)

    def _measured(
        self, label: str, group: Group, statistic: float, p_value: float, **facts: float
    ) -> Measurement:
        named = {"of": self.columns.name(self.worst[label]), **facts}
        filled = _role(group, "filled")
        return Measurement(label, statistic, p_value, self.n, named, randomised=filled)

    def finding(self, measurement: Measurement) -> Finding:
        column, window = self.worst[measurement.label], self.windows.get(measurement.label)
        if window is None:
            moment = measurement.label.partition(" ")[0]
            return self._wrong_moment(column, moment, measurement.statistic)
        start, stop, count, expected = window.start, window.stop, window.count, window.expected
        if start == 0 and expected > self.n / 2:
            start, stop, count, expected = stop, CELLS, self.n - count, self.n - expected
        low, high = np.array([-np.inf, *self.bands.edges[column], np.inf])[[start, stop]]
        name = self.columns.name(column)
        text = (
            f"{name} is {interval_named(low, high, self._is_whole(column))} in {count:,} of "
            f"{self.n:,} draws, where {figure(expected)} would be expected"
        )
        facts = {"quantity": name, "count": count, "expected": expected}
        return Finding("frequency", sentence(text), facts, WRONG_MARGIN)

    def _wrong_moment(self, column: int, moment: str, z: float) -> Finding:
        name, bands = self.columns.name(column), self.bands
        seen = mean_and_variance(self.sums[column], bands.centres[column], self.n)
        right = float(bands.means[column]), float(bands.variances[column])
        clause, facts = moment_compared(moment, z, seen, right, self.n, "where {} is right")
        text = sentence(f"{name} {clause}")
        return Finding(moment, text, {"quantity": name, **facts}, WRONG_MARGIN)

    def picture(self, column: int) -> Figure:
        shares = {"draws": self.counts[column] / self.n, "theory": self.bands.mass[column]}
        edges, name = self.bands.edges[column], self.columns.name(column)
        return histograms(name, edges, shares, self._is_whole(column))

    def exhibits(self) -> Iterator[Exhibit]:
        if self.explained:
            yield self.picture(self.worst[self.explained[0]])

    def _is_whole(self, column: int) -> bool:
        return bool(_role(self.columns.group_of(column), "marginal").discrete)


@register_test
class NamedMoments(_MarginTest):
    """The mean and the variance of each entry, radius, determinant and count.

    Sums of winsorised normal scores and of their squares, with Bentkus's bound on their tails.

    References
    ----------
    Neyman, J. (1937). "Smooth test" for goodness of fit. Skandinavisk Aktuarietidskrift 20,
        149-199.
    Bentkus, V. (2004). On Hoeffding's inequalities. Annals of Probability 32(2), 1650-1673.
    """

    name = "named_moments"
    position = -2
    named = True
    depth = 2

    def measure(self) -> Measurements:
        for group in self.groups if self.n else ():
            yield from self.judge_moments(group)


@register_test
class NamedRanges(_MarginTest):
    """The least likely count in any tail or range of each entry, radius, determinant and count.

    The tails give the Berk-Jones statistic on a grid. The p-value is the exact binomial one, with
    a Bonferroni correction.

    References
    ----------
    Berk, R. H. and Jones, D. H. (1979). Goodness-of-fit test statistics that dominate the
        Kolmogorov statistics. Zeitschrift für Wahrscheinlichkeitstheorie und verwandte Gebiete
        47(1), 47-59.
    """

    name = "named_ranges"
    position = -1
    named = True
    depth = 1

    def measure(self) -> Measurements:
        return map(self.judge_ranges, self.groups if self.n else ())

    def rules_out(self, threshold: float) -> str | None:
        if not (self.groups and self.n):
            return None
        group = self.groups[0]
        at = group.columns
        level = threshold / (2 * len(self.groups) * len(group.kept) * len(_WINDOWS[0]))
        # An error inside a cell shows at an edge, less the cell's own probability, unless the
        # cell holds one whole number.
        hiding = self.bands.mass[at].copy()
        if self._is_whole(at.start):
            hiding[:, 1:-1] *= np.diff(self.bands.edges[at]) > 1
        unseen = detectable_cdf_error(level, self.n) + self.bands.margins[at].max() + hiding.max()
        if unseen >= 0.5:
            return None
        name, others = self.columns.name(at.start), len(group.kept) - 1
        which = f"{name}, or of any of the {others:,} others like it," if others else name
        return (
            f"An error of more than {rounded_up(unseen)} in the CDF of {which} "
            "would have been found."
        )

    def exhibits(self) -> Iterator[Exhibit]:
        if self.groups and self.n:
            yield self.picture(self.worst[(self.explained or [self.groups[0].feature.label])[0]])


@register_test
class ExactMap(_MarginTest):
    """The moments, tails and ranges of each of the independent numbers that a draw maps to.

    The map is Rosenblatt's transform or, for a permutation, the Lehmer code. The statistics are
    those of `named_moments` and `named_ranges`.

    References
    ----------
    Rosenblatt, M. (1952). Remarks on a multivariate transformation. Annals of Mathematical
        Statistics 23(3), 470-472.
    """

    name = "exact_map"
    named = False

    def measure(self) -> Measurements:
        for group in self.groups if self.n else ():
            yield self.judge_ranges(group)
            yield from self.judge_moments(group)


def _role(group: Group, name: str) -> Any:
    return getattr(group.feature, name)
