"""A sound generator behind faulty hardware."""

from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.flawed.base import U64, Draw, Flawed, Words

_BUFFER = 1 << 16


def _faulty(buffers: Callable[[np.random.Generator], Iterator[Words]]) -> Flawed:
    """A stream made of whole buffers, so that it is the same however it is read."""

    def make(seed: int) -> Draw:
        supply = buffers(np.random.Generator(np.random.SFC64(seed)))
        spare = np.empty(0, U64)

        def draw(count: int) -> Words:
            nonlocal spare
            parts, held = [spare], len(spare)
            while held < count:
                parts.append(next(supply))
                held += len(parts[-1])
            words = np.concatenate(parts)
            spare = words[count:]
            return words[:count]

        return draw

    return Flawed(64, "hardware", make)


def biased_bit(bit: int, share: float) -> Flawed:
    """`bit` is set in `share` of the words, a little over half."""

    def buffers(rng: np.random.Generator) -> Iterator[Words]:
        while True:
            words = rng.bit_generator.random_raw(_BUFFER)
            forced = rng.choice(_BUFFER, rng.binomial(_BUFFER, 2 * share - 1), replace=False)
            words[forced] |= U64(1 << bit)
            yield words

    return _faulty(buffers)


def doubled_buffer(size: int, every: int) -> Flawed:
    """After each `every` words, the last `size` of them are delivered again."""

    def buffers(rng: np.random.Generator) -> Iterator[Words]:
        while True:
            words = rng.bit_generator.random_raw(every)
            yield words
            yield words[-size:]

    return _faulty(buffers)


def short_cycle(period: int) -> Flawed:
    def buffers(rng: np.random.Generator) -> Iterator[Words]:
        words = rng.bit_generator.random_raw(period)
        while True:
            yield words

    return _faulty(buffers)


STREAMS = {
    "bit12_biased": biased_bit(12, 0.5005),
    "bit63_biased": biased_bit(63, 0.5005),
    "buffer_twice_4KiB": doubled_buffer(512, 1_000_000),
    "buffer_twice_64B": doubled_buffer(8, 3_000_017),
    "cycle_1000": short_cycle(1000),
    "cycle_3000017": short_cycle(3_000_017),
}
