"""Uniform floats, judged on the grid that they lie on, or else by their safe leading part.

Every scale here keeps the order of the values and spans the whole of [0, 1], so none can hide a
fault in their spread; they differ only in how fine a structure they look at.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.contracts.fill_in import key_of
from rngharness.core.arrays import Array, Floats
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.base import LONG_OPENING, Numbers
from rngharness.inputs.uniform import grids, ranges
from rngharness.inputs.uniform.scale import Scale, bad_value
from rngharness.stats.precision import Precision, is_float32, is_shortest_float32, precision_of

# A coarser grid than this is a fault, unless --range states it.
_COARSEST_GRID = 16
# Up to here it matters whether the points 0 and 1 belong to a grid.
_SMALL_GRID = 1 << 17
# Bits given up so that a finer grid, or rounding to even, falls evenly enough into the cells.
_SPARE_BITS = 4
# Likewise for printed digits: the points of a blurred grid that each judged cell must hold.
_POINTS_PER_CELL = 300
# That leaves this many decimals of a 31-bit generator, whose grid may be there unseen.
_SAFE_DECIMALS = 7
# With so few cells the tests would see a blurred grid that the usual opening is too short to show.
_KEEN_DIGITS = (3, 4)
# From this many digits on, print is fine enough to be judged in bits.
_FULL_DIGITS = 13
# Up to this many significant digits, breaking all ties one way would show.
_FEW_DIGITS = 3
_SMALL_SAMPLE = 1024
# A binary grid finer than this may be only the rounding of another, as in 1 - x/m.
_EXACT_PLACES = 48
# What a few float64 operations may add to a value below 1.
_ARITHMETIC_ERROR = 2.0**-51


@dataclass
class FloatScale(Scale):
    """rint(u * factor - offset) // merge."""

    factor: float = 1
    offset: float = 0
    merge: int = 1
    # Whether the values were float32 before they were printed.
    single: bool = False
    # Where given, it breaks ties, which values with more decimals than the rest can make.
    coin: np.random.Generator | None = None
    _ones: int = field(default=0, init=False)

    def convert(self, numbers: Array, start: int) -> Array:
        cells = self._floats(numbers, start)
        cells *= self.factor
        if self.coin is not None:
            cells += (self.coin.random(len(cells)) - 0.5) / 1e4
        if self.offset:
            cells -= self.offset
        np.rint(cells, out=cells)
        end = self.stream.size * self.merge
        if cells.min() < 0 or cells.max() > end:
            problem = "off the grid of the values before it; state the grid with --range M"
            raise bad_value(self.name, numbers, start, (cells < 0) | (cells > end), problem)
        if cells.max() == end:
            # Rounding gives 0 and 1 half a cell each, and (0, 1] has 1 in place of 0.
            self._ones += int(np.count_nonzero(cells == end))
            cells[cells == end] = 0
        return cells.astype(np.int64) // self.merge if self.merge > 1 else cells

    def notes(self) -> list[str]:
        ones = f"Values of 1 ({self._ones:,} of them) were counted with 0: the two share one cell."
        return [*super().notes(), ones] if self._ones else super().notes()

    def _floats(self, numbers: Array, start: int) -> Floats:
        return _uniforms(self.name, numbers.astype(np.float32) if self.single else numbers, start)


class LeadingScale(FloatScale):
    """floor(u * size)."""

    def convert(self, numbers: Array, start: int) -> Array:
        cells = self._floats(numbers, start)
        cells *= self.stream.size
        return np.minimum(cells, self.stream.size - 1, out=cells)


def float_scale(numbers: Numbers, stated: Stream | None) -> FloatScale:
    values = _uniforms(numbers.name, numbers.peek(), 0)
    if stated is not None:
        return _stated_scale(numbers, values, stated)
    scale = _inferred_scale(numbers, values)
    scale.remark = f"The values were judged as {scale.meaning}{scale.remark}."
    return scale


def _uniforms(name: str, numbers: Array, start: int) -> Floats:
    if not (numbers.min() >= 0 and numbers.max() <= 1):
        problem = (
            "but certify takes whole numbers, or uniforms from 0 to 1; "
            "for any other distribution use validate with --dist"
        )
        raise bad_value(name, numbers, start, ~((numbers >= 0) & (numbers <= 1)), problem)
    return numbers.astype(np.float64)


def _stated_scale(numbers: Numbers, values: Floats, stated: Stream) -> FloatScale:
    """With --range M, uniforms are x/M, or else are cut into M cells."""
    size, errors = stated.size, _errors(values, precision_of(values))
    exact = size <= 2 ** grids.binary_places(values) <= 2**53 and stated.is_binary
    if stated.low or not (exact or size * errors.max() < 0.51):
        raise HarnessError(
            f"{numbers.name} holds uniforms from 0 to 1, for which --range M means x/M, with M no "
            "finer than their digits; leave it out to have it worked out"
        )
    meaning = f"uniforms x/{size}"
    if not exact and (np.abs(values - np.rint(values * size) / size) <= errors).all():
        return FloatScale(numbers.name, stated, meaning, factor=size)
    return LeadingScale(numbers.name, stated, f"uniforms in {size} equal cells")


def _inferred_scale(numbers: Numbers, values: Floats) -> FloatScale:
    single = is_float32(values)
    half = bool((values.astype(np.float16) == values).all())
    held = 11 if half else 24 if single else 53
    places = grids.binary_places(values)
    if _COARSEST_GRID <= 2**places <= 2 ** min(held, _EXACT_PLACES):
        return _grid_scale(numbers, values, 2.0**places)
    if half and places > held:
        return _leading_scale(numbers.name, held, "the rest may be float16 rounding")
    precision = precision_of(values)
    errors = _errors(values, precision)
    # Print may also have cut the digits off, which leaves them half a unit low on average.
    for shift in (0.0, errors.max()) if precision and not precision.significant else (0.0,):
        grid = grids.find_grid(values + shift, errors)
        if grid is not None and grid >= _COARSEST_GRID:
            return _grid_scale(numbers, values, grid, shift)
    if precision is not None and not single and _were_float32(values, precision):
        scale = _inferred_scale(numbers, values.astype(np.float32).astype(np.float64))
        scale.single = True
        return scale
    if precision is not None and precision.digits < _FULL_DIGITS:
        return _decimal_scale(numbers, values, precision)
    if single:
        return _leading_scale(numbers.name, held, "the rest may be float32 rounding")
    reason = "they lie on no grid that could be found, so the rest may be rounding"
    if _EXACT_PLACES < places <= held and precision is None:
        odd = float(np.mean(values * 2.0**places % 2))
        if odd == 1 or abs(odd - 0.5) < 3 / len(values) ** 0.5:
            return _grid_scale(numbers, values, 2.0**places)
        reason = f"their last bit is 1 in {odd:.0%} of them, as rounding can leave it"
    return _leading_scale(numbers.name, int(math.log2(grids.reach(values))), reason)


def _errors(values: Floats, precision: Precision | None) -> Floats:
    """How far each value may be from the number that its generator meant."""
    errors = np.full(len(values), _ARITHMETIC_ERROR)
    if is_float32(values):
        errors += np.spacing(np.minimum(values, 0.75).astype(np.float32))
    return errors if precision is None else errors + precision.step(np.minimum(values, 0.75)) / 2


def _were_float32(values: Floats, precision: Precision) -> bool:
    """Whether the values are float32 printed in full, to fixed digits or the fewest that do."""
    sample = values[:4096]
    errors = _errors(sample, precision)
    return precision.digits >= 8 and (is_float32(sample, errors) or is_shortest_float32(sample))


def _grid_scale(numbers: Numbers, values: Floats, grid: float, shift: float = 0) -> FloatScale:
    size = math.ceil(grid)
    points = np.rint((values + shift) * grid)
    if size % 2 == 0 and len(points) >= 40 and (points % 2 == 1).all():
        meaning = f"uniforms (x + 1/2)/{_power(size // 2)}"
        offset = 0.5 - shift * grid / 2
        return FloatScale(numbers.name, Stream(size // 2), meaning, "", grid / 2, offset)
    low, high = 0, size - 1
    if size <= _SMALL_GRID:
        more = _uniforms(numbers.name, numbers.peek(2 * ranges.VALUES_TO_SEE_ENDS * size), 0)
        points = np.rint((more + shift) * grid)
        zeros, ones = np.count_nonzero(points == 0), np.count_nonzero(points == size)
        if zeros and ones and zeros + ones > 1.5 * len(points) / size:
            high = size
        elif not zeros + ones and 2 * len(points) > ranges.VALUES_TO_SEE_ENDS * size:
            low = 1
    meaning = f"uniforms x/{_power(size)}"
    remark = ", a grid inferred from the data"
    if size < 2**24:
        remark += f": they can take only the {high - low + 1:,} values with x from {low} to {high}"
    stream = ranges.between(low, high)
    return FloatScale(numbers.name, stream, meaning, remark, grid, low - shift * grid)


def _decimal_scale(numbers: Numbers, values: Floats, precision: Precision) -> FloatScale:
    """round(u * 10^d) mod 10^d is exactly uniform, whether print rounded or cut the digits."""
    digits = precision.digits
    if digits in _KEEN_DIGITS:
        values = _uniforms(numbers.name, numbers.peek(LONG_OPENING), 0)
    kept, reason = _SAFE_DECIMALS, "the rest may show the generator's own grid"
    if (grid := grids.blurred_grid(values, min(digits, kept))) is not None:
        kept = int(math.log10(grid / _POINTS_PER_CELL))
        reason = f"the rest show the generator's own grid, of about 1/{_power(grid)}"
    kept = min(kept, digits)
    scale = FloatScale(numbers.name, Stream(10**kept), f"uniforms rounded to {precision}")
    scale.factor, scale.merge = 10.0**digits, 10 ** (digits - kept)
    if kept < digits:
        scale.remark = f", by their first {kept} decimals only: {reason}"
    if precision.significant and digits <= _FEW_DIGITS:
        # In a small sample the same few tosses would tilt every run the same way.
        is_small = len(values) < _SMALL_SAMPLE
        scale.coin = np.random.default_rng(key_of(values.view(np.uint64)) if is_small else 0)
    elif precision.significant:
        # Ties go up: to the even digit, they would favour every other cell.
        scale.offset = -1e-3
    return scale


def _leading_scale(name: str, resolved_bits: int, reason: str) -> FloatScale:
    bits = resolved_bits - _SPARE_BITS
    meaning = f"the leading {bits} bits of uniforms"
    return LeadingScale(name, Stream(1 << bits), meaning, f": {reason}")


def _power(number: int) -> str:
    is_large_power = number > 256 and number.bit_count() == 1
    return f"2^{number.bit_length() - 1}" if is_large_power else str(number)
