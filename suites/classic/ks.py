"""The Kolmogorov-Smirnov test of uniformity."""

import math

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import Array
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.kolmogorov import detectable_cdf_error, ks_tails
from rngharness.stats.pvalues import either_tail
from rngharness.stats.words import rounded_up
from rngharness.suites.classic.cells import count_cells
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import needs, share_of_time

_LABEL = "largest CDF error"
_KEPT = 1 << 16
_CELL_BITS = 16
# What the maximum of a Brownian bridge loses by being seen at the cells' edges only (Siegmund).
_BETWEEN_EDGES = 0.5826 / math.sqrt(1 << _CELL_BITS)
# Values count as points while their spacing is below this part of the statistic's spread.
_FINE_ENOUGH = 1 / 32


@register_test
class UniformKolmogorovSmirnov(Test[Stream, Block]):
    """The largest gap between the values' distribution function and the uniform one.

    What a pass rules out comes from the Dvoretzky-Kiefer-Wolfowitz inequality.

    References
    ----------
    Massey, F. J. (1951). The Kolmogorov-Smirnov test for goodness of fit. Journal of the American
        Statistical Association 46(253).
    Massart, P. (1990). The tight constant in the Dvoretzky-Kiefer-Wolfowitz inequality. Annals of
        Probability 18(3), 1269-1283.
    """

    name = "ks"
    suite = "classic"
    position = 2

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._n = self._offered = 0
        self._first_blocks: list[Block] = []
        self._cells = np.zeros(1 << _CELL_BITS, np.int64)

    def update(self, block: Block) -> None:
        fractions = block.fractions(light_share(block, 1 << 21))
        count_cells(fractions, 1, _CELL_BITS, self._cells)
        self._n += len(fractions)
        self._offered += len(block)
        if self._n <= _KEPT:
            self._first_blocks.append(block)

    def measure(self) -> Measurements:
        n = self._n
        if n == 0:
            yield needs(_LABEL, 1)
            return
        if n > _KEPT:
            at = np.arange(1, len(self._cells) + 1) / len(self._cells)
            errors = np.cumsum(self._cells) / n - at
            unseen, margin = _BETWEEN_EDGES / math.sqrt(n), 0.0
        else:
            at, margin = self._sorted_points()
            above, below = np.arange(1, n + 1) / n - at, np.arange(n) / n - at
            errors, unseen = np.where(above > -below, above, below), 0.0
        worst = int(np.abs(errors).argmax())
        d = abs(float(errors[worst]))
        p_far, p_close = ks_tails(d + unseen - margin, n)[0], ks_tails(d + unseen + margin, n)[1]
        evidence = either_tail(p_far, p_close)
        facts = {"at": float(at[worst]), "observed": float(at[worst] + errors[worst])}
        yield Measurement(_LABEL, d, ks_tails(d + unseen, n)[0], n, facts, evidence)

    def _sorted_points(self) -> tuple[Array, float]:
        """The values in [0, 1), and how far each may be from the real number that it stands for."""
        step = 1 / self.stream.size
        if step * math.sqrt(self._n) <= _FINE_ENOUGH:
            values = np.concatenate([block.values for block in self._first_blocks])
            return np.sort(values / float(self.stream.size)), step
        fractions = np.concatenate([block.fractions() for block in self._first_blocks])
        return np.sort(fractions / 2.0**32), 2.0**-32

    def explain(self, measurement: Measurement) -> Finding:
        at, observed = measurement.parameters["at"], measurement.parameters["observed"]
        if measurement.p_value > 0.5:
            text = "The values cover their range more evenly than chance allows."
        else:
            text = (
                f"The values are not uniform: the lowest {share_of_time(at, observed)} of the "
                f"range holds {share_of_time(observed, at)} of them."
            )
        return Finding("uneven", text, harm=impact.UNEVEN)

    def rules_out(self, threshold: float) -> str | None:
        # An error may hide within a cell; or a value stands for a step, which is also allowed it.
        step = min(1 / self.stream.size, _FINE_ENOUGH / math.sqrt(self._n))
        hidden = 1 / len(self._cells) if self._n > _KEPT else 2 * max(step, 2.0**-32)
        error = detectable_cdf_error(threshold / 2.3, self._n) + hidden
        # More than this says nothing, and so small a sample may not be judged by this test.
        if error >= 0.5:
            return None
        part = f" in the {self._n:,} values that its test took" if self._n < self._offered else ""
        return f"A CDF error of {rounded_up(error)}{part} would have been found (99% sure)."
