"""Numerical inversion: a quantile function tabulated from a CDF, to a chosen u-error.

As in PINV, each piece is a Newton interpolating polynomial in u through points (F(x), x), so
building it takes no root-finding. Pieces are halved until they are good enough.

References
----------
Derflinger, G., Hormann, W. and Leydold, J. (2010). Random variate generation by numerical inversion
    when only the density is known. ACM Transactions on Modeling and Computer Simulation 20(4).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.sampling.drivers import GREATEST_UNIFORM
from rngharness.contracts.sampling.stated import Function
from rngharness.core.arrays import Floats, Ints
from rngharness.core.errors import HarnessError
from rngharness.core.jit import kernel
from rngharness.generators.samplers.guide import GuideTable

_NODES = (1 - np.cos(np.linspace(0, np.pi, 6))) / 2
_FIRST_PIECES = 32
_MOST_PIECES = 200_000
# A CDF may fall by this much through rounding.
_NOISE = 1e-13


class QuantileTable:
    def __init__(self, cdf: Function, low: float, high: float, tolerance: float) -> None:
        self._cdf = cdf
        edges = np.linspace(low, high, _FIRST_PIECES + 1)
        # The first piece has no width, and takes whatever probability there is up to `low`.
        left, right = np.append(low, edges[:-1]), edges
        found: list[_Pieces] = []
        while len(left):
            pieces, good = self._fit(left, right, tolerance / 2)
            found.append(_Pieces(*(part[good] for part in pieces)))
            left, right = left[~good], right[~good]
            middle = left + (right - left) / 2
            left, right = np.append(left, middle), np.append(middle, right)
            if len(left) + sum(len(part.left) for part in found) > _MOST_PIECES:
                raise HarnessError(
                    f"the CDF is too rough near x = {left[0]:.6g} for this tolerance"
                )
        pieces = _Pieces(*map(np.concatenate, zip(*found, strict=True)))
        order = np.lexsort((pieces.right, pieces.left))
        tops = np.maximum.accumulate(np.clip((pieces.base + pieces.mass)[order], 0, 1))
        # Pieces with no probability go, so that not even u = 0 lands in one.
        possible = np.diff(tops, prepend=0) > 0
        self._pieces = _Pieces(*(part[order[possible]] for part in pieces))
        self._guide = GuideTable(np.append(tops[possible][:-1], 1.0))

    def __len__(self) -> int:
        return len(self._pieces.left)

    def invert(self, u: Floats, out: Floats) -> None:
        _evaluate(u, out, self._guide.locate(u), tuple(self._pieces))

    def measure_error(self) -> float:
        """The largest |F(x) - u| at 16 points of every piece, none of which chose the pieces."""
        levels = np.append(0.0, self._guide.levels)
        u = np.linspace(levels[:-1], levels[1:], 17, endpoint=False)[1:].ravel()
        u = np.minimum(u, GREATEST_UNIFORM)
        x = np.empty(len(u))
        self.invert(u, x)
        return float(self._error(u, x, self._pieces.left[0], self._pieces.right[-1]).max())

    def _fit(
        self, left: Floats, right: Floats, tolerance: float
    ) -> tuple["_Pieces", NDArray[np.bool_]]:
        x = np.minimum(left[:, None] + (right - left)[:, None] * _NODES, right[:, None])
        x[:, -1] = right
        u = self._checked_cdf(x)
        base, mass = u[:, 0], u[:, -1] - u[:, 0]
        coefficients = x.copy()
        with np.errstate(all="ignore"):
            nodes = (u - base[:, None]) / mass[:, None]
            for order in range(1, len(_NODES)):
                steps = nodes[:, order:] - nodes[:, :-order]
                coefficients[:, order:] = np.diff(coefficients[:, order - 1 :]) / steps
        # No polynomial is needed for next to no probability, or for a jump between two floats.
        flat = (mass <= tolerance) | (np.nextafter(left, right) == right)
        usable = np.isfinite(coefficients).all(axis=1) & ~flat
        nodes[~usable], coefficients[~usable] = 0, 0
        coefficients[flat, 0] = np.where(mass > tolerance, right, left)[flat]
        coefficients[flat, 1] = np.where(mass > tolerance, 0, right - left)[flat]
        pieces = _Pieces(left, right, base, np.maximum(mass, 1e-300), nodes, coefficients)

        between_nodes = (u[usable, 1:] + u[usable, :-1]) / 2
        at = np.empty_like(between_nodes)
        rows = np.repeat(np.flatnonzero(usable), len(_NODES) - 1)
        _evaluate(between_nodes.ravel(), at.ravel(), rows, tuple(pieces))
        errors = self._error(between_nodes, at, left[usable, None], right[usable, None])
        in_order = (x[usable, :-1] <= at) & (at <= x[usable, 1:])
        usable[usable] = ((errors <= tolerance) & in_order).all(axis=1)
        return pieces, flat | usable

    def _error(self, u: Floats, x: Floats, low: Any, high: Any) -> Floats:
        """How far u is from the probabilities of the floats around x, at which F may jump."""
        near = 2 * np.spacing(np.abs(x))
        below = np.where(x - near < low, 0, self._cdf(np.maximum(x - near, low)))
        return np.maximum(np.maximum(below - u, u - self._cdf(np.minimum(x + near, high))), 0)

    def _checked_cdf(self, x: Floats) -> Floats:
        u = self._cdf(x)
        wrong = ~(np.abs(u - 0.5) <= 0.5 + _NOISE)
        if wrong.any():
            raise HarnessError(f"the CDF is {u[wrong][0]:g} at x = {x[wrong][0]:.6g}")
        falls = np.diff(u) < -_NOISE
        if falls.any():
            raise HarnessError(
                f"the CDF is not monotone: it falls after x = {x[:, :-1][falls][0]:.6g}"
            )
        return u


class _Pieces(NamedTuple):
    left: Floats
    right: Floats
    # F(left), and F(right) - F(left).
    base: Floats
    mass: Floats
    # Newton's form, in the share of the piece's mass.
    nodes: Floats
    coefficients: Floats


@kernel
def _evaluate(u: Floats, out: Floats, places: Ints, pieces: tuple[Floats, ...]) -> None:
    left, right, base, mass, nodes, coefficients = pieces
    for i in range(len(u)):
        j = np.uint64(places[i])
        s = min(max((u[i] - base[j]) / mass[j], 0.0), 1.0)
        x = coefficients[j, 5]
        for k in range(4, -1, -1):
            x = x * (s - nodes[j, k]) + coefficients[j, k]
        out[i] = min(max(x, left[j]), right[j])
