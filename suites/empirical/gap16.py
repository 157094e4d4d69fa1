"""How far back each 16-bit value was last seen."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import LEAST_EXPECTED, fit, least_of, merge_sparse, poisson_two_sided
from rngharness.suites.empirical.fields import WordTest
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share, share
from rngharness.suites.generator_toolkit.tables import how_often, worst_span

_VALUES = 1 << 16
# Gaps are binned as a float32 rounds them down: sixteen bins to an octave, up to 2^20.
_FRACTION_BITS = 4
_OCTAVES = 20
_BINS = _OCTAVES << _FRACTION_BITS
_EXPONENTS, _SIXTEENTHS = np.divmod(np.arange(_BINS + 1), 1 << _FRACTION_BITS)
_LEAST_GAP = np.ceil(np.ldexp(1 + _SIXTEENTHS / 16, _EXPONENTS))
# Positions are kept modulo 2^32, and a value never seen counts as seen this long before the start.
_NEVER = 1 << 30


@kernel
def _count_gaps(pieces: Any, first: int, stride: int, seen: int, last: Any, table: Any) -> int:
    count = (len(pieces) - first + stride - 1) // stride
    for i in range(count):
        piece, now = pieces[np.uint64(first + i * stride)], np.uint32(seen + i)
        gap = min(np.uint32(now - last[piece]), np.uint32(1 << _OCTAVES))
        last[piece] = now
        rank = np.float32(np.int32(max(gap, np.uint32(1)))).view(np.uint32) >> (23 - _FRACTION_BITS)
        table[np.uint64(rank - (127 << _FRACTION_BITS))] += 1
    return count


def gap_chances(n: int) -> Floats:
    """Each bin's expected part of `n` values. The last holds long gaps and first sightings."""
    # A gap g has chance p q^(g-1) at each of n - g places; `beyond` sums that from g on.
    g = np.minimum(_LEAST_GAP, n)
    log_q = np.log1p(-1 / _VALUES)
    beyond = np.exp((g - 1) * log_q) * (n - g + (_VALUES - 1) * np.expm1((n - g) * log_q))
    chances = np.maximum(-np.diff(beyond), 0) / n
    return np.append(chances, 1 - chances.sum())


@dataclass
class _Track:
    name: str
    first: int
    stride: int
    seen: int = 0
    last: NDArray[np.uint32] = field(
        default_factory=lambda: np.full(_VALUES, (1 << 32) - _NEVER, np.uint32)
    )
    table: Ints = field(default_factory=lambda: np.zeros(_BINS + 1, np.int64))


@register_test
class Gap16(WordTest):
    """16-bit values that come back too soon, too late or at favoured distances.

    The gap test for all 65,536 values at once, as in SmokeRand, which credits gjrand.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    Voskov, A. L. SmokeRand, test `gap16_count0`. https://github.com/alvoskov/SmokeRand
    """

    name = "gap16"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        packing = self.packing
        stride = packing.width // 16
        self._tracks = [
            _Track("all 16-bit pieces", 0, 1),
            _Track(f"the top 16 bits of {packing.noun}", stride - 1, stride),
        ]
        lowest = -(-packing.lowest // 16)
        if lowest < stride - 1:
            self._tracks.append(_Track(f"low 16 bits of {packing.noun}", lowest, stride))

    def update(self, block: Block) -> None:
        for track in self._tracks:
            if track.stride == 1:
                words = share(block, 1 << 16, len(block.words))
            else:
                words = light_share(block, 1 << 19, len(block.words))
            pieces = block.words[:words].view(np.uint16)
            arguments = track.first, track.stride, track.seen, track.last, track.table
            track.seen += _count_gaps(pieces, *arguments)

    def measure(self) -> Measurements:
        for track in self._tracks:
            n = track.seen
            if n * n < 8 * LEAST_EXPECTED * _VALUES:
                yield self.needs_bits(track.name, 2300 * track.stride * 16)
                continue
            chances = gap_chances(n)
            counts, merged, starts = merge_sparse(track.table, chances)
            result = fit(counts, merged)
            bins = np.append(starts, _BINS + 1)[result.worst_cell : result.worst_cell + 2]
            facts = _facts(track, int(bins[0]), int(bins[1]), result.worst_ratio)
            # One-sided: gaps compete for places, so the counts vary less than multinomial ones.
            yield Measurement(track.name, result.statistic, result.p_far, n, facts)

            possible = np.flatnonzero(chances[:-1] * n > 1e-3)
            p_values = poisson_two_sided(track.table[possible], chances[possible] * n)
            worst = int(possible[p_values.argmin()])
            facts = _facts(track, worst, worst + 1, track.table[worst] / (chances[worst] * n))
            p = least_of(p_values.min(), len(possible))
            yield Measurement(f"{track.name}, worst distance", track.table[worst], p, n, facts)

    def explain(self, measurement: Measurement) -> Finding:
        facts = measurement.parameters
        span, how = worst_span(measurement), how_often(facts["worst_ratio"])
        text = f"Among {facts['of']}, equal ones {span} places apart {how}."
        return Finding("dependent", text, harm=impact.SUBTLE)


def _facts(track: _Track, first_bin: int, end_bin: int, ratio: float) -> dict[str, Any]:
    return {
        "of": track.name,
        "worst_from": int(_LEAST_GAP[first_bin]),
        "worst_to": int(_LEAST_GAP[end_bin]) - 1 if end_bin <= _BINS else None,
        "worst_ratio": float(ratio),
    }
