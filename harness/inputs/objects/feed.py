"""Draws that are objects, as blocks. The first draws say how finely they can be judged."""

import copy
import math
from collections.abc import Iterator

import numpy as np

from rngharness.contracts.fill_in import KeyEntropy
from rngharness.contracts.objects import Impossible, ObjectDraws, ObjectHypothesis, ranked
from rngharness.contracts.sampling.rows import shape_named
from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.objects.opening import (
    FIRST_LOOK,
    block_size,
    fingerprint_of,
    infer_tolerance,
    read_alike,
)
from rngharness.inputs.objects.rows import DataRows
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.stats.objects.bands import Bands
from rngharness.stats.objects.base import Events, ObjectDistribution, Quantity, Violation, flat
from rngharness.stats.objects.columns import Columns
from rngharness.stats.objects.fingerprints import row_hashes
from rngharness.stats.objects.ranks import bit_planes

_KIND_NAMES = {"c": "complex numbers", "U": "text", "S": "text", "O": "objects that are no numbers"}
_MOST_SHOWN = 12


class ObjectFeed:
    unit = "draws"
    first_look = FIRST_LOOK

    def __init__(self, source: DrawSource, dist: ObjectDistribution, count: int | None) -> None:
        self._source = source
        self.dist = dist = copy.copy(dist)
        self.block_size = block_size(dist.numbers)
        if isinstance(source, DataRows) and source.row_shape is None:
            source.row_shape = dist.shape
        opening = source.read(min(count or FIRST_LOOK, FIRST_LOOK, self.block_size)).values
        require(len(opening), f"{source.name} is empty")
        self._shape = opening.shape[1:]
        if not dist.fits(self._shape):
            raise HarnessError(
                f"a draw of {source.name} is {shape_named(self._shape)}, where one of {dist.name} "
                f"is {shape_named(dist.shape)}"
            )
        self._held: Array | None = opening
        self.fingerprint = fingerprint_of(opening)
        self.bytes_per_draw = opening[:1].nbytes
        self._fill_in = np.random.default_rng(int(self.fingerprint, 16))
        self._tolerance, self._inferred = infer_tolerance(source, opening)
        self._overflow = dist.overflow(self._tolerance)
        with np.errstate(all="ignore"):
            self.stream, self._sampled = self._hypothesis(self._possible(opening, 0)[0])
        self.entropy = KeyEntropy(-len(opening) * math.log2(max(self.stream.likeliest, 1e-300)))

    def read(self, start: int, count: int) -> ObjectDraws | None:
        given = read_alike(self._source, count, self._shape) if self._held is None else self._held
        self._held = None
        if not len(given):
            return None
        columns, bands = self.stream.columns, self.stream.bands
        with np.errstate(all="ignore"):
            x, impossible = self._possible(given, start)
            quantities, events = self._observe(x)
        located = columns.locate(quantities, bands.edges, bands.centres)
        ranks, counts = ranked(located, bands, int(self._fill_in.integers(2**63)))
        tallies = counts, located.sums, ranks, bit_planes(ranks)
        return ObjectDraws(start, len(given), impossible, events, row_hashes(x), *tallies)

    def notes(self) -> list[str]:
        """How the draws were read, what was sampled and what was allowed."""
        notes = [*self.dist.notes, *self._inferred, *self._sampled]
        margins = self.stream.bands.margins
        if margins.size:
            worst = int(margins.max(axis=1).argmax())
            cause = "the accuracy of the distribution"
            if not self.dist.discrete:
                cause = f"rounding to {self._tolerance} and {cause}"
            notes.append(
                f"For {cause}, the CDF of a quantity was allowed an error of up to "
                f"{margins.max():.2g}, which is that of {self.stream.columns.name(worst)}."
            )
        return notes

    def _hypothesis(self, x: Array) -> tuple[ObjectHypothesis, list[str]]:
        dist, tolerance = self.dist, self._tolerance
        quantities, events = self._observe(x)
        moved, error = quantities, 4 * tolerance.resolution
        if not dist.discrete:
            moved = self._observe(tolerance.perturbed(x, dist.magnitude(x)))[0]
            error = tolerance.grain + 2 * self._overflow
        columns = Columns(quantities)
        bands = Bands(columns, quantities, moved, error)
        likeliest = self._likeliest(columns, bands) if dist.likeliest is None else dist.likeliest
        sampled = [group.sampled for group in columns.groups] + [one.sampled for one in events]
        stream = ObjectHypothesis(dist, columns, bands, columns.joined(quantities), likeliest)
        return stream, [sentence for sentence in sampled if sentence]

    def _likeliest(self, columns: Columns, bands: Bands) -> float:
        """Equal draws fall in the same cell of each column that holds no fill-in."""
        heaviest = (bands.most[:, 1:] - bands.least[:, :-1]).max(axis=1)
        heaviest[columns.having("filled")] = 1.0
        # Rounding can tie the columns together, so their product is trusted only so far.
        jointly = max(heaviest[columns.having("independent")].prod(), 1e-30)
        return float(heaviest.min(initial=jointly))

    def _observe(self, x: Array) -> tuple[list[Quantity], list[Events]]:
        observed = list(self.dist.observe(x, self._tolerance, self._fill_in))
        quantities = [one for one in observed if isinstance(one, Quantity) and one.values.shape[1]]
        return quantities, [one for one in observed if isinstance(one, Events)]

    def _possible(self, given: Array, start: int) -> tuple[Array, list[Impossible]]:
        """The draws that are in the support, and an account of the others."""
        if given.dtype.kind not in self.dist.kinds:
            what = _KIND_NAMES.get(given.dtype.kind, str(given.dtype))
            raise HarnessError(f"{self._source.name} gives {what}, unlike {self.dist.name}")
        x = self.dist.read(given)
        possible = np.ones(len(x), np.bool_)
        accounts = []
        for violation in self._violations(x):
            wrong = np.flatnonzero(violation.draws & possible)
            possible[wrong] = False
            example, nan = None, False
            if len(wrong):
                draw = given[wrong[0]]
                example = f"draw {start + wrong[0] + 1:,}{_shown(draw)} {violation.describe(draw)}"
                nan = x.dtype.kind in "fc" and bool(np.isnan(x[wrong[0]]).any())
            accounts.append(Impossible(violation.label, len(wrong), violation.chance, example, nan))
        return x if possible.all() else x[possible], accounts

    def _violations(self, x: Array) -> Iterator[Violation]:
        if x.dtype.kind in "fc":
            finite = np.isfinite(x)
            broken = np.zeros(len(x), np.bool_) if finite.all() else ~flat(finite).all(axis=1)
            yield Violation("NaN or infinite", broken, _not_finite, self._overflow)
            x = np.where(finite, x, 0) if broken.any() else x
        yield from self.dist.violations(x, self._tolerance)


def _not_finite(draw: Array) -> str:
    return "holds NaN" if np.isnan(draw).any() else "holds an infinity"


def _shown(draw: Array) -> str:
    """A short draw itself, to stand after its number."""
    if draw.size > _MOST_SHOWN or draw.ndim != 1:
        return ""
    parts = (f"{part:.4g}" if isinstance(part, float) else repr(part) for part in draw.tolist())
    return f", [{', '.join(parts)}],"
