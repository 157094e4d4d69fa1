"""Arrivals that cannot be."""

import numpy as np

from rngharness.contracts.arrivals import Arrivals, ProcessHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.suites.process.base import NOT_POISSON, ProcessTest

_OUTSIDE, _IDLE, _ORDER, _COUNT = "within the run", "where the rate is zero", "order", "fixed count"


@register_test
class ArrivalTimes(ProcessTest):
    """Times that are NaN, outside the run, out of order, or where the rate is zero.

    A direct check of the definition: a set with no mean measure holds no arrival.

    References
    ----------
    Kingman, J. F. C. (1993). Poisson Processes. Oxford University Press.
    """

    name = "arrival_times"
    depth = 2

    def __init__(self, stream: ProcessHypothesis) -> None:
        super().__init__(stream)
        self._found = dict.fromkeys((_OUTSIDE, _IDLE, _ORDER), 0)
        if stream.count is not None:
            self._found[_COUNT] = 0
        self._examples: dict[str, float] = {}
        self._arrivals = self._runs = 0

    def update(self, block: Arrivals) -> None:
        self._arrivals += len(block.times)
        self._runs += len(block.counts)
        with np.errstate(invalid="ignore"):
            backwards = (np.diff(block.times) < 0) & (np.diff(block.runs) == 0)
        wrong = {
            _OUTSIDE: block.times[block.outside],
            _IDLE: block.times[block.idle],
            _ORDER: block.times[1:][backwards],
            _COUNT: block.counts[block.counts != self.stream.count],
        }
        for label in self._found:
            self._found[label] += len(wrong[label])
            if len(wrong[label]):
                self._examples.setdefault(label, float(wrong[label][0]))

    def measure(self) -> Measurements:
        for label, count in self._found.items():
            yield Measurement(label, count, float(count == 0), self._arrivals, randomised=False)

    def explain(self, measurement: Measurement) -> Finding:
        count, example = int(measurement.statistic), self._examples[measurement.label]
        some = f"{count:,} of {self._arrivals:,} arrivals {'is' if count == 1 else 'are'}"
        text = {
            _OUTSIDE: f"{some} not between 0 and the horizon, {self.stream.rate.horizon:g}",
            _IDLE: f"{some} at a time when the rate is zero",
            _ORDER: f"{some} earlier than the one before",
        }.get(measurement.label)
        if text is None:
            text = f"{count:,} of {self._runs:,} runs do not have {self.stream.count:,} arrivals"
            return Finding("count", f"{text}: one has {example:,.0f}.", harm=NOT_POISSON)
        facts = {"count": count, "time": example}
        return Finding("impossible", f"{text}, such as t = {example:.7g}.", facts, NOT_POISSON)
