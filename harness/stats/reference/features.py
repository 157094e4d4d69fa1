"""The numbers by which draws of unknown distribution are compared."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.stats.objects import orders
from rngharness.stats.objects.base import Feature, flat
from rngharness.stats.objects.spheres import lengths
from rngharness.stats.objects.tolerance import Tolerance

# Principal components are found for draws of up to this many numbers.
_MOST_DECOMPOSED = 128
_MOST_DETERMINANT = 16
_MOST_COUNTED = 128
# An axis counts as flat unless it is this many times wider than rounding could make it.
_RESOLVED = 30


@dataclass(frozen=True)
class ComparedFeature(Feature):
    # Whether pairs and triples of its columns are compared as well.
    joint: bool = False
    # Errors that it is allowed besides that of rounding the draws.
    error: float = 0.0
    relative_error: float = 0.0


class Features:
    """What to compute from a draw, chosen by looking at some draws of the reference alone."""

    def __init__(
        self,
        training: Floats,
        name: Callable[[int], str],
        tolerance: Tolerance,
        texts: Mapping[int, str],
    ) -> None:
        """With `texts`, the numbers only stand for those, and so have no sums."""
        self._texts, self._eps = texts, tolerance.working_eps
        self._name, self._shape = name, training.shape[1:]
        rows = flat(training)
        rows = rows[np.isfinite(rows).all(axis=1)]
        width = rows.shape[1]
        # Large floats are whole numbers for lack of digits.
        countable = (rows == np.floor(rows)) & (np.abs(rows) < 1 / tolerance.floats.eps)
        self.whole = bool(len(rows) and countable.all())
        # A length or a sum may be fixed, and is then allowed what a support check would allow.
        self._leeway = 0.0 if self.whole else tolerance.support_share
        self.scales = np.quantile(np.abs(rows), 0.99, axis=0) if len(rows) else np.ones(width)
        # Shares of a whole err in proportion to the whole, however small they are.
        self._shares = width > 1 and bool((np.abs(rows.sum(axis=1) - 1) < 1e-3).all())
        self._many_values = width == 1 and len(np.unique(rows)) > _MOST_COUNTED
        self._first = None
        self._values: Array = np.empty(0)
        if self.whole and width > 1:
            if (np.sort(rows) == rows.min() + np.arange(width)).all():
                self._first = rows.min()
            elif len(values := np.unique(rows)) <= _MOST_COUNTED:
                self._values = values
            else:
                spread = np.linspace(0, len(values) - 1, _MOST_COUNTED)
                self._values = values[spread.astype(np.intp)]
        decomposed = 1 < width <= _MOST_DECOMPOSED and len(rows) > 4 * width and not self.whole
        self._axes = _PrincipalAxes(rows, tolerance) if decomposed else None

    def magnitude(self, x: Floats) -> Any:
        """How large the numbers are from which each of `x` may have been computed."""
        sizes = np.abs(flat(x))
        mixed = np.minimum(sizes.max(axis=1, keepdims=True), self.scales)
        return np.maximum(sizes, 1.0 if self._shares else mixed).reshape(x.shape)

    def __call__(self, x: Floats) -> list[ComparedFeature]:
        rows = flat(x)
        features = [ComparedFeature("entries", self._name, rows, joint=True)]
        if self._texts and self._first is None:
            return features
        named = self._of_whole_numbers(rows) if self.whole else {}
        if rows.shape[1] > 1 and self._first is None:
            named["the sum of the entries"] = rows.sum(axis=1)
            named["the length of the draw"] = lengths(rows)
            named["the least entry"], named["the greatest entry"] = rows.min(1), rows.max(1)
        if len(self._shape) == 2 and 1 < self._shape[0] == self._shape[1]:
            named["the trace"] = np.trace(x, axis1=1, axis2=2)
            if self._shape[0] <= _MOST_DETERMINANT:
                named["the determinant"] = self._determinants(x)
        if named:
            values = np.column_stack([*named.values()])
            name = [*named].__getitem__
            features.append(ComparedFeature("summaries", name, values, relative_error=self._leeway))
        if self._first is not None:
            features += self._of_items(rows, self._first)
        if len(self._values):
            counted = "the number of entries equal to {:.0f}".format
            features.append(
                ComparedFeature(
                    "counts of values",
                    lambda j: counted(self._values[j]),
                    self._occurrences(rows),
                    joint=True,
                )
            )
        return [*features, *(self._axes.features(rows) if self._axes else ())]

    def _determinants(self, x: Floats) -> Floats:
        """Taken as 0 where cancellation leaves few digits, as Hadamard's bound shows."""
        values, bounds = np.linalg.det(x), np.linalg.norm(x, axis=2).prod(axis=1)
        return np.where(np.abs(values) < _RESOLVED**2 * self._eps * bounds, 0.0, values)

    def _of_whole_numbers(self, rows: Floats) -> dict[str, Array]:
        if rows.shape[1] == 1:
            moduli = (2, 3) if self._many_values else ()
            return {f"the remainder of the draw by {m}": rows[:, 0] % m for m in moduli}
        named = {"the number of descents": (np.diff(rows) < 0).sum(axis=1)}
        if self._first is None:
            named["the number of distinct entries"] = 1 + (np.diff(np.sort(rows)) > 0).sum(axis=1)
            return named
        valid, codes = _permutations(rows - self._first)
        counts = np.full((len(rows), 4), np.nan)
        counts[valid] = orders.structure(codes)
        return named | {
            "the number of cycles": counts[:, orders.CYCLES],
            "the number of items left in place": counts[:, orders.FIXED_POINTS],
            "the number of rising sequences": counts[:, orders.RISING_SEQUENCES],
            "the parity (1 for odd)": (rows.shape[1] - counts[:, orders.CYCLES]) % 2,
            "the mark of a draw that is no permutation": ~valid,
        }

    def _of_items(self, rows: Floats, first: float) -> Iterator[ComparedFeature]:
        """Where each item of a permutation lands, and which follows it (round a ring)."""
        valid, codes = _permutations(rows - first)
        places, following = np.full((2, *rows.shape), np.nan)
        draws = np.flatnonzero(valid)[:, None]
        places[draws, codes] = np.arange(rows.shape[1])

        def item(j: int) -> str:
            return f"item {self._texts.get(j + int(first), j + int(first))!r}"

        yield ComparedFeature("positions", lambda j: f"the position of {item(j)}", places, True)
        if rows.shape[1] <= _MOST_COUNTED and not self._texts:
            following[draws, codes] = np.roll(rows[valid], -1, axis=1)
            yield ComparedFeature("successors", lambda j: f"the item after {item(j)}", following)

    def _occurrences(self, rows: Floats) -> Array:
        count = len(self._values)
        places = np.minimum(np.searchsorted(self._values, rows), count - 1)
        cells = (places + count * np.arange(len(rows))[:, None])[self._values[places] == rows]
        return np.bincount(cells, minlength=count * len(rows)).reshape(len(rows), count)


def _permutations(codes: Floats) -> tuple[Array, Array]:
    """Which rows are permutations of 0 to n - 1, and those rows."""
    valid = (np.sort(codes) == np.arange(codes.shape[1])).all(axis=1)
    return valid, codes[valid].astype(np.int64)


class _PrincipalAxes:
    """The axes of the standardised draws. Far draws count for less, or heavy tails would decide."""

    def __init__(self, rows: Floats, tolerance: Tolerance) -> None:
        centred = rows - np.median(rows, axis=0)
        units = np.quantile(np.abs(centred), 0.9, axis=0)
        sizes = np.quantile(np.abs(rows), 0.9, axis=0)
        # An entry that hardly varies is measured against the others, or its rounding would loom.
        steady = units <= _RESOLVED * tolerance.error(sizes, sizes.max())
        units = np.where(steady, max(units.max(), sizes.max()) or 1.0, units)
        distances = np.abs(centred / units).max(axis=1)
        weights = 1 / np.maximum(distances / (np.quantile(distances, 0.9) or 1.0), 1)
        self._centre = np.average(rows, axis=0, weights=weights)
        standard = (rows - self._centre) / units * weights[:, None]
        variances, vectors = np.linalg.eigh(standard.T @ standard / len(rows))
        # A factor of a singular matrix leaks the root of its rounding error into the flat axes.
        leak = math.sqrt(tolerance.working_eps * len(units) * max(variances[-1], 1.0))
        rounding = float((tolerance.error(sizes, sizes) / units).max())
        wide = variances > (_RESOLVED * leak + 2 * rounding) ** 2
        vectors = vectors / units[:, None]
        self._wide = (vectors[:, wide] / np.sqrt(variances[wide]))[:, ::-1]
        self._flat, self._leak = vectors[:, ~wide], leak + rounding

    def features(self, rows: Floats) -> Iterator[ComparedFeature]:
        centred = rows - self._centre
        components = centred @ self._wide
        radii = lengths(components)[:, None]
        if self._wide.size:
            name = "principal component {} of the reference"
            yield ComparedFeature(
                "principal components", lambda j: name.format(j + 1), components, True
            )
            yield ComparedFeature("radius", lambda _: "the Mahalanobis distance", radii)
        if self._flat.size:
            yield ComparedFeature(
                "subspace",
                lambda _: "the relative distance from the reference's subspace",
                lengths(centred @ self._flat)[:, None] / (1 + radii),
                error=4 * self._leak * math.sqrt(self._flat.shape[1]),
            )
