"""E-values for the verdict, which are valid however many sequences there are.

The standard's p-values are approximations, so enough sequences from a perfect source show them
to be uneven. The verdict rests on the counts behind them instead. For a count X with
log E[exp(t X)] <= K(t), the exponential tilt exp(t X - K(t)) is an e-value: under the null
hypothesis its mean is at most 1. Their product over sequences is a test supermartingale, and
averages of e-values are e-values. By Markov's inequality, 1/e is then a valid p-value.

References
----------
Ramdas, A., Grünwald, P., Vovk, V. and Shafer, G. (2023). Game-theoretic statistics and safe
    anytime-valid inference. Statistical Science 38(4), 576-601.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rngharness.core.arrays import Array, Floats
from rngharness.stats.e_values import p_value_of
from rngharness.suites.generator_toolkit.tables import about

# The tilts t, over the standard deviation of one sequence's count: from faults that show
# only in 10^9 sequences to those that are glaring in one.
_TILTS = 2.0 ** np.arange(-12, 6.5, 0.5)


@dataclass(frozen=True)
class Evidence:
    # For a perfect source, P(p_value <= x) <= x.
    p_value: float
    # What is wrong if it is small, as a clause.
    fault: str


class EValue(Protocol):
    def add(self, counts: Array) -> None:
        """Take a row of counts for each sequence."""

    def evidence(self, index: int) -> Evidence:
        """What all the sequences so far say against a test's `index`-th statistic."""


@dataclass(frozen=True)
class Increment:
    """What one trial adds to each of several counts, a row for each."""

    mean: Floats
    variance: Floats
    # The cumulant generating function K(t), or an upper bound, for a row of t to each count.
    cumulant: Callable[[Floats], Floats]


def bernoulli(chances: ArrayLike) -> Increment:
    """Trials that add 1 with the given chance, or else 0."""
    p = np.ravel(chances).astype(float)
    with np.errstate(divide="ignore"):
        log_p, log_q = np.log(p)[:, None], np.log1p(-p)[:, None]
    return Increment(p, p * (1 - p), lambda t: np.logaddexp(log_q, log_p + t))


def tabulated(values: Floats, log_weights: Floats) -> Increment:
    """Trials that add one of `values` to a single count, with chances in proportion to weights."""
    logs = log_weights - special.logsumexp(log_weights)
    mean = np.exp(logs) @ values
    variance = np.exp(logs) @ (values - mean) ** 2

    def cumulant(tilts: Floats) -> Floats:
        return np.array([[special.logsumexp(logs + t * values) for t in tilts[0]]])

    return Increment(np.array([mean]), np.array([variance]), cumulant)


class CountEValue:
    """E-values for counts that are off: in their total, in one sequence, or either way in each.

    `quantities` names the counts; each statistic of the test owns a `group` of them in a row.
    A sequence has about `trials` trials, and its counts may be off by `allowance` with no effect.
    """

    def __init__(
        self,
        increment: Increment,
        quantities: Sequence[str],
        trials: ArrayLike,
        *,
        group: int | None = None,
        allowance: ArrayLike = 0.0,
    ) -> None:
        size = len(quantities)
        self._quantities = quantities
        self._group = group or size
        self._mean = increment.mean
        self._trials = np.broadcast_to(np.asarray(trials, float), size)
        tilts = _TILTS / np.sqrt(np.maximum(increment.variance * self._trials, 1))[:, None]
        self._tilts = np.hstack([tilts, -tilts])
        self._cgf = increment.cumulant(self._tilts)
        self._penalty = np.abs(self._tilts) * np.reshape(allowance, (-1, 1))
        self._sequences = 0
        # Log e-values for each count and tilt, and the observed and expected totals.
        self._pooled = np.zeros_like(self._tilts)
        self._mixed = np.zeros_like(tilts)
        self._totals = np.zeros((size, 2))
        # For each count's most telling sequence: log e-value, its number, observed, expected.
        self._worst = np.zeros((size, 4))

    def add(self, counts: Array, trials: Array | None = None) -> None:
        """Take a row of counts for each sequence, and its trials where their number varies."""
        trials = np.broadcast_to(self._trials if trials is None else trials, counts.shape)
        log_e = counts[..., None] * self._tilts - trials[..., None] * self._cgf - self._penalty
        self._pooled += log_e.sum(axis=0)
        self._mixed += (np.logaddexp(*np.split(log_e, 2, axis=2)) - math.log(2)).sum(axis=0)
        expected = trials * self._mean
        self._totals += np.stack([counts, expected], axis=2).sum(axis=0)

        best = log_e.max(axis=2)
        at = best.argmax(axis=0), np.arange(counts.shape[1])
        worst = np.stack([best[at], self._sequences + at[0] + 1, counts[at], expected[at]], axis=1)
        worse = worst[:, 0] > self._worst[:, 0]
        self._worst[worse] = worst[worse]
        self._sequences += len(counts)

    def evidence(self, index: int) -> Evidence:
        own = slice(index * self._group, (index + 1) * self._group)
        # Each kind's greatest log e-value, with a Bonferroni correction for the choice.
        kinds = np.stack(
            [
                self._worst[own, 0] - math.log(2 * len(_TILTS) * self._sequences),
                self._pooled[own].max(axis=1) - math.log(2 * len(_TILTS)),
                self._mixed[own].max(axis=1) - math.log(len(_TILTS)),
            ]
        )
        count = int(kinds.max(axis=0).argmax())
        p_value = p_value_of(kinds.max() - math.log(kinds.size))
        return Evidence(p_value, self._fault(own.start + count, *kinds[:, count]))

    def _fault(self, count: int, single: float, pooled: float, mixed: float) -> str:
        quantity = self._quantities[count]
        # The two-sided mixture also grows on the other kinds' faults, which are plainer to tell.
        if mixed > 2 * max(single, pooled):
            return f"{quantity} varies too much from one sequence to the next"
        if pooled > single and self._sequences > 1:
            observed, expected = self._totals[count]
            where = f" over {self._sequences:,} sequences"
        else:
            _, number, observed, expected = self._worst[count]
            where = f" in sequence {number:,.0f}" if self._sequences > 1 else ""
        usual = about(expected)
        return f"{quantity} is {observed:,.0f}{where}, where a sound source gives about {usual}"
