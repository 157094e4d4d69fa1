"""The same draw twice, as when a shuffle reaches only some orders or workers share a seed."""

import math

import numpy as np

from rngharness.contracts.objects import ObjectDraws, ObjectHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.pvalues import poisson_tails, poisson_two_sided
from rngharness.stats.words import figure
from rngharness.suites.objects.base import ObjectTest
from rngharness.suites.sampler_toolkit.stretches import StretchFinder

_MOST_KEPT = 1 << 20
# Two different draws share a hash about this often.
_HASH_CHANCE = 2.0**-63
_LABEL = "draws seen before"


@register_test
class RepeatedDraws(ObjectTest):
    """How many of the first million draws equal an earlier one: the collision test.

    Where all outcomes are equally likely, too few fail as well. The Poisson distribution bounds
    both tails.

    References
    ----------
    Knuth, D. E. (1997). The Art of Computer Programming, volume 2, third edition, section 3.3.2.
        Addison-Wesley.
    """

    name = "repeated_draws"

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        self._chance = stream.likeliest + _HASH_CHANCE
        self._kept = np.empty(_MOST_KEPT, np.uint64)
        self._repeats = self._counted = 0
        self._stretches = StretchFinder(min(self._chance, 1.0))

    def take(self, block: ObjectDraws) -> None:
        room = self._kept[self.n - block.possible : self.n]
        room[:] = block.hashes[: len(room)]
        self._stretches.update(block.hashes, block.start)

    def measure(self) -> Measurements:
        yield self._stretches.measure()
        n = min(self.n, _MOST_KEPT)
        if self._chance >= 1 or n < 2:
            yield Skip(_LABEL, "needs two draws that can differ")
            return
        if n > self._counted:
            self._kept[:n].sort()
            self._repeats, self._counted = int((self._kept[1:n] == self._kept[: n - 1]).sum()), n
        mean = n * (n - 1) / 2 * self._chance
        if self.stream.dist.uniform:
            if n * self._chance > 1e-6:
                mean = n + math.expm1(n * math.log1p(-self._chance)) / self._chance
            p_value = float(poisson_two_sided(self._repeats, mean))
        else:
            p_value = float(poisson_tails(self._repeats, mean)[1])
        yield Measurement(_LABEL, self._repeats, p_value, n, {"expected": mean}, randomised=False)

    def finding(self, measurement: Measurement) -> Finding:
        if measurement.label != _LABEL:
            return self._stretches.finding()
        count, n = int(measurement.statistic), measurement.n
        mean = measurement.parameters["expected"]
        due = f"{'' if self.stream.dist.uniform else 'at most '}{figure(mean)} would be expected"
        text = f"{count:,} of {n:,} draws equal an earlier one, where {due}"
        facts = {"count": count, "expected": mean}
        if count < mean:
            return Finding("too_even", f"{text}.", facts, "The draws avoid one another.")
        if count < n / 2:
            text += f": the sampler seems to reach only about {n * n / (2 * count):.2g} outcomes"
        return Finding("repeat", f"{text}.", facts, "Most outcomes may never occur.")
