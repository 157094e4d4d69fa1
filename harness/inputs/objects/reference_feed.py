"""A sampler's draws beside a reference's, as blocks. Its first draws choose the cells."""

import math
from dataclasses import replace

import numpy as np

from rngharness.contracts.reference import CodedDraws, PairedDraws, ReferenceHypothesis
from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import require
from rngharness.inputs.objects.encoding import Encoding
from rngharness.inputs.objects.opening import (
    FIRST_LOOK,
    block_size,
    fingerprint_of,
    infer_tolerance,
    read_alike,
)
from rngharness.inputs.objects.rows import DataRows
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.stats.distributions.stated_precision import FLOAT64
from rngharness.stats.objects.base import flat
from rngharness.stats.objects.columns import Columns
from rngharness.stats.objects.fingerprints import row_hashes
from rngharness.stats.objects.ranks import bit_planes
from rngharness.stats.objects.tolerance import Tolerance
from rngharness.stats.precision import Precision
from rngharness.stats.reference.cuts import Cuts
from rngharness.stats.reference.features import Features

# A saved reference needs this many draws. A quarter of them at most choose the cells.
_LEAST_SAVED = 100
_FIRST_READ = 128
_MOST_TRAINING = 1 << 14
# Draws count as the same if they agree to this many times their error.
_SAMENESS = 256


class ReferenceFeed:
    unit = "draws"
    first_look = FIRST_LOOK

    def __init__(self, source: DrawSource, reference: DrawSource, count: int | None) -> None:
        self._source, self._reference = source, reference
        opening, first = _openings(source, reference, count)
        require(
            len(first) >= _LEAST_SAVED,
            f"the reference {reference.name} holds {len(first):,} draws, too few to compare with; "
            f"it needs {_LEAST_SAVED} at the very least, and many thousands to find a small fault",
        )
        self._shapes = opening.shape[1:], first.shape[1:]
        self.numbers = first[:1].size
        require(self.numbers, f"the draws of the reference {reference.name} are empty")
        self.block_size = block_size(self.numbers)
        require(len(opening), f"{source.name} is empty")
        self._held: Array | None = opening
        self.fingerprint, self.bytes_per_draw = fingerprint_of(opening), opening[:1].nbytes

        wanted = min(_MOST_TRAINING, 2 * self.block_size, max((count or 1 << 30) // 8, 512))
        saved = isinstance(reference, DataRows)
        ahead, more = first, (4 if saved else 1) * wanted - len(first)
        if more > 0:
            ahead = np.concatenate([first, read_alike(reference, more, first.shape[1:])])
        self.training = min(wanted, len(ahead) // 4) if saved else len(ahead)
        self._ahead, self.compared, self.reference_ended = ahead[self.training :], 0, False
        self._encode = Encoding(source, opening, reference, ahead[: self.training])
        self._tolerance, self._round, self._notes = self._common_tolerance(opening, ahead)
        with np.errstate(all="ignore"):
            self.stream = self._hypothesis(opening, ahead[: self.training])

    def read(self, start: int, count: int) -> PairedDraws | None:
        given, self._held = self._held, None
        if given is None:
            given = read_alike(self._source, count, self._shapes[0])
        if not len(given):
            return None
        others, self._ahead = self._ahead[: len(given)], self._ahead[len(given) :]
        if len(others) < len(given) and not self.reference_ended:
            more = read_alike(self._reference, len(given) - len(others), self._shapes[1])
            others = np.concatenate([others, more]) if len(others) else more
            self.reference_ended = len(others) < len(given)
        self.compared += len(others)
        with np.errstate(all="ignore"):
            return PairedDraws(start, (self._coded(given), self._coded(others)))

    def notes(self) -> list[str]:
        groups = self.stream.columns.groups
        rest = "its other" if self.reference_ended else "the next"
        used = (
            f"The first {self.training:,} draws of the reference chose the cells, and "
            f"{rest} {self.compared:,} were compared."
        )
        notes = [used, *self._notes]
        if self._encode.met_new_texts:
            notes.append(
                "Texts that those first draws did not hold were compared only by how often they "
                "occur and repeat."
            )
        if not self._exact:
            notes.append(f"Differences within rounding to {self._tolerance} were allowed.")
        return [*notes, *(one.sampled for one in groups if one.sampled)]

    def _common_tolerance(
        self, opening: Array, training: Array
    ) -> tuple[Tolerance, Precision | None, list[str]]:
        """The coarser of the two sides'; and a rounding that one side has, to give to the other."""
        ours, notes = infer_tolerance(self._source, opening)
        theirs, more = infer_tolerance(self._reference, training)
        floats = max(ours.floats, theirs.floats, key=lambda kind: kind.eps)
        common = Tolerance(floats, None, max(ours.resolution, theirs.resolution))
        roundings = {ours.rounding, theirs.rounding} - {None}
        if len(roundings) > 1:
            # Rounding twice is biased, so two different roundings are allowed for instead.
            coarser = min(filter(None, roundings), key=lambda rounding: rounding.digits)
            return replace(common, rounding=coarser), None, notes + more
        rounding = ours.rounding or theirs.rounding
        both = [f"Both sides were rounded to {rounding}."] if rounding else []
        return common, rounding, notes + more + both

    def _hypothesis(self, opening: Array, given: Array) -> ReferenceHypothesis:
        x, tolerance = self._numbers(given), self._tolerance
        self._features = Features(x, self._encode.name, tolerance, self._encode.labels)
        self._exact = self._features.whole and opening.dtype.kind not in "fc"
        training = self._features(x)
        moved = None
        if not self._features.whole:
            moved = self._features(tolerance.perturbed(x, self._features.magnitude(x)))
        columns = Columns(training)
        cuts = Cuts(columns, training, moved, tolerance)
        typical = np.maximum(self._features.scales, self._features.magnitude(0 * x[:1]).ravel())
        fineness = max(tolerance.floats.eps, tolerance.resolution)
        self._grid = 4 * _SAMENESS * fineness * np.where(typical > 0, typical, 1.0)
        if tolerance.rounding:
            self._grid += _SAMENESS * tolerance.rounding.step(typical)
        openings = columns.joined(self._features(self._numbers(opening))), columns.joined(training)
        grain = 4 * tolerance.resolution if self._exact else tolerance.grain
        texts = self._encode.labels, self._encode.textual
        return ReferenceHypothesis(columns, cuts, openings, grain, *texts)

    def _numbers(self, given: Array) -> Floats:
        x = self._encode(given)
        largest = self._tolerance.floats.max
        if largest < FLOAT64.max:  # what overflows on one side does so on both
            x = np.where(np.abs(x) > largest, x * np.inf, x)
        if self._round is None:
            return x
        step = self._round.step(x)
        return np.where(step > 0, np.rint(x / step) * step, x)

    def _coded(self, given: Array) -> CodedDraws:
        x, cuts = self._numbers(given), self.stream.cuts
        located = self.stream.columns.locate(self._features(x), cuts.edges, cuts.centres)
        ranks = cuts.ranks(located.cells)
        # The offset keeps round values, which many draws may share, clear of the grid's lines.
        snapped = x + 0.0 if self._features.whole else np.floor(flat(x) / self._grid + 0.382)
        hashes = row_hashes(np.where(np.isnan(snapped), np.nan, snapped))
        doubtful = cuts.doubtful(located.counts)
        return CodedDraws(hashes, located.counts, located.sums, ranks, bit_planes(ranks), doubtful)


def _openings(source: DrawSource, reference: DrawSource, count: int | None) -> tuple[Array, Array]:
    """The first draws of each. Data that has no rows of its own takes the other side's shape."""
    most = min(count or FIRST_LOOK, FIRST_LOOK)
    if isinstance(reference, DataRows) and reference.row_shape is None:
        opening = source.read(most).values
        reference.row_shape = opening.shape[1:]
        return opening, reference.read(_FIRST_READ).values
    first = reference.read(_FIRST_READ).values
    if isinstance(source, DataRows) and source.row_shape is None:
        source.row_shape = first.shape[1:]
    return source.read(min(most, block_size(math.prod(first.shape[1:])))).values, first
