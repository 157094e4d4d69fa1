"""An e-value for a bit's dependence on those before it; see `evidence` for the method.

After a context seen N times, let D be the ones less the zeros that followed. The product over
contexts of exp(t D - t^2 N / 2) is a test supermartingale, each context having its own tilt t.
A normal mixture over t, of variance v, gives exp(v D^2 / (2 + 2 v N)) / sqrt(1 + v N) for each.
That is the serial test's chi-square, but with a bound that is exact at any length.
"""

import math

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.stats.e_values import p_value_of
from rngharness.suites.nist.evidence import Evidence

# The values of v N for a context that is seen as often as expected.
_SPREADS = 2.0 ** np.arange(-14, 10)


class ContextEValue:
    """Tests the bit after each context: in all sequences together, in one, or in each anew."""

    def __init__(self, context: int, length: int) -> None:
        self._context = context
        self._variances = _SPREADS * 2**context / length
        self._sequences = 0
        self._pooled = np.zeros((2**context, 2), np.int64)
        self._each = np.zeros_like(_SPREADS)
        # The most telling sequence's log e-value, and its number.
        self._worst = (-math.inf, 0)

    def add(self, counts: Array) -> None:
        """Take each sequence's counts of the patterns that are a bit longer than the context."""
        for followers in counts.reshape(len(counts), -1, 2):
            visits, squares = _visits_and_squares(followers)
            # Contexts seen equally often share their logarithm.
            contexts = np.bincount(visits)
            seen = np.flatnonzero(contexts)
            summed = np.bincount(visits, squares)
            log_e = log_e_values(self._variances, seen, summed[seen], contexts[seen])
            self._sequences += 1
            self._pooled += followers
            self._each += log_e
            self._worst = max(self._worst, (log_e.max(), self._sequences))

    def evidence(self, index: int) -> Evidence:
        visits, squares = _visits_and_squares(self._pooled)
        pooled = log_e_values(self._variances / self._sequences, visits, squares, 1).max()
        single, each = self._worst[0] - math.log(self._sequences), self._each.max()
        fault = f"a bit can be guessed from the {self._context} before it"
        if 2 * pooled >= max(single, each):
            context = int((squares / np.maximum(visits, 1)).argmax())
            fault += (
                f": {context:0{self._context}b} is followed by a one "
                f"{self._pooled[context, 1]:,} times in {visits[context]:,}"
            )
        else:
            fault += f", best of all in sequence {self._worst[1]:,}"
        return Evidence(p_value_of(max(pooled, single, each) - math.log(3 * len(_SPREADS))), fault)


def _visits_and_squares(followers: Array) -> tuple[Array, Floats]:
    zeros, ones = followers.T
    return zeros + ones, np.square(ones - zeros, dtype=float)


def log_e_values(variances: Floats, visits: Array, squares: Array, contexts: Array | int) -> Floats:
    """For each v, given N and the sum of D^2 for groups of so many contexts."""
    log_e = np.zeros_like(variances)
    # A few rows at a time, since there may be a million contexts.
    step = max(1, 2**16 // len(visits))
    for start in range(0, len(variances), step):
        v = variances[start : start + step, None]
        terms = v * squares / (1 + v * visits) - contexts * np.log1p(v * visits)
        log_e[start : start + step] = terms.sum(axis=1) / 2
    return log_e
