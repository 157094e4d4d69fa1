"""A ripple of any period in the probabilities of neighbouring integers."""

import math

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.words import figure
from rngharness.suites.variates.base import FINE_BIAS, TOO_NARROW, VariateTest

_LABEL = "strongest period"
_WIDTH = 1 << 20
_LONGEST_PERIOD = 1024
# Fewer draws than this in the window could not fail even if they all were in step.
_LEAST_DRAWS = 64
# A sum's size is tested through its projections in this many directions.
_DIRECTIONS = 16


@register_test
class Ripple(VariateTest):
    """The spectrum of the counts of a million neighbouring integers around the median.

    Scaling a word to a range gives some values one more word than others, in a pattern whose
    period need not be whole, so that no residue shows it.

    The design is our own: the peak of the periodogram, bounded by Hoeffding's inequality. Lemire
    describes the bias.

    References
    ----------
    Hoeffding, W. (1963). Probability inequalities for sums of bounded random variables. Journal of
        the American Statistical Association 58(301), 13-30.
    Lemire, D. (2019). Fast random integer generation in an interval. ACM Transactions on Modeling
        and Computer Simulation 29(1).
    """

    name = "ripple"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._skip_reason = self.why_not_smooth_integers()
        if not self._skip_reason and self.partition.likeliest_integer > 1 / _LONGEST_PERIOD:
            self._skip_reason = TOO_NARROW
        self._centre = float(self.partition.quantile(0.5))
        self._counts = np.zeros(0 if self._skip_reason else _WIDTH)

    def update(self, block: Draws) -> None:
        if not self._skip_reason:
            self.n += len(block.x)
            words, _ = block.whole_numbers(np.abs(block.x - self._centre) < _WIDTH / 2 - 1)
            np.add.at(self._counts, (words % np.uint64(_WIDTH)).astype(np.intp), 1.0)

    def measure(self) -> Measurements:
        seen = int(self._counts.sum())
        if self._skip_reason or seen < _LEAST_DRAWS:
            yield Skip(_LABEL, self._skip_reason or "needs more draws near the median")
            return
        slowest = _WIDTH // _LONGEST_PERIOD
        sizes = np.abs(np.fft.rfft(self._counts)[slowest:])
        frequencies = np.arange(slowest, _WIDTH // 2 + 1) / _WIDTH
        # By summation by parts, probabilities that rise and then fall leave at most half of this.
        smooth = 2 * self.n * self.partition.likeliest_integer / np.sin(np.pi * frequencies)
        peak = int((sizes - smooth).argmax())
        excess = max(0.0, sizes[peak] * math.cos(math.pi / _DIRECTIONS) - smooth[peak])
        # Hoeffding's inequality, with a Bonferroni correction for frequencies and directions.
        p_value = min(1.0, len(sizes) * _DIRECTIONS * math.exp(-(excess**2) / (2 * seen)))
        facts = {"period": float(1 / frequencies[peak])}
        yield Measurement(_LABEL, sizes[peak] / seen, p_value, seen, facts)

    def explain(self, measurement: Measurement) -> Finding:
        period = measurement.parameters["period"]
        swing = min(measurement.statistic * (1 if period == 2 else 2), 1.0)
        text = (
            f"Neighbouring integers are not equally likely: their frequency swings by about "
            f"{figure(100 * swing, 2)}% with a period of {period:.4g}."
        )
        return Finding("ripple", text, measurement.parameters, FINE_BIAS)
