"""Is some XOR of nearby bits always the same? It need not show in any one bit position."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding
from rngharness.suites.structure import gf2
from rngharness.suites.structure.layouts import WordLayout
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest

# With this many more rows than columns, even one dependence has a chance of only 2^-64.
_SPARE_ROWS = 64
# Columns, and the MiB after which a matrix of all the bits is tried.
_ALL_BITS = ((128, 0), (512, 0), (2048, 0), (4096, 192), (8192, 6144))
# The same for the lowest byte of each value, where a row of the same width spans more values.
_LOWEST_BYTES = ((256, 0), (1024, 0), (2048, 160))


@register_test
class MatrixRank(SearchTest):
    """The rank over GF(2) of large matrices filled with consecutive bits.

    References
    ----------
    Marsaglia, G. and Tsay, L.-H. (1985). Matrices and the structure of random number sequences.
        Linear Algebra and its Applications 67, 147-156.
    """

    name = "matrix_rank"
    label = "rank deficit"

    def schedule(self) -> Iterable[Round]:
        words, values = WordLayout(self.stream, 64), WordLayout(self.stream)
        for width, after in _ALL_BITS:
            counts = _bytes_for(width) // 8, _bytes_for(64) // 8
            search = partial(_search_all, self.stream.lane_bits, width)
            yield words.round(search, *counts, self.mebibytes(after))
        if self.stream.size > 256 and self.stream.size % 256 == 0:
            for width, after in _LOWEST_BYTES:
                counts = _bytes_for(width), _bytes_for(64)
                yield values.round(partial(_search_lowest, width), *counts, self.mebibytes(after))

    def rules_out(self, threshold: float) -> str | None:
        # A row begins and ends with a whole value, so bits count by the values that they span.
        values = self.reach // self.stream.lane_bits
        if not (self.reaches(threshold, 2.0**-_SPARE_ROWS) and self.stream.is_binary):
            return None
        within = f"{values:,} consecutive values" if values > 1 else "one value"
        return f"No XOR of bits taken from {within} is always the same."


def _bytes_for(width: int) -> int:
    return (width + _SPARE_ROWS + 1) * width // 8


def _search_all(lane_bits: int, width: int, words: Integers) -> SearchResult:
    return _search(words.view(np.uint8), width, lane_bits, "consecutive bits", sets_reach=True)


def _search_lowest(width: int, values: Integers) -> SearchResult:
    return _search(values.astype(np.uint8), width, 8, "the lowest 8 bits of consecutive values")


def _search(
    data: Integers, width: int, bits_each: int, filling: str, *, sets_reach: bool = False
) -> SearchResult:
    while _bytes_for(width) > len(data):
        width -= 64
    rows = data[: _bytes_for(width)].view(np.uint64).reshape(-1, width // 64)
    # Taking one row from the others exposes an XOR that is always 1 as well as always 0.
    rows = rows[1:] ^ rows[0]
    height, found = len(rows), gf2.rank(rows.copy())
    reach = width if sets_reach else 0
    if found == width:
        return SearchResult(reach=reach)
    columns = gf2.sparsest_dependence(rows)
    relation = {"terms": len(columns), "span": columns[-1] // bits_each - columns[0] // bits_each}
    finding = Finding(
        "rank",
        f"A {height:,} x {width:,} matrix of {filling} has rank {found:,} over GF(2), "
        f"so {width - found:,} of the bits in each row follow from the others by XOR.",
        {"rank": found, "rows": height, "columns": width, **relation},
    )
    return SearchResult(gf2.rank_at_most(found, height, width), width - found, finding, reach)
