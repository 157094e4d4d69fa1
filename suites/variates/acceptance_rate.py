"""What a sampler spends, against its theory: proposals, trials, uniforms and its envelope."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.sampler import Proposals, Usage
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import acceptance
from rngharness.stats.distributions.cells import Cells
from rngharness.stats.fits import Window, grouped_fit, running_total
from rngharness.stats.pvalues import Fit
from rngharness.stats.words import chi_square_compared, count_compared, distinctly
from rngharness.suites.variates.base import VariateTest
from rngharness.suites.variates.envelope import ENVELOPE, EnvelopeCheck

_TRIALS, _UNIFORMS = "trials per variate", "uniforms per variate"
# Trials are counted in classes that end here: singly at first, then ever more widely.
_CLASS_ENDS = np.unique(np.round(np.geomspace(1, 1e12, 400)))
_LEAST_BLOCKS = 6
# Rare, costly paths may not have come up yet: this many variates' cost is allowed for them.
_RARE_COST = 128
_COST_ERROR = 1e-3


def trials_measured(fit: Fit) -> Measurement:
    # The rate came from much the same proposals, so a close fit is no surprise.
    return replace(fit, p_close=1.0).measurement(_TRIALS)


@register_test
class AcceptanceRate(VariateTest):
    """The acceptance rate, trials and uniforms per variate, and the envelope, against theory.

    In the rejection method the trials per variate are geometric. The rate gets an exact binomial
    test and a Clopper-Pearson interval.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer.
    Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits illustrated
        in the case of the binomial. Biometrika 26(4), 404-413.
    """

    name = "acceptance_rate"
    depth = 1

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._theory = stream.theory
        self._usages: list[Usage] = []
        self._trials = np.zeros(len(_CLASS_ENDS) + 1, np.int64)
        # Rejections since the last acceptance.
        self._waiting = 0
        self._worst_trials: Window | None = None
        envelope = self._theory.envelope
        self._envelope = envelope and EnvelopeCheck(envelope, self.partition)

    def update(self, block: Draws) -> None:
        if block.usage is not None and block.usage.variates:
            self._usages.append(block.usage)
        if block.proposals is not None:
            self._count_trials(block.proposals)
            if self._envelope:
                self._envelope.update(block.proposals)

    def _count_trials(self, proposals: Proposals) -> None:
        ends = np.append(-self._waiting, np.flatnonzero(proposals.accepted) + 1)
        classes = np.searchsorted(_CLASS_ENDS, np.diff(ends))
        self._trials += np.bincount(classes, minlength=len(self._trials))
        self._waiting = len(proposals.accepted) - int(ends[-1])

    def measure(self) -> Measurements:
        if rate := self._rate():
            yield rate
            yield self._geometric(rate)
        else:
            yield Skip(acceptance.RATE, "the sampler reports no proposals")
        if self._usages and self._usages[0].uniforms:
            yield self._uniforms()
        if self._envelope:
            yield self._envelope.measurement()

    def _rate(self) -> Measurement | None:
        proposals = sum(usage.proposals or 0 for usage in self._usages)
        accepted = sum(usage.accepted or 0 for usage in self._usages)
        if not proposals:
            return None
        return acceptance.rate_measured(accepted, proposals, self._theory.acceptance)

    def _geometric(self, rate: Measurement) -> Measurement | Skip:
        """Judged at every rate that the counts allow, so that a wrong rate is told only once."""
        spread = 4 * (rate.parameters["high"] - rate.parameters["low"])
        rates = np.clip(rate.statistic + np.array([[0], [-spread], [spread]]), 1e-300, 1.0)
        with np.errstate(divide="ignore"):
            inner = -np.expm1(_CLASS_ENDS * np.log1p(-rates))
        bands = np.pad(inner, [(0, 0), (1, 1)], constant_values=(0, 1))
        found = grouped_fit(Cells(*bands), running_total(self._trials), 16)
        if found is None:
            return Skip(_TRIALS, "needs more variates that took several trials")
        result, self._worst_trials = found
        return trials_measured(result)

    def _uniforms(self) -> Measurement:
        """Student's t on the blocks, each weighed by its size."""
        made = np.array([usage.variates for usage in self._usages], np.float64)
        used = np.array([usage.uniforms or 0 for usage in self._usages], np.float64)
        n, theory, mean = int(made.sum()), self._theory.uniforms, used.sum() / made.sum()
        if theory is None or len(made) < _LEAST_BLOCKS:
            return Measurement(_UNIFORMS, mean, 1.0, n, {"expected": theory}, weight=0)
        variance = float((np.square(used - mean * made) / made).sum()) / (len(made) - 1)
        excess = max(0.0, abs(mean - theory) - theory * (_COST_ERROR + _RARE_COST / n))
        t = excess / max(math.sqrt(variance / n), 1e-100)
        p_value = min(1.0, 2 * float(special.stdtr(len(made) - 1, -t)))
        return Measurement(_UNIFORMS, mean, p_value, n, {"expected": theory})

    def explain(self, measurement: Measurement) -> Finding:
        if measurement.label == ENVELOPE and self._envelope:
            return self._envelope.finding()
        if measurement.label == _TRIALS and (window := self._worst_trials):
            ends = np.concatenate([[0], _CLASS_ENDS, [np.inf]])
            first, last = ends[window.start] + 1, ends[window.stop]
            span = {first: "", np.inf: " or more"}.get(last, f" to {last:.0f}")
            what = f"the trials are not geometric: counts of {first:.0f}{span}"
            harm = "Successive proposals are not independent."
            worst = count_compared(what, False, window, "variates")[:-1]
            return Finding("trials", f"{worst}; {chi_square_compared(measurement)}.", harm=harm)
        if measurement.label == _UNIFORMS:
            theory = measurement.parameters["expected"]
            seen = distinctly(measurement.statistic, abs(measurement.statistic - theory))
            text = f"A variate takes {seen} uniforms on average, where theory gives {theory:.6g}."
            return Finding("uniforms", text, harm="The method is not the one that it claims to be.")
        return acceptance.rate_finding(measurement)

    def rules_out(self, threshold: float) -> str | None:
        rate = self._rate()
        return None if rate is None else acceptance.rate_described(rate)

    def exhibits(self) -> Iterator[Exhibit]:
        if self._envelope:
            yield self._envelope.figure()
