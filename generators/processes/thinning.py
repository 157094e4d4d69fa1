"""Thinning: keep a candidate of a faster Poisson process with probability rate(t) / bound.

The rate is read at the candidate's own time. Each candidate takes a uniform for its gap, then one
for its test.
"""

import math
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.process import PROCESSES, Process, Runs
from rngharness.contracts.sampler import BrokenBoundError, Proposals
from rngharness.contracts.sampling.drivers import ROUNDING
from rngharness.core.arrays import Floats
from rngharness.core.checks import positive
from rngharness.generators.processes.gaps import WORKING_DAY, check_size, exponential_runs
from rngharness.stats.quadrature import PEAK_MARGIN, find_peak
from rngharness.stats.rates import StepRate, make_rate


@PROCESSES.register
class Thinning(Process):
    """Any rate: thin a process that runs at the greatest rate.

    References
    ----------
    Lewis, P. A. W. and Shedler, G. S. (1979). Simulation of nonhomogeneous Poisson processes by
        thinning. Naval Research Logistics Quarterly 26(3), 403-413.
    """

    name = "poisson_process.thinning"
    example: ClassVar = WORKING_DAY
    _proposed = _accepted = 0

    def __init__(
        self, rate: Any, horizon: float, period: float | None = None, bound: float | None = None
    ) -> None:
        self.rate = make_rate(rate, horizon, period)
        if bound is None:
            margin = 1 if isinstance(self.rate, StepRate) else PEAK_MARGIN
            self.bound = self.rate.greatest * margin
        else:
            self.bound = positive("bound", bound)
            self._rates_under_bound(np.array(find_peak(self.rate.at, self.rate.edges)[:1]))
        candidates = self.bound * self.horizon
        check_size(candidates)
        if self.rate.total:
            self.expected_acceptance = min(self.rate.total / candidates, 1.0)
            self.expected_uniforms = (2 * candidates + 1) / self.rate.total

    def draw(self, n: int) -> Runs:
        (times, counts), _, kept = self._candidates(n)
        kept_by_end = np.searchsorted(np.flatnonzero(kept), np.cumsum(counts))
        return Runs(times[kept], np.diff(kept_by_end, prepend=0).astype(np.int64))

    def propose(self, n: int) -> Proposals | None:
        """The candidates, in time order, of as many whole runs as should hold `n`."""
        if not self.bound:
            return None
        runs = math.ceil(min(n / (self.bound * self.horizon), 64 * n))
        (times, _), heights, kept = self._candidates(runs)
        self._made += int(kept.sum())
        return Proposals(kept, times, heights)

    def _candidates(self, n: int) -> tuple[Runs, Floats, NDArray[np.bool_]]:
        runs, heights = exponential_runs(self, n, self.bound, self.horizon, marked=True)
        heights *= self.bound
        # Strictly below, so that a uniform of 0 keeps nothing where the rate is 0.
        kept = heights < self._rates_under_bound(runs.times)
        self._count_proposals(len(kept), int(np.count_nonzero(kept)))
        return runs, heights, kept

    def _rates_under_bound(self, times: Floats) -> Floats:
        rates = self.rate.at(times)
        if len(rates) and rates.max() > self.bound * ROUNDING:
            t = float(times[rates.argmax()])
            raise BrokenBoundError(
                f"the bound {self.bound:.6g} does not hold: at t = {t:.6g} "
                f"the rate is {rates.max():.6g}",
                t,
            )
        return rates
