"""Whole numbers, judged over their range."""

from dataclasses import dataclass, field

import numpy as np

from rngharness.contracts.block import Stream
from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.base import LONG_OPENING, OPENING, Numbers, too_wide
from rngharness.inputs.readers.columns import listed
from rngharness.inputs.uniform import misreadings, ranges
from rngharness.inputs.uniform.scale import Scale, bad_value

# In a range below this, one value more or less would show in a long run, so more data is asked.
_SMALL_RANGE = 1 << 24
_STATE_THE_RANGE = "give the range that is meant with --range M or --range LOW:HIGH"


@dataclass
class IntegerScale(Scale):
    inferred: bool = False
    # Whether the data so far would fit 1 to M as well as the 0 to M - 1 that was chosen.
    may_start_at_one: bool = False
    _tops: int = field(default=0, init=False)

    def convert(self, numbers: Array, start: int) -> Array:
        numbers = _integers(self.name, numbers, start)
        low, high = self.stream.low, ranges.highest(self.stream)
        held = np.iinfo(numbers.dtype)
        if (held.min < low and numbers.min() < low) or (held.max > high and numbers.max() > high):
            outside = (numbers < low) | (numbers > high + self.may_start_at_one)
            if outside.any():
                advice = f" that its first values suggested; {_STATE_THE_RANGE}"
                problem = f"outside the range {low} to {high}{advice * self.inferred}"
                if high <= 9 and numbers[outside.argmax()] > 10:
                    problem += "; if each digit is a value, give --format digits"
                raise bad_value(self.name, numbers, start, outside, problem)
            self._tops += int(np.count_nonzero(numbers > high))
            numbers[numbers > high] = 0
        return numbers.astype(np.uint64) - np.uint64(low % 2**64) if low else numbers

    def notes(self) -> list[str]:
        size = self.stream.size
        tops = (
            f"The value {size} came up later ({self._tops:,} in all), as it would in a range of 1 "
            f"to {size}, and was counted in place of 0; --range 1:{size} states that range."
        )
        return [*super().notes(), tops] if self._tops else super().notes()


@dataclass
class WordScale(IntegerScale):
    """Whole words, which a program may have printed as signed integers."""

    _signed: bool = field(default=False, init=False)

    def convert(self, numbers: Array, start: int) -> Array:
        words = _unsigned(_integers(self.name, numbers, start), self.stream.bits)
        self._signed |= numbers.dtype.kind != "u" and bool(numbers.min() < 0)
        return super().convert(words, start)

    def notes(self) -> list[str]:
        signed = f"Negative values were read as {self.stream.bits}-bit words in two's complement."
        return [*super().notes(), signed] if self._signed else super().notes()


def _unsigned(numbers: Array, bits: int) -> Array:
    """What is too far below 0 for a signed word stays as it is, to be refused."""
    if numbers.dtype.kind != "i" or numbers.min() >= 0:
        return numbers
    if bits == 64:
        return numbers.astype(np.uint64)
    is_signed = (numbers < 0) & (numbers >= -(1 << bits - 1))
    return np.where(is_signed, numbers.astype(np.int64) & ((1 << bits) - 1), numbers)


class SignScale(Scale):
    """Coin flips or steps of a walk, written as -1 and 1."""

    def convert(self, numbers: Array, start: int) -> Array:
        if (other := np.abs(numbers) != 1).any():
            problem = f"where only -1 and 1 came before; {_STATE_THE_RANGE}"
            raise bad_value(self.name, numbers, start, other, problem)
        return numbers > 0


def are_whole(values: Array) -> bool:
    with np.errstate(invalid="ignore"):
        return values.dtype.kind != "f" or bool((np.rint(values) == values).all())


def integer_scale(numbers: Numbers, stated: Stream | None) -> Scale:
    if numbers.symbols is not None:
        return _symbol_scale(numbers.name, numbers.symbols, stated)
    misreadings.refuse_draws_in_rows(numbers)
    if stated is not None:
        return IntegerScale(numbers.name, stated, _meaning(stated))
    opening = _integers(numbers.name, numbers.peek(), 0)
    if numbers.word_bits is not None and not (
        numbers.cell_format and misreadings.are_narrow_samples(numbers, opening)
    ):
        return _word_scale(numbers, numbers.word_bits)
    if (opening.min(), opening.max()) == (-1, 1) and opening.all():
        remark = (
            "The values were judged as signs, -1 or 1. If 0 is meant to occur too, its absence is "
            "a fault; --range -1:1 states that."
        )
        return SignScale(numbers.name, Stream(2), "signs, -1 as 0 and 1 as 1", remark)
    guess = ranges.guess_range(opening)
    if guess.stream.size < _SMALL_RANGE and not ranges.ends_are_sure(guess.stream, OPENING):
        wanted = min(LONG_OPENING, 2 * ranges.VALUES_TO_SEE_ENDS * guess.stream.size)
        opening = _integers(numbers.name, numbers.peek(wanted), 0)
        guess = ranges.guess_range(opening)
    stream = guess.stream
    seen = f"from {opening.min()} to {opening.max()}"
    sure = stream.size <= ranges.FEW_VALUES or ranges.ends_are_sure(stream, len(opening))
    if guess.as_seen and not sure:
        raise HarnessError(
            f"cannot tell the range of {numbers.name}: its first {len(opening):,} values run "
            f"{seen}, which is no usual range, so part of it may be empty by fault; "
            + _STATE_THE_RANGE
        )
    remark = (
        f"The values were judged as {_meaning(stream)}, a range inferred from the first "
        f"{len(opening):,}, which run {seen}."
    )
    if stream.size < 2**64:
        remark += (
            " If a wider range is meant, the rest of it is empty"
            + (" (its top bits are stuck at 0)" if stream.is_binary and not stream.low else "")
            + ", which is a fault; --range states it."
        )
    no_zero = stream.low == 0 and bool(opening.min() > 0)
    return IntegerScale(numbers.name, stream, _meaning(stream), remark, True, no_zero)


def _symbol_scale(name: str, symbols: list[str], stated: Stream | None) -> Scale:
    """One symbol alone is a coin that never shows its other side."""
    size = max(len(symbols), 2) if stated is None else stated.size
    if size < len(symbols):
        raise HarnessError(
            f"{name} has {len(symbols):,} symbols ({listed(symbols)}), more than the {size} of "
            "--range; correct those that are slips"
        )
    remark = (
        f"The symbols {listed(symbols)} were numbered from 0 in that order, and judged as "
        f"{size:,} that are equally likely."
    )
    if stated is None:
        remark += " If more are meant, their absence is a fault; --range states how many."
    return IntegerScale(name, Stream(size), f"{size:,} symbols", remark)


def _word_scale(numbers: Numbers, bits: int) -> Scale:
    """Raw words claim all their bits: a narrower range is suggested, never assumed."""
    stream = Stream(1 << bits)
    scale = WordScale(numbers.name, stream, "single bits" if bits == 1 else f"{bits}-bit words")
    opening = _unsigned(_integers(numbers.name, numbers.peek(), 0), bits)
    low, high = int(opening.min()), int(opening.max())
    if low < high and ((high + 1) / stream.size) ** len(opening) < 1e-9:
        scale.remark = (
            f"None of the first {len(opening):,} words is above {high}, yet all {bits} bits were "
            "judged. If the source has a narrower range by design, state it, as in "
            f"{ranges.as_option(ranges.guess_range(opening).stream)}."
        )
    return scale


def _meaning(stream: Stream) -> str:
    if stream.is_binary and not stream.low and stream.bits > 1:
        return f"{stream.bits}-bit integers"
    return f"integers from {stream.low} to {ranges.highest(stream)}"


def _integers(name: str, numbers: Array, start: int) -> Array:
    if numbers.dtype.kind != "f":
        return numbers
    if (broken := (np.rint(numbers) != numbers) | np.isinf(numbers)).any():
        raise bad_value(name, numbers, start, broken, "where whole numbers were expected")
    if float(np.abs(numbers).max()) > 2.0**64:
        raise too_wide(name)
    if (rounded := np.abs(numbers) > 2.0 ** (np.finfo(numbers.dtype).nmant + 1)).any():
        problem = "too large for a float to keep its low digits; save the values as integers"
        raise bad_value(name, numbers, start, rounded, problem)
    return numbers.astype(np.int64)
