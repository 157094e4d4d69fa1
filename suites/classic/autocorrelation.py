"""Correlation between values up to a thousand places apart."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import Floats
from rngharness.core.results.exhibits import Exhibit, Figure, Series, rounded
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import least_of, normal_two_sided
from rngharness.suites.classic.pictures import PLAIN
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import needs

_LAGS = 1024
_LAGS_LISTED = 8
_LAGS_DRAWN = 64
_TRANSFORM = 8192
# Zeros pad each segment by the longest lag, so that no product wraps around.
_SEGMENT = _TRANSFORM - _LAGS
_LEAST_PAIRS = 20


def correlation_p(z: Any, pairs: Any) -> Any:
    """Two-sided. Products that share a factor have a tail heavier than the normal's.

    Their excess kurtosis is 5.04 / pairs; shrinking z by a little more than that implies keeps
    the tail above the true one at any size.
    """
    return normal_two_sided(z / np.sqrt(1 + z * z / (2 * pairs)))


@register_test
class Autocorrelation(Test[Stream, Block]):
    """Linear correlation at any lag from 1 to 1,024.

    The serial correlation test, at all lags at once by the fast Fourier transform. The longer lags
    share one Bonferroni correction.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "autocorrelation"
    suite = "classic"
    position = 4

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._power = np.zeros(_TRANSFORM // 2 + 1)
        self._pairs = np.zeros(_LAGS + 1, np.int64)

    def update(self, block: Block) -> None:
        count = light_share(block, 1 << 16)
        if count < len(block):
            count = max(_SEGMENT, count - count % _SEGMENT)
        scaled = (block.fractions(count) - (2.0**31 - 0.5)) * (math.sqrt(12) / 2.0**32)
        whole = len(scaled) - len(scaled) % _SEGMENT
        for segments in (scaled[:whole].reshape(-1, _SEGMENT), scaled[None, whole:]):
            if segments.size:
                parts = np.fft.rfft(segments, _TRANSFORM).view(np.float64)
                squares = np.einsum("ij,ij->j", parts, parts)
                self._power += squares[::2] + squares[1::2]
                pairs_each = np.maximum(segments.shape[1] - np.arange(_LAGS + 1), 0)
                self._pairs += len(segments) * pairs_each

    def _correlations(self) -> Floats:
        """From lag 1, for the lags that have enough pairs and span at most half the data."""
        enough = self._pairs[1:] >= max(_LEAST_PAIRS, self._pairs[0] // 2)
        lags = slice(1, int(enough.sum()) + 1)
        return np.fft.irfft(self._power)[lags] / self._pairs[lags]

    def measure(self) -> Measurements:
        r = self._correlations()
        if len(r) == 0:
            yield needs("lag 1", _LEAST_PAIRS + 1)
            return
        pairs = self._pairs[1 : len(r) + 1]
        p = correlation_p(r * np.sqrt(pairs), pairs)
        for i in range(min(len(r), _LAGS_LISTED)):
            yield Measurement(f"lag {i + 1}", r[i], p[i], pairs[i], {"lag": i + 1})
        if len(r) > _LAGS_LISTED:
            i = _LAGS_LISTED + int(p[_LAGS_LISTED:].argmin())
            worst = least_of(p[i], len(r) - _LAGS_LISTED)
            facts = {"lag": i + 1, "longest_lag": len(r)}
            yield Measurement("worst longer lag", r[i], worst, pairs[i], facts, weight=4)

    def explain(self, measurement: Measurement) -> Finding:
        lag, r = measurement.parameters["lag"], measurement.statistic
        which = "Successive values" if lag == 1 else f"Values {lag} places apart"
        text = f"{which} are correlated: r = {r:.2g}."
        return Finding("correlation", text, {"lag": lag, "r": r}, impact.DEPENDENT)

    def exhibits(self) -> Iterator[Exhibit]:
        r = self._correlations()[:_LAGS_DRAWN]
        if len(r) == 0:
            return
        lags = rounded(np.arange(1, len(r) + 1))
        limit = 2 / np.sqrt(self._pairs[1 : len(r) + 1])
        low, high = rounded(-limit, 3), rounded(limit, 3)
        yield Figure(
            "Correlogram",
            "The correlation between values a given distance apart. About 19 points in 20 should "
            "lie within the band, in no pattern.",
            [
                Series(
                    "band", lags, label="two standard errors", role="limit", y_low=low, y_high=high
                ),
                Series("points", lags, rounded(r, 3), "observed"),
            ],
            x_label="lag",
            y_label="correlation",
            shows_fault=bool((2 * np.abs(r) > PLAIN * limit).any()),
        )
