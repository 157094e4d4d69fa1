"""Points on a sphere, for directions, balls and the columns of orthogonal matrices."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.stats.objects.base import (
    Events,
    ObjectDistribution,
    Observations,
    Quantity,
    Violation,
)
from rngharness.stats.objects.marginals import COIN, symmetric_beta
from rngharness.stats.objects.tolerance import Tolerance


def spherical_coordinates(x: Floats) -> tuple[Floats, Floats]:
    """Numbers that are independent if the direction of `x` is uniform, and their beta shapes.

    Each entry but the last two is divided by the length of the vector from there on. The last
    two give an angle, in half turns.
    """
    onward = np.sqrt(np.cumsum(np.square(x[:, ::-1]), axis=1)[:, :0:-1])
    values = x[:, :-1] / onward
    values[:, -1] = np.arctan2(x[:, -1], x[:, -2]) / np.pi
    shapes = np.arange(x.shape[1] - 1, 0, -1) / 2
    shapes[-1] = 1.0
    return values, shapes


def direction(x: Floats, name: Callable[[int], str] | None = None) -> Quantity:
    last = x.shape[1] - 2

    def by_entry(j: int) -> str:
        if j == last:
            return f"the angle of entries {j} and {j + 1} (in half turns)"
        return f"entry {j} (over the length of entries {j} to {last + 1})"

    values, shapes = spherical_coordinates(x)
    marginal = symmetric_beta(shapes)
    return Quantity.of_exact_map("direction", name or by_entry, values, marginal)


def sign_of(name: str, values: Floats) -> Observations:
    """The sphere in one dimension: two points, equally likely."""
    positive = values > 0
    yield Events("sign", lambda _: f"{name} is positive", np.array([positive.sum()]), 0.5)
    what = f"the sign of {name} (as 0 or 1)"
    yield Quantity.single(what, positive, COIN, named=False, independent=True)


def lengths(x: Array) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", x, x)))


def length_error(x: Array, tolerance: Tolerance) -> Any:
    errors = np.broadcast_to(tolerance.support_error(x, np.abs(x)), x.shape)
    return lengths(errors)


class UnitVectors(ObjectDistribution):
    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        wrong = np.abs(lengths(x) - 1) > length_error(x, tolerance)
        yield Violation("length", wrong, lambda one: f"has length {np.linalg.norm(one):.9g}, not 1")
