"""A sampler, the user's function or data, as a source of draws that may have any shape."""

import hashlib
import math
from dataclasses import replace

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import refuse_for
from rngharness.core.errors import HarnessError
from rngharness.core.units import power_of_two_at_most
from rngharness.inputs.objects.rows import DataRows, open_rows
from rngharness.inputs.options import Options
from rngharness.inputs.resolve import Subject, is_data
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.inputs.variates.opening import open_data, open_draws
from rngharness.stats.distributions.stated_precision import (
    FLOAT32,
    FLOAT64,
    FloatType,
    parse_precision,
)
from rngharness.stats.objects.tolerance import Tolerance
from rngharness.stats.precision import is_float32, is_shortest_float32, precision_of

# A block holds about this many numbers, in so many draws at the least and at the most.
_BLOCK_NUMBERS = 1 << 20
_BLOCK_DRAWS = 64, 1 << 16
FIRST_LOOK = 1024
# Fewer distinct values than this are a fault or an accident, rather than a sign of rounding.
_TELLING = 16
_MOST_INSPECTED = 1 << 14


def open_objects(subject: Subject, options: Options) -> DrawSource:
    if subject.is_method or callable(subject.target) or not is_data(subject.target):
        source = open_draws(subject, options)
    else:
        refuse_for("data", generator=options.generator, acceptance=options.acceptance)
        source = open_data(subject.target, options.seed, lambda x: open_rows(x, options.reading))
    source.shape = None
    return source


def block_size(numbers: int) -> int:
    """In draws of so many numbers: a power of two."""
    least, most = _BLOCK_DRAWS
    return min(max(power_of_two_at_most(_BLOCK_NUMBERS // max(numbers, 1)), least), most)


def read_alike(source: DrawSource, count: int, shape: tuple[int, ...]) -> Array:
    """The next draws, which must have the shape of the first."""
    draws = source.read(count).values
    if len(draws) and draws.shape[1:] != shape and math.prod(draws.shape[1:]) != math.prod(shape):
        raise HarnessError(
            f"{source.name} began with draws of shape {shape}, and later gave {draws.shape[1:]}"
        )
    return draws.reshape(len(draws), *shape)


def exact_bytes(draws: Array) -> bytes:
    """The values' bytes. An array of objects holds only their addresses, so it goes by its text."""
    return repr(draws.tolist()).encode() if draws.dtype == object else draws.tobytes()


def fingerprint_of(opening: Array) -> str:
    return hashlib.sha256(exact_bytes(opening)).hexdigest()[:16]


def infer_tolerance(source: DrawSource, opening: Array) -> tuple[Tolerance, list[str]]:
    """What the user stated or else what the draws show, and a sentence for what was inferred."""
    stated = parse_precision(source.precision)
    resolution = stated.resolution or source.resolution or Tolerance.resolution
    floats = FloatType.of(opening.dtype) if opening.dtype.kind in "fc" else FLOAT64
    tolerance = Tolerance(stated.floats or floats, stated.rounding, resolution)
    if opening.dtype.kind not in "fc" or stated.floats or stated.rounding:
        return tolerance, []
    parts = np.concatenate([opening.real.ravel(), opening.imag.ravel()])
    distinct = np.unique(parts[np.isfinite(parts) & (parts != 0)][:_MOST_INSPECTED])
    if len(distinct) < _TELLING or (distinct == np.floor(distinct)).all():
        return tolerance, []
    notes = []
    if isinstance(source, DataRows) and (rounding := precision_of(distinct)):
        errors = 0.51 * rounding.step(distinct)
        if floats == FLOAT64 and (is_float32(distinct, errors) or is_shortest_float32(distinct)):
            floats = FLOAT32
        tolerance = replace(tolerance, rounding=rounding, floats=floats)
        notes.append(f"The values of {source.name} seem rounded to {rounding}.")
    elif floats == FLOAT64 and is_float32(distinct):
        tolerance = replace(tolerance, floats=FLOAT32)
        notes.append(f"The values of {source.name} seem to have been float32.")
    return tolerance, notes
