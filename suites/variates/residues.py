"""Residues and bits of integers: biases too fine for any cell to see."""

from dataclasses import replace
from typing import Any

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.cell_names import cells_named
from rngharness.stats.distributions.cells import Cells
from rngharness.stats.fits import Window, running_total, worst_window
from rngharness.stats.words import count_compared
from rngharness.suites.variates.base import FINE_BIAS, VariateTest

# Each modulus tested divides one of these two.
_FIRST, _SECOND = 5040, 2431
_MODULI = (2, 3, 4, 5, 7, 8, 9, 10, 11, 13, 16, 17)
# A bias may change its sign across the range, so each of these parts is tested too.
_PARTS = 8
_BYTE_BITS = (np.arange(256)[:, None] >> np.arange(8)) & 1


@register_test
class Residues(VariateTest):
    """For a wide distribution on the integers: residues by small moduli, and each low bit.

    Where probabilities rise and then fall, no two residue classes differ by more than the
    greatest of them. Twice that is allowed, and no sum over the distribution is needed.

    The design is our own. Each class gets the exact binomial test that underlies the
    Clopper-Pearson interval, with a Bonferroni correction.

    References
    ----------
    Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits illustrated
        in the case of the binomial. Biometrika 26(4), 404-413.
    """

    name = "residues"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._skip_reason = self.why_not_smooth_integers()
        self._first = np.zeros((_PARTS, _FIRST), np.int64)
        self._second = np.zeros((_PARTS, _SECOND), np.int64)
        self._bytes = np.zeros((8, 256), np.int64)
        self._sentences: dict[str, str] = {}

    def update(self, block: Draws) -> None:
        if not self._skip_reason:
            words, ranks = block.whole_numbers()
            signed = block.values.dtype != np.uint64
            _tally(words, signed, ranks, self._first, self._second, self._bytes)

    def measure(self) -> Measurements:
        n = int(self._bytes[0].sum())
        if self._skip_reason or not n:
            yield Skip("residues", self._skip_reason or "needs whole numbers")
            return
        likeliest = self.partition.likeliest_integer
        for modulus in _MODULI:
            if modulus * likeliest < 0.1:
                yield self._residues(modulus, n, likeliest)
        if (bits := int(np.log2(0.05 / likeliest))) > 0:
            yield self._bits(bits, n, likeliest)

    def _residues(self, modulus: int, n: int, likeliest: float) -> Measurement:
        source = self._first if _FIRST % modulus == 0 else self._second
        table = source.reshape(_PARTS, -1, modulus).sum(axis=1)
        starts = np.searchsorted(self.partition.ranks, np.arange(_PARTS + 1) * (256 // _PARTS))
        regions = [(table.sum(axis=0), 0, starts[-1])]
        regions += [(table[k], *starts[k : k + 2]) for k in range(_PARTS) if table[k].any()]
        found = []
        for counts, start, stop in regions:
            least = float(self.cells.between(start, stop)[0])
            cells = Cells.within(np.linspace(0, 1, modulus + 1), likeliest / max(least, likeliest))
            each = np.arange(modulus)
            found.append((worst_window(cells, running_total(counts), each, each + 1), start, stop))
        window, start, stop = min(found, key=lambda item: item[0].p_value)
        what = f"values that are {window.start} modulo {modulus}"
        if modulus == 2:
            what = f"{'odd' if window.start else 'even'} values"
        if stop - start < len(self.cells):
            what = f"among {cells_named(self.partition, start, stop)[0]}, {what}"
        return self._measurement(f"modulo {modulus}", what, window, _PARTS + 1, n)

    def _bits(self, bits: int, n: int, likeliest: float) -> Measurement:
        ones = (self._bytes @ _BYTE_BITS).ravel()
        windows = []
        for bit in range(min(bits, 64)):
            cells = Cells.within(np.array([0, 0.5, 1]), 2.0 ** (bit + 1) * likeliest)
            windows.append(Window.of(cells, np.array([0, ones[bit], n]), 0, 1))
        bit = min(range(len(windows)), key=lambda bit: windows[bit].p_value)
        what = f"values with bit {bit} set"
        measurement = self._measurement("bits", what, windows[bit], len(windows), n)
        return replace(measurement, parameters={"bit": bit})

    def _measurement(
        self, label: str, what: str, window: Window, tries: int, n: int
    ) -> Measurement:
        self._sentences[label] = count_compared(what, False, window)
        ratio = window.count / window.expected
        return Measurement(label, ratio, min(1.0, tries * window.p_value), n)

    def explain(self, measurement: Measurement) -> Finding:
        kind = "bit" if measurement.label == "bits" else "residue"
        return Finding(kind, self._sentences[measurement.label], measurement.parameters, FINE_BIAS)


@kernel
def _tally(words: Any, signed: bool, ranks: Any, first: Any, second: Any, octets: Any) -> None:
    for i in range(len(words)):
        word, part = words[i], ranks[i] // (256 // _PARTS)
        if signed:
            residue = np.int64(word) % (_FIRST * _SECOND)
        else:
            residue = np.int64(word % np.uint64(_FIRST * _SECOND))
        first[part, residue % _FIRST] += 1
        second[part, residue % _SECOND] += 1
        for byte in range(8):
            octets[byte, (word >> np.uint64(8 * byte)) & np.uint64(255)] += 1
