"""Elliptical distributions: a centre, a matrix that may be singular, and a radial part."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import require
from rngharness.stats.objects.base import ObjectDistribution, Quantity, Violation
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.parameters import ROUNDING, covariance, vector, whitener
from rngharness.stats.objects.tolerance import Tolerance

# An axis whose variance is less than this many times its rounding error counts as flat.
_RESOLVED = 30
# A relative error in a variance moves a normal CDF by at most this times as much.
_VARIANCE_TO_CDF = 0.125
_MOST_PAIRS = 12
_MOST_DIM = 4096


@dataclass(frozen=True)
class Axes:
    # From a draw less its centre to uncorrelated numbers of unit scale; None if they are already.
    whitening: Floats | None
    name: Callable[[int], str]
    accuracy: Any
    # Directions in which a draw cannot move, and the scale of what rounding puts there.
    flat: Floats
    leak: Floats


class Elliptical(ObjectDistribution):
    def __init__(self, names: tuple[str, str], centre: Any, matrix: Any) -> None:
        given = None if centre is None else vector(names[0], centre)
        self.matrix = covariance(names[1], matrix, None if given is None else len(given))
        self.centre = np.zeros(len(self.matrix)) if given is None else given
        require(len(self.centre) <= _MOST_DIM, f"the dimension may be at most {_MOST_DIM:,}")
        self.set_shape(len(self.centre))
        self.scales = np.sqrt(np.diag(self.matrix))
        self.varying = np.flatnonzero(self.scales)
        require(len(self.varying), f"{names[1]} is all zeros, so nothing is random")
        self._units = np.where(self.scales > 0, self.scales, self.scales.max())
        self._correlation = self.matrix / np.outer(self._units, self._units)
        self.diagonal = np.count_nonzero(self.matrix) == len(self.varying)
        self._variances = np.linalg.eigvalsh(self._correlation)
        semidefinite = self._variances[0] >= -ROUNDING * self._variances[-1]
        require(semidefinite, f"{names[1]} is not positive semidefinite")
        self._pairs = self._most_correlated()
        self.axes = cache(self._axes)

    @abstractmethod
    def marginal(self, centre: Any, scale: Any) -> Marginal:
        """The distribution of a linear combination of the entries."""

    @abstractmethod
    def reach(self, whitened: Floats) -> tuple[Any, float]:
        """How many scales a draw may go along one more axis, and the chance that it goes on."""

    def magnitude(self, x: Array) -> Any:
        furthest = np.abs((x - self.centre) / self._units).max(axis=1, keepdims=True)
        return np.abs(self.centre) + self._units * furthest

    def whitened(self, x: Array, tolerance: Tolerance) -> Floats:
        whitening = self.axes(tolerance).whitening
        centred = x - self.centre
        return np.asarray(centred / self.scales if whitening is None else centred @ whitening)

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        axes = self.axes(tolerance)
        if not axes.flat.size:
            return
        reach, chance = self.reach(self.whitened(x, tolerance))
        limit = reach * axes.leak + tolerance.support_error(x, self.magnitude(x)) @ abs(axes.flat)
        outside = (np.abs((x - self.centre) @ axes.flat) > limit).any(axis=1)
        what = "lies outside the subspace that the singular matrix allows"
        yield Violation("subspace", outside, lambda _: what, chance * len(axes.leak))

    def entries_and_pairs(self, x: Array, *, independent: bool = False) -> Iterator[Quantity]:
        varying = self.varying
        yield Quantity(
            "entries",
            lambda j: f"entry {varying[j]}",
            x if len(varying) == x.shape[1] else x[:, varying],
            self.marginal(self.centre[varying], self.scales[varying]),
            independent=independent,
        )
        first, second, signs, scales = self._pairs
        if len(first):
            yield Quantity(
                "pairs",
                lambda j: (
                    f"entry {first[j]} {'plus' if signs[j] > 0 else 'minus'} entry {second[j]}"
                ),
                x[:, first] + signs * x[:, second],
                replace(
                    self.marginal(self.centre[first] + signs * self.centre[second], scales),
                    accuracy=ROUNDING * (self.scales[first] + self.scales[second]) ** 2 / scales**2,
                ),
            )

    def _most_correlated(self) -> tuple[Array, Array, Floats, Floats]:
        """The pairs, the sign that makes their sum vary least, and the scale of that sum."""
        first, second = np.nonzero(np.triu(self.matrix, 1))
        apart = self.scales[first] ** 2 + self.scales[second] ** 2
        together = apart - 2 * np.abs(self.matrix[first, second])
        order = np.argsort(-np.abs(self._correlation[first, second]), kind="stable")
        chosen = order[together[order] > 1e-3 * apart[order]][:_MOST_PAIRS]
        first, second = first[chosen], second[chosen]
        return first, second, -np.sign(self.matrix[first, second]), np.sqrt(together[chosen])

    def _axes(self, tolerance: Tolerance) -> Axes:
        """Cholesky's, which follow the entries in order, or else the principal axes."""
        dim = len(self.centre)
        noise = 4 * tolerance.working_eps * self._variances[-1] * np.sqrt(dim)
        if self._variances[0] > _RESOLVED * noise:
            whitening = whitener("the matrix", self._correlation).T / self._units[:, None]
            return Axes(
                None if self.diagonal else whitening,
                lambda j: f"entry {j} (standardised{', given those before' if j else ''})",
                _VARIANCE_TO_CDF * noise / self._variances[0],
                np.empty((dim, 0)),
                np.empty(0),
            )
        variances, vectors = (part[..., ::-1] for part in np.linalg.eigh(self._correlation))
        vectors = vectors / self._units[:, None]
        # A sampler that decomposes the matrix itself errs in proportion to its largest scale.
        unevenness = np.square(vectors * self._units.max()).sum(axis=0)
        kept = variances > _RESOLVED * noise
        return Axes(
            vectors[:, kept] / np.sqrt(variances[kept]),
            lambda j: f"principal component {j + 1} (standardised)",
            _VARIANCE_TO_CDF * noise / variances[kept],
            vectors[:, ~kept],
            np.sqrt(np.abs(variances) + noise * unevenness)[~kept],
        )
