"""Data that would fail as it was read, but is sound in another ordinary reading."""

import math
import shlex

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.uniform import ranges

# Independent values show one of these patterns less often than this.
_LOG_CHANCE = math.log(1e-12)
_FEWEST_SORTED_OF_MORE = 4
_PLAIN_IN_A_BYTE = 101


def refuse_draws_in_rows(numbers: Numbers) -> None:
    """A lottery's rows are sorted, or at least never repeat a value."""
    width = numbers.row_width
    if width is None or width < 2:
        return
    opening = numbers.peek()
    rows = opening[: len(opening) // width * width].reshape(-1, width)
    if len(rows) < 3 or rows.dtype.kind == "f":
        return
    low, high = int(rows.min()), int(rows.max())
    size, first = high - low + 1, min(max(low, 0), 1)
    rising = (rows[:, 1:] > rows[:, :-1]).all(axis=0)
    falling = (rows[:, 1:] < rows[:, :-1]).all(axis=0)
    count = width if falling.all() else 1 + int(np.cumprod(rising).sum())
    is_sorted = (
        count >= min(width, _FEWEST_SORTED_OF_MORE)
        and -len(rows) * math.lgamma(count + 1) < _LOG_CHANCE
    )
    # A counter or a short cycle fills rows so too, but each value then fixes the next.
    flat, ordered = rows.reshape(-1), np.sort(rows, axis=1)
    distinct = (ordered[:, 1:] > ordered[:, :-1]).all()
    if not (is_sorted or distinct or (ordered == rows).all()):
        return
    if len(np.unique(np.column_stack([flat[:-1], flat[1:]]), axis=0)) <= len(np.unique(flat)):
        return
    anyway = f"give --format {numbers.describe()['format']} to certify the values all the same"
    if not (is_sorted or distinct):
        varied = int(np.count_nonzero(rows[:, 0] < rows[:, -1]))
        require(
            2 * varied < len(rows) or -varied * math.log(2) > _LOG_CHANCE,
            f"every row of {numbers.name} is sorted, so the order of the draws is lost; "
            f"save them as they were drawn, or {anyway}",
        )
        return
    if not is_sorted:
        count = width
        if len(rows) * np.log1p(-np.arange(width) / float(size)).sum() > _LOG_CHANCE:
            return
    items = high - first + 1
    dist = f"permutation(n={items})" if count == items else f"subset(n={items}, k={count})"
    file = shlex.quote(numbers.name) if "sha256" in numbers.describe() else "FILE"
    raise HarnessError(
        f"every row of {numbers.name} has {count} different values"
        f"{' in sorted order' * is_sorted}, as a {dist.partition('(')[0]} does, so they are not "
        f'independent; judge the rows with `rngharness validate {file} --dist "{dist}"`'
        f"{' without the other columns' * (count < width)}, or {anyway}"
    )


def are_narrow_samples(numbers: Numbers, opening: Array) -> bool:
    """Whether raw cells that are mostly empty plainly hold small values, and no stuck bits."""
    assert numbers.cell_format is not None
    assert numbers.word_bits is not None
    guess = ranges.guess_range(opening).stream
    if guess.is_binary and guess.low > 0 and guess.low % guess.size == 0:
        return False  # As 8 to 15, which are 4 bits with the top one stuck.
    if numbers.word_bits == 8:
        is_bits = guess.is_binary and not guess.low
        plain = guess.bits in (1, 2, 4) if is_bits else guess.size <= _PLAIN_IN_A_BYTE
    else:
        plain = guess.size <= min(ranges.FEW_VALUES, 2 ** (numbers.word_bits // 2))
    if plain or not _look_sound(opening, guess.size):
        return plain
    format = f"--format {numbers.cell_format}"
    raise HarnessError(
        f"the first {len(opening):,} {numbers.word_bits}-bit cells of {numbers.name} run only from "
        f"{opening.min()} to {opening.max()}, so either the samples are narrower than their cells "
        "or the source has a fault, such as stuck bits; "
        f"for the first give {format} {ranges.as_option(guess)}, and to judge "
        f"every bit give {format} alone"
    )


def _look_sound(values: Array, size: int) -> bool:
    """At a glance. What is flawed in the narrow reading too may as well fail in the wide one."""
    low, high = int(values.min()), int(values.max())
    if ranges.has_stuck_bit(values, low, high) or high - low < size / 2:
        return False
    centred = values - values.mean()
    correlation = (centred[1:] * centred[:-1]).sum() / (centred**2).sum()
    even = ranges.is_even(values, ranges.between(low, high))
    return even and bool(abs(correlation) < 7 / len(values) ** 0.5)
