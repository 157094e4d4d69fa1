"""Does the stream fall into a cycle?"""

import math

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.core.units import counted
from rngharness.stats.pvalues import least_of
from rngharness.suites.classic.cycles import CycleFinder
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.tables import needs

_LABEL = "cycle"
# How many windows may be compared with the one at each position.
_WINDOWS_WATCHED = 4


@register_test
class Period(Test[Stream, Block]):
    """A cycle, with its exact length and the tail that leads into it.

    Brent's cycle detection, adapted to windows of outputs because the state is hidden.

    References
    ----------
    Brent, R. P. (1980). An improved Monte Carlo factorization algorithm. BIT 20(2), 176-184.
    """

    name = "period"
    suite = "classic"
    position = 7
    depth = 9

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._finder = CycleFinder(stream)
        self._ended = False

    def update(self, block: Block) -> None:
        self._finder.update(block)

    def finish(self) -> None:
        self._ended = True

    def measure(self) -> Measurements:
        n, window = self._finder.count, self._finder.window
        if n <= window:
            yield needs(_LABEL, window + 1)
        elif cycle := self._finder.cycle(ended=self._ended):
            facts: dict[str, int | list[int]] = {"period": cycle.period}
            if cycle.tail == cycle.least_tail:
                facts["tail"] = cycle.tail
            else:
                facts["tail_between"] = [cycle.least_tail, cycle.tail]
            yield Measurement(_LABEL, cycle.period, self._chance_of_a_cycle(), n, facts)
        else:
            yield Measurement(_LABEL, 0, 1.0, n)

    def _chance_of_a_cycle(self) -> float:
        """A bound on the probability that a sound stream has repeated a window."""
        n, window = self._finder.count, self._finder.window
        return least_of(float(self.stream.size) ** -window, _WINDOWS_WATCHED * n)

    def rules_out(self, threshold: float) -> str | None:
        if self._chance_of_a_cycle() > threshold or not (least := self._finder.least_lengths()):
            return None
        period, with_tail = least
        text = f"The period is at least {period:,} values (about 2^{math.log2(period):.3g})"
        if with_tail == period:
            return f"{text}, counting any tail that leads into the cycle."
        return (
            f"{text}; if a tail leads into the cycle, the two are at least {with_tail:,} together."
        )

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        period = facts["period"]
        stuck = "is stuck at one value (period 1)"
        what = stuck if period == 1 else f"repeats with period {period:,}"
        if "tail" not in facts:
            when = "after a tail of between {:,} and {:,} values".format(*facts["tail_between"])
        elif facts["tail"]:
            when = f"after a tail of {counted(facts['tail'], 'value')}"
        else:
            when = "from its start"
        return Finding("cycle", f"The stream {what}, {when}.", facts, impact.REPEATING)
