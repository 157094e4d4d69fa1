"""Draws that the distribution cannot give."""

from collections.abc import Iterator
from dataclasses import replace

from rngharness.contracts.objects import Impossible, ObjectDraws, ObjectHypothesis
from rngharness.contracts.test import Test, register_test
from rngharness.core.results.model import Finding, Measurement
from rngharness.stats.pvalues import binomial_tails


@register_test
class ObjectSupport(Test[ObjectHypothesis, ObjectDraws]):
    """NaN, repeated or unknown items, wrong sums, and matrices of the wrong kind.

    One such draw is enough to fail, unless the distribution itself overflows; then the count is
    tested by the binomial distribution.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer.
    """

    name = "object_support"
    position = -5
    suite = "objects"
    depth = 4

    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        self._n = 0
        self._found: dict[str, Impossible] = {}

    def update(self, block: ObjectDraws) -> None:
        self._n += len(block)
        for new in block.impossible:
            old = self._found.get(new.label, replace(new, count=0))
            first = old if old.example else new
            self._found[new.label] = replace(first, count=old.count + new.count)

    def measure(self) -> Iterator[Measurement]:
        for label, found in self._found.items():
            p_value = float(binomial_tails(found.count, self._n, min(found.chance, 1.0))[1])
            yield Measurement(label, found.count, p_value, self._n, randomised=False)

    def explain(self, measurement: Measurement) -> Finding:
        found = self._found[measurement.label]
        verb = "is" if found.count == 1 else "are"
        text = f"{found.count:,} of {self._n:,} draws {verb} impossible: {found.example}."
        kind = "nan" if found.holds_nan else "impossible"
        harm = "One such draw can spoil a whole result or crash the code that uses it."
        return Finding(kind, text, {"count": found.count}, harm)
