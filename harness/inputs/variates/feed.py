"""A subject's draws as blocks. Its first draws say how finely they can be judged."""

import hashlib
from dataclasses import replace

import numpy as np

from rngharness.contracts.draws import Batch, Draws, less_origin
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.base import OPENING
from rngharness.inputs.variates import inference
from rngharness.inputs.variates.allowances import allowances_stated
from rngharness.inputs.variates.draw_sources import DataDraws, DrawSource
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.distributions.checked_cdf import CheckedCdf
from rngharness.stats.distributions.circle import Turn
from rngharness.stats.distributions.granularity import Granularity
from rngharness.stats.distributions.partition import Partition
from rngharness.stats.distributions.stated_precision import StatedPrecision, parse_precision
from rngharness.stats.precision import Precision

# How many cells to cut the distribution into, by the least number of draws.
_MANY = 1 << 22
_CELLS = {0: 1 << 13, _MANY: 1 << 16, 1 << 28: 1 << 18}


class DrawFeed:
    unit = "draws"
    first_look = 1024
    block_size = 1 << 18

    def __init__(self, source: DrawSource, dist: Distribution, count: int | None) -> None:
        self._source = source
        self._held: Batch | None = None
        # Before any draw is spent. A source may still learn its precision from its first draws.
        parse_precision(source.precision)
        if isinstance(source, DataDraws):
            opening = source.numbers.peek()
            require(len(opening), f"{source.name} is empty")
            # A pipe's length is unknown, and the same numbers must fare the same in a file.
            count = len(opening) if len(opening) < OPENING else count or _MANY
        else:
            assert count is not None
            self._held = source.read(min(count, self.first_look))
            opening = self._held.values
        self.fingerprint = hashlib.sha256(opening.tobytes()).hexdigest()[:16]
        self.bytes_per_draw = opening.itemsize
        self.notes: list[str] = []
        stated = parse_precision(source.precision)
        self._integer_by_guess = False
        in_doubt = False
        if dist.integer is None:
            integer = self._is_integer(dist, stated, opening)
            dist, in_doubt = replace(dist, integer=bool(integer)), integer is None
        granularity = self._granularity(dist, stated, opening)
        if in_doubt:
            granularity = replace(granularity, rounding=Precision(0), lag=0.5)
        self._turn = Turn(dist, granularity, opening) if dist.period else None
        if self._turn:
            dist = self._turn.dist
            granularity = replace(granularity, location=dist.location)
            self.notes.append(f"The angles were judged from {dist.low:.5g} to {dist.high:.5g}.")
        cells = _CELLS[max(least for least in _CELLS if least <= count)]
        partition = _partition(dist, granularity, cells, opening)
        exact_integers = opening.dtype.kind != "f" and granularity.narrowed is None
        self.stream = NullHypothesis(partition, source.theory, exact_integers, opening)
        self.notes += allowances_stated(self.stream)

    def read(self, start: int, count: int) -> Draws | None:
        batch, self._held = self._held or self._source.read(count), None
        if self._integer_by_guess and np.any(np.floor(batch.values) < batch.values):
            raise HarnessError(
                f"{self._source.name} began with integers, so its CDF was read at integers only, "
                "but later gave a fraction; for a mixed distribution, give every draw as a float"
            )
        if self._turn:
            batch = replace(batch, values=self._turn.fold(batch.values))
        return Draws(self.stream.partition, start, batch) if len(batch.values) else None

    def _is_integer(
        self, dist: Distribution, stated: StatedPrecision, opening: Array
    ) -> bool | None:
        """Whether the user's CDF is to be read at integers only; None if the draws cannot tell."""
        integer: bool | None = True
        if stated.rounding is not None:
            integer = False
        elif opening.dtype.kind == "f":
            inferring = isinstance(self._source, DataDraws) and stated == StatedPrecision()
            integer = inference.integer_reading(dist, opening, rounded=inferring)
        else:
            self._integer_by_guess = self._source.dist is None
        if integer and self._source.dist is None:
            self.notes.append("The draws are integers, so the CDF was read at integers only.")
        return integer

    def _granularity(
        self, dist: Distribution, stated: StatedPrecision, opening: Array
    ) -> Granularity:
        floats = opening.dtype.kind == "f"
        resolution = self._source.resolution
        typed = Granularity(
            opening.dtype.type if floats else np.float64,
            resolution or Granularity.resolution,
            resolution is not None,
            integer=bool(dist.integer),
            location=max(dist.location, abs(dist.origin)) if floats or not dist.integer else 0.0,
            scale=dist.scale,
        )
        if not isinstance(self._source, DataDraws):
            return typed.allowing(stated)
        inferred, notes = inference.infer_granularity(typed, stated, opening)
        self.notes += notes
        return inferred


def _partition(
    dist: Distribution, granularity: Granularity, cells: int, opening: Array
) -> Partition:
    x = less_origin(opening, dist.origin)
    x = np.sort(x[np.isfinite(x)])
    if not len(x):
        return Partition(dist, granularity, cells, x)
    hints = x[np.array([2, 1, 3]) * len(x) // 4]
    if dist.formula and not dist.integer:
        checked_cdf = CheckedCdf(dist, hints, granularity.largest)
        granularity = inference.allow_early_jumps(granularity, checked_cdf, x)
    partition = Partition(dist, granularity, cells, hints)
    if dist.formula:
        # Moved inwards, since rounding may have put a draw just outside the support.
        below, above = granularity.around(x[[0, -1]])
        partition.checked_cdf.check_at(np.clip([above[0], below[1]], x[0], x[-1]))
    return partition
