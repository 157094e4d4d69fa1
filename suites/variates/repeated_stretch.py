"""A stretch of draws that comes twice, as when workers share a seed."""

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.suites.sampler_toolkit.stretches import StretchFinder
from rngharness.suites.variates.base import VariateTest


@register_test
class RepeatedStretch(VariateTest):
    """The same run of consecutive draws twice, at any distance, for discrete distributions too.

    The design is our own, on Rabin-Karp fingerprints and content-defined chunking.

    References
    ----------
    Karp, R. M. and Rabin, M. O. (1987). Efficient randomized pattern-matching algorithms. IBM
        Journal of Research and Development 31(2), 249-260.
    Muthitacharoen, A., Chen, B. and Mazières, D. (2001). A low-bandwidth network file system.
        Proceedings of the 18th ACM Symposium on Operating Systems Principles, 174-187.
    """

    name = "repeated_stretch"
    depth = 2

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        each = np.arange(len(self.cells))
        self._finder = StretchFinder(float(self.cells.between(each, each + 1)[1].max()))
        self._counts = np.zeros(len(each), np.int64)

    def update(self, block: Draws) -> None:
        self._counts += block.counts
        self._finder.update(block.bits, block.start)

    def measure(self) -> Measurements:
        yield self._finder.measure(int(self._counts.max()))

    def explain(self, measurement: Measurement) -> Finding:
        return self._finder.finding()
