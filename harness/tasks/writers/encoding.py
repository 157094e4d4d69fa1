"""Each output format, for a generator and for a sampler."""

import io
import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from rngharness.contracts.generator import Generator
from rngharness.core.arrays import Array
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.binary import RAW_FORMATS
from rngharness.tasks.writers.words import fair_bytes

TEXT_FORMATS = ("text", "bits", "hex")
FORMATS = (
    *(name for name, dtype in RAW_FORMATS.items() if dtype.kind != "i"),
    *TEXT_FORMATS,
    "npy",
)
# Those in which a generator is written as fair bits rather than as its own numbers.
BIT_FORMATS = (*(name for name, dtype in RAW_FORMATS.items() if dtype.kind == "u"), "bits", "hex")

_BATCH = 1 << 16
_BITS_PER_LINE = 64
_BYTES_PER_LINE = 32


def encode_generator(generator: Generator, format: str, count: int | None) -> Iterator[bytes]:
    if format in BIT_FORMATS:
        return encode_fair(fair_bytes(generator), format, count)
    if format not in RAW_FORMATS:
        return encode_values(generator.raw, format, count)
    return encode_uniforms(generator.random, format, count)


def encode_uniforms(
    read: Callable[[int], Array], format: str, count: int | None
) -> Iterator[bytes]:
    floats = _first(count, itertools.takewhile(len, _batches(read, count)))
    if RAW_FORMATS[format].itemsize == 4:
        # Rounding to the nearest float32 could give 1.
        floats = (np.floor(batch * 2**24) / 2**24 for batch in floats)
    return _encode(floats, format, count)


def encode_variates(
    sample: Callable[[int], Array], format: str, count: int | None, numbers: int = 1
) -> Iterator[bytes]:
    """Each variate holds so many `numbers`."""
    if format in ("bits", "hex"):
        raise HarnessError(f"{format} is for generators; a sampler is written as text, f64 or npy")
    batches: Iterator[Array] = map(_of_numbers, _batches(sample, count, max(_BATCH // numbers, 2)))
    if format in BIT_FORMATS:
        batches = (_fitting(batch, format) for batch in batches)
    return _encode(batches, format, count)


def encode_values(read: Callable[[int], Array], format: str, count: int | None) -> Iterator[bytes]:
    """The values of a source that may end."""
    return _encode(_first(count, itertools.takewhile(len, _batches(read, count))), format, count)


def encode_fair(pieces: Iterator[Array], format: str, count: int | None) -> Iterator[bytes]:
    if format == "bits":
        return map(_bit_lines, _first(count, map(np.unpackbits, pieces)))
    if format == "hex":
        return map(_hex_lines, _first(count, pieces))
    little = RAW_FORMATS[format].newbyteorder("<")
    words = (data[: len(data) - len(data) % little.itemsize].view(little) for data in pieces)
    return _encode(_first(count, words), format, count)


def _of_numbers(variates: Array) -> Array:
    variates = np.asarray(variates)
    if variates.dtype.kind in "OSUTV":
        raise HarnessError("the sampler gives names, and only numbers can be written")
    return variates.astype(np.float64) if variates.dtype == np.longdouble else variates


def _fitting(variates: Array, format: str) -> Array:
    highest = np.iinfo(RAW_FORMATS[format]).max
    if variates.dtype.kind == "f" or variates.min() < 0 or variates.max() > highest:
        raise HarnessError(
            f"{format} holds whole numbers from 0 to {highest}; use text, f64 or npy"
        )
    return variates


def _batches(
    draw: Callable[[int], Array], count: int | None, size: int = _BATCH
) -> Iterator[Array]:
    if count is None:
        return map(draw, itertools.repeat(size))
    return (draw(min(size, count - start)) for start in range(0, count, size))


def _first(count: int | None, batches: Iterable[Array]) -> Iterator[Array]:
    for batch in batches:
        yield batch[:count]
        if count is not None and (count := count - len(batch)) <= 0:
            return
    if count:
        raise HarnessError(f"the output came to an end, {count:,} short of --count")


def _encode(batches: Iterator[Array], format: str, count: int | None) -> Iterator[bytes]:
    if format == "text":
        return map(_text_lines, batches)
    if format == "npy":
        if count is None:
            raise HarnessError("an npy file begins with its length, so it needs --count")
        return _npy(batches, count)
    return (batch.astype(RAW_FORMATS[format], copy=False).tobytes() for batch in batches)


def _npy(batches: Iterator[Array], count: int) -> Iterator[bytes]:
    first, header = next(batches), io.BytesIO()
    layout = {"descr": first.dtype.str, "fortran_order": False, "shape": (count, *first.shape[1:])}
    np.lib.format.write_array_header_1_0(header, layout)
    yield header.getvalue()
    for batch in itertools.chain([first], batches):
        yield batch.astype(first.dtype, casting="safe", copy=False).tobytes()


def _text_lines(batch: Array) -> bytes:
    lines: Iterator[str]
    if batch.ndim == 1:
        lines = map(repr, batch.tolist())
    else:
        lines = (" ".join(map(repr, row)) for row in batch.reshape(len(batch), -1).tolist())
    return "\n".join([*lines, ""]).encode()


def _bit_lines(bits: Array) -> bytes:
    digits = (bits + ord("0")).tobytes()
    starts = range(0, len(digits), _BITS_PER_LINE)
    return b"\n".join([*(digits[start : start + _BITS_PER_LINE] for start in starts), b""])


def _hex_lines(data: Array) -> bytes:
    return (data.tobytes().hex("\n", -_BYTES_PER_LINE) + "\n").encode()
