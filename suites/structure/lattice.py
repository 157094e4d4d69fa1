"""Do points made of successive values lie on parallel planes? The spectral test, from data alone.

That exposes congruential generators of any modulus however they are truncated, multiple recursive
ones, and multiply-with-carry, which is a congruential generator in disguise.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers, Ints
from rngharness.core.results.model import Finding
from rngharness.suites.structure.integer_relations import short_relations
from rngharness.suites.structure.layouts import WordLayout, distance_from_zero
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest, confirmation

# Dimensions, and the points from which planes are sought. Eight is where the spectral test is
# usually stopped: in enough dimensions even the best congruential generators lie on planes.
_SMALL, _LARGE = (4, 7), (8, 16)
_TRIALS = 112
_LEAST_TRIALS = 32
_LEAST_PRECISION = 8
# A point is near a plane within an eighth of their spacing, as a quarter of all points are.
_NEAR = 1 << 61


@dataclass(frozen=True)
class _BitField:
    """The `bits` bits of a value that come after its leading `skipped` ones."""

    layout: WordLayout
    skipped: int
    bits: int

    @property
    def is_whole(self) -> bool:
        return self.bits == self.layout.precision

    @property
    def text(self) -> str:
        if self.is_whole:
            return "each value as a fraction of its range"
        if not self.skipped:
            return f"the leading {self.bits} bits of each value as a fraction"
        top = self.layout.bits - self.skipped
        return f"bits {top - self.bits} to {top - 1} of each value as a fraction"


@register_test
class Lattice(SearchTest):
    """Short integer relations among up to 8 successive values.

    Our own design. LLL reduction looks for Marsaglia's planes in a few points, and a binomial test
    confirms them on held-out ones.

    References
    ----------
    Marsaglia, G. (1968). Random numbers fall mainly in the planes. Proceedings of the National
        Academy of Sciences 61(1), 25-28.
    Lenstra, A. K., Lenstra, H. W. and Lovász, L. (1982). Factoring polynomials with rational
        coefficients. Mathematische Annalen 261, 515-534.
    """

    name = "planes"
    label = "points near parallel planes"
    depth = 2

    def schedule(self) -> Iterable[Round]:
        plain = list(_fields(WordLayout.plain(self.stream)))
        reordered = list(_fields(WordLayout.in_other_orders(self.stream)))
        for fields, shape, after in (
            (plain, _SMALL, 0),
            (plain[:1], _LARGE, 0),
            (reordered, _SMALL, 10),
            (plain[1:], _LARGE, 20),
            ([field for field in reordered if field.is_whole], _LARGE, 320),
        ):
            dimensions, points = shape
            count, least = (dimensions * (1 + points + more) for more in (_TRIALS, _LEAST_TRIALS))
            for index, field in enumerate(fields):
                position = self.mebibytes(after + after * index // len(fields))
                search = partial(_search, field, dimensions, points)
                yield field.layout.round(search, count, least, position)


def _fields(layouts: list[WordLayout]) -> Iterable[_BitField]:
    """Each whole value, then its halves, which may come from two generators side by side."""
    for layout in layouts:
        if layout.precision >= _LEAST_PRECISION:
            yield _BitField(layout, 0, layout.precision)
        if layout.precision >= 24:
            half = layout.bits // 2
            yield _BitField(layout, 0, half)
            if layout.is_binary:
                yield _BitField(layout, layout.bits - half, half)


def _search(field: _BitField, dimensions: int, sought_from: int, data: Integers) -> SearchResult:
    count = len(data) // dimensions
    fractions = field.layout.fractions(data[: count * dimensions]) << np.uint64(field.skipped)
    points = fractions.reshape(count, dimensions)
    # Measured from one of the points, the planes pass through the origin.
    points = points[1:] - points[0]
    normal = short_relations(points[:sought_from], field.bits)[0]
    held_out = points[sought_from:]
    hits = _near_planes(held_out, normal)
    mixed = np.stack([np.roll(column, shift) for shift, column in enumerate(held_out.T)], axis=1)
    # The second term allows for the grid on which the values lie.
    chance = 1 / 4 + 4 * float(np.abs(normal).max()) / 2.0**field.bits
    p_value = confirmation(hits, chance, _near_planes(mixed, normal))
    finding = _finding(field, normal.tolist()) if p_value < 1 else None
    return SearchResult(p_value, int(hits.sum()), finding)


def _near_planes(points: NDArray[np.uint64], normal: Ints) -> NDArray[np.bool_]:
    return distance_from_zero(points @ normal.astype(np.uint64)) < _NEAR


def _finding(field: _BitField, normal: list[int]) -> Finding:
    used = np.flatnonzero(normal)
    normal = normal[used[0] : used[-1] + 1][::-1]
    normal = [-weight for weight in normal] if normal[0] < 0 else normal
    terms = [f"{h} u[n{f'-{lag}' if lag else ''}]" for lag, h in enumerate(normal) if h]
    formula = re.sub(r"\b1 u", "u", " + ".join(terms).replace("+ -", "- "))
    is_congruential = max(map(abs, normal)) > 1
    cause = ", as from a congruential or multiply-with-carry generator" if is_congruential else ""
    spacing = 1 / math.hypot(*normal)
    return Finding(
        "planes",
        f"{field.layout.subject}, taken {len(normal)} at a time, lie on planes {spacing:.2g} "
        f"apart{cause}: {formula} is nearly constant modulo 1, where u is {field.text}.",
        {"coefficients": normal, "spacing": spacing},
    )
