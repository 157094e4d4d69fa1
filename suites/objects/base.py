"""What the tests of objects have in common."""

from abc import abstractmethod

from rngharness.contracts.objects import ObjectDraws, ObjectHypothesis
from rngharness.contracts.test import Test
from rngharness.core.results.exhibits import Figure
from rngharness.core.results.model import Finding, Measurement
from rngharness.suites.sampler_toolkit.object_figures import pair_plot


class ObjectTest(Test[ObjectHypothesis, ObjectDraws]):
    suite = "objects"

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        self.columns, self.bands = stream.columns, stream.bands
        # The draws so far that were in the support.
        self.n = 0
        # The labels that have been explained, and so have failed or are in doubt.
        self.explained: list[str] = []

    def update(self, block: ObjectDraws) -> None:
        if block.possible:
            self.n += block.possible
            self.take(block)

    @abstractmethod
    def take(self, block: ObjectDraws) -> None:
        """Tally a block that has some draws in the support."""

    def pair_plot(self, columns: list[int]) -> Figure:
        return pair_plot(self.columns.names(columns), {"": self.stream.opening[:, columns]})

    def explain(self, measurement: Measurement) -> Finding:
        self.explained.append(measurement.label)
        return self.finding(measurement)

    @abstractmethod
    def finding(self, measurement: Measurement) -> Finding: ...
