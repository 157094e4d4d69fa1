"""The share of candidates that thinning keeps."""

from rngharness.contracts.arrivals import Arrivals
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import acceptance
from rngharness.suites.process.base import ProcessTest


@register_test
class ThinningRate(ProcessTest):
    """The share of candidates kept, against the mean rate over the greatest.

    An exact binomial test of the acceptance probability that the thinning method implies.

    References
    ----------
    Lewis, P. A. W. and Shedler, G. S. (1979). Simulation of nonhomogeneous Poisson processes by
        thinning. Naval Research Logistics Quarterly 26(3), 403-413.
    """

    name = "thinning_rate"
    _candidates = _kept = 0

    def update(self, block: Arrivals) -> None:
        if block.usage is not None:
            self._candidates += block.usage.proposals or 0
            self._kept += block.usage.accepted or 0

    def _rate(self) -> Measurement:
        return acceptance.rate_measured(self._kept, self._candidates, self.stream.acceptance)

    def measure(self) -> Measurements:
        if self._candidates:
            yield self._rate()
        else:
            yield Skip(acceptance.RATE, "the process reports no candidates")

    def explain(self, measurement: Measurement) -> Finding:
        return acceptance.rate_finding(measurement)

    def rules_out(self, threshold: float) -> str | None:
        return acceptance.rate_described(self._rate()) if self._candidates else None
