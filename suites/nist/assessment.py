"""The standard's assessment of many sequences (section 4.2), and the tables that show it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from rngharness.core.arrays import Floats
from rngharness.core.results.exhibits import Table
from rngharness.stats.pvalues import least_of

# A sequence passes with a p-value of at least this.
_SIGNIFICANCE = 0.01
# P-values count as uniform where their own p-value is at least this.
_UNIFORM_ABOVE = 0.0001
_BINS = 10


class Assessment:
    """For each statistic of a test: its p-values by tenths, and how many of them pass."""

    def __init__(self, statistics: int, corrected: bool) -> None:
        self._corrected = corrected
        self._tenths = np.zeros((statistics, _BINS), np.int64)
        self._passed = np.zeros(statistics, np.int64)
        self._least = np.ones(statistics)
        # The sequences to which the test applied.
        self.sequences = 0

    def add(self, p_values: Floats) -> None:
        """Take a row of p-values for each sequence."""
        tenths = np.minimum(p_values * _BINS, _BINS - 1).astype(int)
        np.add.at(self._tenths, (np.arange(p_values.shape[1]), tenths), 1)
        self._passed += (p_values >= _SIGNIFICANCE).sum(axis=0)
        self._least = np.minimum(self._least, p_values.min(axis=0))
        self.sequences += len(p_values)

    def acceptable(self) -> tuple[int, int]:
        """Three standard deviations about 99% of the sequences, rounded down as NIST's are."""
        mean = (1 - _SIGNIFICANCE) * self.sequences
        margin = 3 * math.sqrt(mean * _SIGNIFICANCE)
        return int(mean - margin), min(int(mean + margin), self.sequences)

    def uniformity(self, index: int) -> float | None:
        if self.sequences < _BINS:
            return None
        # The reference program rounds the expected count down.
        expected = self.sequences / _BINS if self._corrected else self.sequences // _BINS
        chi_square = ((self._tenths[index] - expected) ** 2).sum() / expected
        return float(special.chdtrc(_BINS - 1, chi_square))

    def p_value(self, index: int) -> float:
        """The p-value of uniformity or, with too few sequences for that, of the worst one."""
        uniformity = self.uniformity(index)
        return least_of(self._least[index], self.sequences) if uniformity is None else uniformity

    def facts(self, index: int) -> dict[str, Any]:
        passed, uniformity = int(self._passed[index]), self.uniformity(index)
        least, most = self.acceptable()
        flagged = {
            "uniformity": uniformity is not None and uniformity < _UNIFORM_ABOVE,
            "proportion": not least <= passed <= most,
        }
        return {
            "sequences": self.sequences,
            "passed": passed,
            "tenths": self._tenths[index].tolist(),
            "uniformity": uniformity,
            "flags": [name for name, raised in flagged.items() if raised],
        }

    def _cells(self, index: int) -> list[Any]:
        facts = self.facts(index)
        uniformity = "----" if facts["uniformity"] is None else f"{facts['uniformity']:.6f}"
        proportion = f"{facts['passed']}/{self.sequences}"
        flags = " ".join(f"*{flag}" for flag in facts["flags"])
        return [*facts["tenths"], uniformity, proportion, "{}-{}".format(*self.acceptable()), flags]

    def table(self, labels: Sequence[str], scope: str) -> Table:
        rows = [[*self._cells(index), label] for index, label in enumerate(labels)]
        tenths = [f"C{tenth + 1}" for tenth in range(_BINS)]
        return Table(
            "NIST SP 800-22: uniformity of p-values and proportion of passing sequences",
            [*tenths, "P-value", "Proportion", "Acceptable", "Flag", "Statistical test"],
            rows,
            f"{scope} C1 to C10 count the p-values by tenths. A row is flagged if the p-value of "
            f"their uniformity is below {_UNIFORM_ABOVE} (the standard wants 55 sequences for "
            f"it), or if the number that reach {_SIGNIFICANCE} is not acceptable. A sound source "
            "often has a flag or two among 188 rows; the verdict does not rest on them.",
        )


def single_table(labels: Sequence[str], p_values: Floats, scope: str) -> Table:
    return Table(
        "NIST SP 800-22: p-values of the sequence",
        ["P-value", "Flag", "Statistical test"],
        [
            [f"{p_value:.6f}", "*" if p_value < _SIGNIFICANCE else "", label]
            for label, p_value in zip(labels, p_values, strict=True)
        ],
        f"{scope} A p-value below {_SIGNIFICANCE} is flagged. A sound source has about two flags "
        "among 188 rows; the verdict does not rest on them.",
    )
