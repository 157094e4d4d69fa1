"""Haar measure on the orthogonal and unitary groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import whole
from rngharness.stats.objects.base import (
    OBJECT_DISTRIBUTIONS,
    ObjectDistribution,
    Observations,
    Quantity,
    Violation,
    entry_name,
    flat,
)
from rngharness.stats.objects.marginals import symmetric_beta
from rngharness.stats.objects.spheres import sign_of, spherical_coordinates
from rngharness.stats.objects.tolerance import Tolerance


class HaarGroup(ObjectDistribution):
    """The first column is uniform on the sphere. Once a Householder reflection has taken it to
    the first axis, the rest is a Haar matrix of one size less (Stewart, 1980).
    """

    least_dim = 1
    # What a matrix of the group is called.
    adjective = "orthogonal"

    def __init__(self, dim: int) -> None:
        self.dim = whole("dim", dim, self.least_dim)
        self.set_shape(self.dim, self.dim)

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        def describe(draw: Array) -> str:
            gaps = _gaps(draw.reshape(1, *self.shape))[0]
            first, second = np.unravel_index(gaps.argmax(), self.shape)
            what = f"columns {first} and {second} have an inner product of {gaps.max():.3g}"
            if first == second:
                what = f"the squared length of column {first} is {gaps.max():.3g} away from 1"
            return f"is not {self.adjective}, as {what}"

        limit = 3 * np.sqrt(self.dim) * tolerance.support_error(0.99, 1.0)
        yield Violation(f"not {self.adjective}", flat(_gaps(x)).max(axis=1) > limit, describe)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        if self.dim == 1:
            return
        parts = 2 if x.dtype.kind == "c" else 1

        def name(index: int) -> str:
            entry = entry_name(index // parts, self.shape)
            return f"the {('real', 'imaginary')[index % 2]} part of {entry}" if parts > 1 else entry

        marginal = symmetric_beta((parts * self.dim - 1) / 2)
        yield Quantity("entries", name, flat(_as_real(x)), marginal)

        values, shapes = zip(*map(spherical_coordinates, _reduced_columns(x)), strict=True)
        coordinate = "spherical coordinate {1} of column {0} (given those before)"
        places = [(j, k) for j, part in enumerate(shapes) for k in range(len(part))]
        yield Quantity.of_exact_map(
            "columns",
            lambda i: coordinate.format(*places[i]),
            np.hstack(values),
            symmetric_beta(np.concatenate(shapes)),
        )


@OBJECT_DISTRIBUTIONS.register
class OrthogonalGroup(HaarGroup):
    """Orthogonal matrices, all equally likely. The determinant is 1 or -1, each half the time."""

    name = "ortho_group"

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        yield from super().observe(x, tolerance, fill_in)
        yield from sign_of("the determinant", np.linalg.det(x))


@OBJECT_DISTRIBUTIONS.register
class SpecialOrthogonalGroup(HaarGroup):
    """Rotation matrices, all equally likely."""

    name = "special_ortho_group"
    least_dim = 2

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        yield from super().violations(x, tolerance)
        what = "has a negative determinant, and so is no rotation"
        yield Violation("reflection", np.linalg.det(x) < 0, lambda _: what)


@OBJECT_DISTRIBUTIONS.register
class UnitaryGroup(HaarGroup):
    """Unitary matrices, all equally likely. The determinant is uniform on the circle."""

    name = "unitary_group"
    adjective = "unitary"
    kinds = "biufc"

    def read(self, given: Array) -> Array:
        return given.reshape(len(given), *self.shape).astype(np.complex128, copy=False)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        yield from super().observe(x, tolerance, fill_in)
        phase = np.angle(np.linalg.det(x)) / np.pi
        name = "the phase of the determinant (in half turns)"
        yield Quantity.single(name, phase, symmetric_beta(1.0), independent=True)


def _as_real(x: Array) -> Floats:
    return np.ascontiguousarray(x).view(np.float64)


def _gaps(x: Array) -> Any:
    return np.abs(x.conj().swapaxes(1, 2) @ x - np.eye(x.shape[1]))


def _reduced_columns(x: Array) -> Iterator[Floats]:
    """Each column but the last, as it stood when the QR decomposition came to it."""
    reflectors, scales = np.linalg.qr(x, mode="raw")
    for j in range(x.shape[1] - 1):
        diagonal, scale = reflectors[:, j, j, None], scales[:, j, None]
        yield _as_real(diagonal * np.hstack([1 - scale, -scale * reflectors[:, j, j + 1 :]]))
