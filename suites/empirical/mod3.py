"""Linear relations among successive words modulo 3.

3 divides 2^32 - 1 and 2^64 - 1, so a rotation only doubles or keeps a word's residue, and a sum
disturbs it only by its carry: generators made of these two are nearly linear here.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Measurement, Skip, Test, register_test
from rngharness.jit import kernel
from rngharness.pvalues import least_of
from rngharness.results.model import Finding
from rngharness.suites.empirical.fields import Layout
from rngharness.suites.toolkit import harms
from rngharness.suites.toolkit.share import share
from rngharness.suites.toolkit.tables import needs

_LABEL = "most uneven combination"
_SPAN = 9
_CELLS = 3**_SPAN
# From here the skewness of the terms raises the tail by less than the factor of 2 allowed for.
_LEAST_WORDS = 4096


@kernel
def _count_windows(values: Any, table: Any) -> None:
    """Count each window of residues as a number in base 3, the latest word last."""
    residues = np.zeros(_SPAN + len(values), np.uint8)
    for i in range(len(values)):
        residues[_SPAN + i] = np.uint64(values[i]) % np.uint64(3)
    window = 0
    for i in range(len(values)):
        window = 3 * window + (np.int64(residues[_SPAN + i]) - _CELLS * np.int64(residues[i]))
        table[np.uint64(window)] += i >= _SPAN - 1


@register_test
class Mod3(Test[Stream, Block]):
    """A sum of up to nine successive words that favours one residue modulo 3."""

    name = "mod3"
    suite = "empirical"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._layout = Layout.own(stream)
        self._table = np.zeros(_CELLS, np.int64)

    def update(self, block: Block) -> None:
        values = self._layout.view(block.words)
        _count_windows(values[: share(block, 1 << 19, len(values))], self._table)

    def measure(self) -> Iterator[Measurement | Skip]:
        n = int(self._table.sum())
        if n < _LEAST_WORDS:
            yield needs(_LABEL, 1.01 * _LEAST_WORDS * self._layout.width / self.stream.lane_bits)
            return
        # Each term of the transform sums n independent cube roots of 1, for each of a
        # combination's values holds a word that no earlier one did. So its power is exponential.
        power = np.abs(np.fft.rfftn(self._table.reshape((3,) * _SPAN))) ** 2 / n
        power.flat[0] = 0
        oldest_first = np.unravel_index(power.argmax(), power.shape)
        # A combination and its negative are one.
        p = least_of(2 * math.exp(-power.max()), _CELLS // 2)
        coefficients = np.trim_zeros([int(c) for c in reversed(oldest_first)])
        yield Measurement(_LABEL, power.max(), p, n, {"coefficients": coefficients})

    def explain(self, measurement: Measurement) -> Finding:
        latest, *earlier = measurement.parameters["coefficients"]
        terms = "".join(
            f" {'+' if c == latest else '-'} x[n-{lag}]" for lag, c in enumerate(earlier, 1) if c
        )
        text = (
            f"Among {self._layout.noun}, x[n]{terms} favours one remainder on division by 3, "
            "as in generators made of additions and rotations."
        )
        return Finding("mod3", text, measurement.parameters, harms.SUBTLE)
