"""Is a sum of three values biased, as when a lagged generator is only partly hidden?"""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding
from rngharness.stats.pvalues import least_of
from rngharness.suites.structure.layouts import WordLayout
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest
from rngharness.suites.structure.triple_sums import FORMS, HIGH_XOR, LOW_XOR, triple_powers

# The longest lag, the number of sums, and the MiB after which they are tried.
_STATED = ((64, 1 << 12, 0), (64, 1 << 17, 24), (256, 1 << 14, 96), (640, 1 << 13, 2048))
_OTHER = ((64, 1 << 14, 48), (192, 1 << 14, 3072))
_LEAST_SUMS = 1024
# A fault of single values raises every sum's power. A rule must stand this far above the typical.
_STANDS_OUT = 16


@register_test
class LagBias(SearchTest):
    """Three values whose sum, difference or XOR is biased in its highest or lowest bits.

    Our own design: a search of the third-order correlations at every pair of lags. It finds a
    lagged rule that is masked by a weak generator, or that holds for only some of the values.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.2.2. Addison-Wesley.
    """

    name = "lag_bias"
    label = "biased three-point sum"

    def schedule(self) -> Iterable[Round]:
        stated, *others = WordLayout.plain(self.stream) + WordLayout.in_narrow_words(self.stream)
        for layouts, shapes in (([stated], _STATED), (others, _OTHER)):
            cases = [(layout, shift) for layout in layouts for shift in _shifts(layout)]
            for index, (layout, shift) in enumerate(cases):
                for longest, sums, after in shapes:
                    search = partial(_search, layout, shift, longest)
                    position = self.mebibytes(after + after * index // len(cases))
                    yield layout.round(search, longest + sums, longest + _LEAST_SUMS, position)


def _shifts(layout: WordLayout) -> list[int]:
    """The places of the highest and lowest two bits, where they are fair enough."""
    if layout.is_binary:
        return sorted({layout.bits - 2, 0}, reverse=True) if layout.bits > 1 else []
    # A digit's bias is at most 4 / size, and that of a sum is its cube.
    return [layout.bits - 2] if layout.size >= 1 << 12 else []


def _search(layout: WordLayout, shift: int, longest: int, data: Integers) -> SearchResult:
    is_leading = shift == layout.bits - 2
    digits = layout.fractions(data) >> np.uint64(62) if is_leading else data & 3
    powers = triple_powers(digits.astype(np.uint8), longest)
    r, s, form = map(int, np.unravel_index(powers.argmax(), powers.shape))
    best = float(powers[r, s, form])
    typical = float(np.median(powers[1, 2:, form]))
    if best < max(_STANDS_OUT * typical, 1):
        return SearchResult(statistic=best)
    # Each sum holds a value that no earlier one did, so the sums are independent and uniform, and
    # their totals are sums of fair signs. Chernoff's bound then holds for any number of them.
    p_value = least_of(best * math.exp(1 - best), len(FORMS) * math.comb(longest, 2))
    sums = len(data) // 64 * 64 - longest
    low = shift + (form == HIGH_XOR)
    bits = [low] if form in (LOW_XOR, HIGH_XOR) else [low, low + 1]
    correlation = math.sqrt(best / sums * 2 / len(bits))
    return SearchResult(p_value, best, _finding(layout, [r, s], FORMS[form], bits, correlation))


def _finding(
    layout: WordLayout, lags: list[int], signs: tuple[str, str], bits: list[int], correlation: float
) -> Finding:
    formula = "x[n]" + "".join(map(" {} x[n-{}]".format, signs, lags))
    where = f"bit {bits[0]}" if len(bits) == 1 else f"bits {bits[0]} and {bits[1]}"
    scaled = "" if layout.is_binary else f" when scaled to {layout.bits} bits"
    return Finding(
        "lag_bias",
        f"{layout.subject} are related in threes: {formula} is biased in {where}{scaled} "
        f"(a correlation of {correlation:.2g}), as when a lagged generator is only partly hidden.",
        {"lags": lags, "signs": list(signs), "bits": bits, "width": layout.bits}
        | {"correlation": correlation},
        f"This can bias simulations in which one result draws on values {lags[1]:,} apart, "
        "as random walks and cluster algorithms do.",
    )
