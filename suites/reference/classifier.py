"""Scores that earlier draws fitted to tell the sampler from the reference."""

import math

import numpy as np
from scipy import special

from rngharness.contracts.reference import CodedDraws, ReferenceHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.results.model import Finding, Measurements, Skip
from rngharness.core.units import listed
from rngharness.stats.reference.fisher import Difference
from rngharness.suites.reference.base import NO_STAGE, ReferenceTest, told

_MOST_CROSSED = 32
_LEVELS = np.array([1 / 32, 1 / 8, 1 / 2, 7 / 8, 31 / 32])
# The normal scores of eight classes of equal probability, for each rank.
_SCORES = np.repeat(special.ndtri((np.arange(8) + 0.5) / 8), 32).astype(np.float32)
# A column that rounding blurs more than this is left out.
_MOST_DOUBT = 0.003
_LABELS = ("means and spreads", "correlations")


@register_test
class ReferenceClassifier(ReferenceTest):
    """Small differences in many numbers at once: a classifier two-sample test.

    A linear and a quadratic discriminant are fitted to the draws so far. Fisher's exact test then
    compares how often later draws of each side score high.

    References
    ----------
    Lopez-Paz, D. and Oquab, M. (2017). Revisiting classifier two-sample tests. International
        Conference on Learning Representations.
    """

    name = "reference_classifier"

    def __init__(self, stream: ReferenceHypothesis) -> None:
        super().__init__(stream)
        self._crossed = stream.joint[-1][:_MOST_CROSSED]
        self._wanted = len(stream.joint[0]) > 1
        self._sums = np.zeros((2, 2, self.columns.count))
        self._products = np.zeros((2, len(self._crossed), len(self._crossed)))
        # The reference's latest scores, which set the thresholds; and the model, once fitted.
        self._latest: Array = np.empty(0)
        self._model: tuple[Array, Array] | None = None
        self._thresholds: Array = np.empty(0)
        self._slack = 0.0
        self._high = np.zeros((2, len(_LABELS), len(_LEVELS)), np.int64)
        self._fresh = [0, 0]

    def choose(self) -> None:
        if not self._wanted:
            return
        sizes = np.array(self.sizes)[:, None]
        doubts = (self.doubtful / sizes).sum(axis=0)
        clear = doubts < _MOST_DOUBT
        self._slack = 3 * math.sqrt(np.square(doubts[clear]).sum())
        means, products = self._sums / sizes[..., None], self._products / sizes[..., None]
        crossing = np.triu(products[0] - products[1], 1) * np.outer(*[clear[self._crossed]] * 2)
        self._model = (
            ((means[0] - means[1]) * clear).astype(np.float32),
            crossing.astype(np.float32),
        )
        self._thresholds = np.quantile(self._scored(self._latest), _LEVELS, axis=1).T
        self._high[:], self._fresh = 0, [0, 0]

    def take(self, side: int, draws: CodedDraws) -> None:
        if not self._wanted:
            return
        z = _SCORES[draws.ranks]
        self._sums[side] += z.sum(axis=1), np.einsum("ij,ij->i", z, z)
        self._products[side] += z[self._crossed] @ z[self._crossed].T
        if side == 1:
            self._latest = z
        if self._model is not None:
            self._high[side] += (self._scored(z)[:, None] > self._thresholds[..., None]).sum(axis=2)
            self._fresh[side] += len(draws)

    def _scored(self, z: Array) -> Array:
        assert self._model is not None
        (linear, squared), crossing = self._model
        crossed = z[self._crossed]
        scores = linear @ z + squared @ np.square(z), ((crossing @ crossed) * crossed).sum(axis=0)
        return np.stack(scores)

    def measure(self) -> Measurements:
        for index, label in enumerate(_LABELS if self._wanted else ()):
            if self._model is None:
                yield Skip(label, NO_STAGE)
                continue
            sides = zip(self._high[:, index], self._fresh, strict=True)
            tallies = [self.tally(high, math.ceil(self._slack * n), n) for high, n in sides]
            yield self.judged(label, tallies)

    def finding(self, label: str, found: Difference) -> Finding:
        assert self._model is not None
        linear, crossing = self._model
        if label == _LABELS[0]:
            columns = [int(np.abs(linear).max(axis=0).argmax())]
        else:
            pair = np.unravel_index(np.abs(crossing).argmax(), crossing.shape)
            columns = self._crossed[list(pair)].tolist()
        event = f"a score of the {label}, fitted to earlier draws, is high"
        more = f"; it leans most on {listed(self.columns.names(columns))}"
        return told("classifier", event, found, more)
