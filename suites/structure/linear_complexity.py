"""Does any one bit of the values follow a linear recurrence over GF(2)?"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers, Ints
from rngharness.core.results.model import Finding
from rngharness.stats import pvalues
from rngharness.suites.structure import gf2
from rngharness.suites.structure.layouts import WordLayout
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest

# A register of degree d shows in 2 d bits; each bit beyond those halves the p-value.
_SPARE_BITS = 128
_LEAST_BITS = 64
# How many leading binary digits are tried where the range is no power of two.
_LEADING_DIGITS = 8
# With this many bits to spare, a recurrence is worth working out in full.
_TELLING_BITS = 16
_LOPSIDED = 0.3
_LOST_DEGREE = 256
# The degree; the MiB after which the lowest and highest bits are tried, and after which all are;
# and how many of those go into one round.
_STAGES = ((20_000, 0, 0, 64), (50_000, 0, 256, 8), (150_000, 2048, 8192, 2))


@dataclass(frozen=True)
class _Columns:
    """Bit positions in some view of the stream, each of which should be a fair coin."""

    round: Callable[..., Round]
    bits: list[int]
    # From a position in the view, to the bit of the user's values and the words for it.
    name: Callable[[int], tuple[int, str]]
    # How many bits the user's values have.
    width: int


@register_test
class LinearBits(SearchTest):
    """Linear recurrences over GF(2) in each bit position, by Berlekamp-Massey.

    The null distribution of the linear complexity is Rueppel's.

    References
    ----------
    Massey, J. L. (1969). Shift-register synthesis and BCH decoding. IEEE Transactions on
        Information Theory 15(1), 122-127.
    Rueppel, R. A. (1986). Analysis and Design of Stream Ciphers. Springer.
    """

    name = "linear_bits"
    label = "least linear complexity"
    depth = 1

    def schedule(self) -> Iterable[Round]:
        views = _views(self.stream)
        # A recurrence survives decimation, so regrouped words answer for the stated values too.
        broadest = views[-1:] if self.stream.fills_words else views
        for count in (1024, 8192):
            for view in views:
                yield view.round(partial(_search, view, view.bits, True), count, _LEAST_BITS)
        for degree, edges_after, rest_after, group in _STAGES:
            count = 2 * degree + _SPARE_BITS
            for view in views:
                edges = sorted({view.bits[0], view.bits[-1]})
                search = partial(_search, view, edges, False)
                yield view.round(search, count, _LEAST_BITS, self.mebibytes(edges_after))
            yield from self._in_groups(broadest, count, rest_after, group)

    def _in_groups(
        self, views: list[_Columns], count: int, after: int, size: int
    ) -> Iterable[Round]:
        """Every position, `size` at a time and a few blocks apart, so that no update is long."""
        groups = [(v, v.bits[i : i + size]) for v in views for i in range(0, len(v.bits), size)]
        for index, (view, bits) in enumerate(groups):
            search = partial(_search, view, bits, index == len(groups) - 1)
            position = self.mebibytes(after + after * index // len(groups))
            yield view.round(search, count, _LEAST_BITS, position)

    def rules_out(self, threshold: float) -> str | None:
        if not self.reaches(threshold, 64 * 2.0**-_SPARE_BITS):
            return None
        digits = min(self.stream.bits, _LEADING_DIGITS)
        bit = "No bit" if self.stream.is_binary else f"None of the {digits} leading binary digits"
        return f"{bit} follows a linear recurrence over GF(2) of degree up to {self.reach:,}."


def _views(stream: Stream) -> list[_Columns]:
    of_values = f" of the value less {stream.low}" if stream.low else ""
    fair_bits = (stream.size & -stream.size).bit_length() - 1
    views = []
    if fair_bits:
        stated = WordLayout(stream).round
        bits = list(range(fair_bits))
        views.append(_Columns(stated, bits, lambda b: (b, f"Bit {b}{of_values}"), stream.bits))
    if not stream.is_binary:
        digits = list(range(32 - min(stream.bits, _LEADING_DIGITS), 32))
        leading, name = partial(Round, _leading_bits), partial(_digit_name, stream)
        views.append(_Columns(leading, digits, name, stream.bits))
    elif stream.fills_words and stream.bits < 64:
        regrouped, name = WordLayout(stream, 64).round, partial(_regrouped_name, stream)
        views.append(_Columns(regrouped, list(range(64)), name, stream.bits))
    return views


def _leading_bits(block: Block, part: slice) -> Integers:
    return block.fractions(part.stop)[part]


def _digit_name(stream: Stream, position: int) -> tuple[int, str]:
    digit = 32 - position
    return stream.bits - digit, f"Binary digit {digit} of each value as a fraction of its range"


def _regrouped_name(stream: Stream, position: int) -> tuple[int, str]:
    bit = position % stream.bits
    return bit, f"Bit {bit} of one value in every {64 // stream.bits}"


def _search(view: _Columns, bits: list[int], completes: bool, data: Integers) -> SearchResult:
    count = len(data)
    degrees = dict(zip(bits, gf2.linear_complexities(data, bits), strict=True))
    waiting = sorted(bits, key=degrees.__getitem__)
    linear = sum(2 * degree + _LEAST_BITS <= count for degree in degrees.values())
    finds: list[SearchResult] = []
    # One find for each recurrence, since a harmless one must not hide those of other bits.
    while waiting and (not finds or 2 * degrees[waiting[0]] + _TELLING_BITS <= count):
        degree = degrees[waiting[0]]
        peers = [position for position in waiting if degrees[position] == degree]
        finding, alike = _finding(view, data, peers, degree, linear - 1)
        p_value = pvalues.least_of(gf2.complexity_at_most(degree, count), len(bits))
        finds.append(SearchResult(p_value, degree, finding))
        waiting = [position for position in waiting if position not in alike]
    reach = max(count - _SPARE_BITS, 0) // 2 if completes else 0
    return replace(finds[0], reach=reach, others=finds[1:])


def _finding(
    view: _Columns, data: Integers, positions: list[int], degree: int, others: int
) -> tuple[Finding, list[int]]:
    """What is wrong with the first of `positions`, and those of them that it covers."""
    count, position = len(data), positions[0]
    bit, subject = view.name(position)
    share = float(np.mean(data >> position & 1))
    # A stuck or lopsided bit has a low complexity too, but that is not the way to say it.
    if abs(share - 0.5) > _LOPSIDED:
        text = f"{subject} is set {100 * share:.3g}% of the time, in {count:,} values."
        return Finding("bit", text, {"bit": bit}, "This harms every use of that bit."), positions
    text = f"{subject} follows a linear recurrence of degree {degree} over GF(2)"
    if others > 0:
        text += f", and {others} more of the bits tried {'is' if others == 1 else 'are'} linear too"
    facts, alike = {"degree": degree, "bit": bit}, positions
    if 2 * degree + _TELLING_BITS <= count:
        lags = gf2.recurrence_lags(data, position, degree)
        ends = range(max(degree, count - _LEAST_BITS), count)
        broken = int(np.bitwise_or.reduce([np.bitwise_xor.reduce(data[n - lags]) for n in ends]))
        alike = [other for other in positions if other == position or not broken >> other & 1]
        place = view.width - max(view.name(other)[0] for other in alike)
        facts |= {**_shape(lags), "place": place}
    return Finding("linear", f"{text}.", facts), alike


def _shape(lags: Ints) -> dict[str, int]:
    """The length of a recurrence's register, and the sparsest relation that it is seen to imply."""
    # Interleaving streams multiplies every lag.
    lags = lags // max(int(np.gcd.reduce(lags)), 1)
    sparsest = core = sum(1 << lag for lag in lags.tolist())
    if len(lags) % 2 == 0:
        # Complementing the bit multiplies the polynomial by 1 + x.
        core = sum((1 << high) - (1 << low) for low, high in lags.reshape(-1, 2).tolist())
    # A sparse polynomial can lose a small factor to the seed, and then looks dense. Clearing the
    # low terms one by one gives the factor back.
    multiple = core
    for shift in range(1, _LOST_DEGREE):
        if 2 * multiple.bit_count() <= sparsest.bit_count() and multiple > 1:
            sparsest = multiple
        multiple ^= core << shift if multiple >> shift & 1 else 0
    span, register = sparsest.bit_length() - 1, max(core.bit_length() - 1, 1)
    return {"terms": sparsest.bit_count(), "span": span, "register": register}
