"""The running integral of a density or a rate, as piecewise polynomials, jumps included."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rngharness.errors import HarnessError
from rngharness.jit import kernel

Floats = NDArray[np.float64]

# The error allowed in one panel, as a share of the whole integral.
_TOLERANCE = 1e-15
_MOST_PANELS = 1 << 20
_NODES = (np.polynomial.legendre.leggauss(6)[0] + 1) / 2
# Checks this near the ends notice a jump that lies outside the outermost nodes.
_CHECKS = np.array([2.0**-36, 0.5, 1 - 2.0**-36])
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True)).T
_AT_CHECKS = np.vander(_CHECKS, len(_NODES), increasing=True).T


class Antiderivative:
    """The integral of a function that is not negative, from the first of `edges` to the last.

    Panels are halved until a quintic fits. A spike that falls between the nodes of the first
    panels goes unseen, so `edges` should be close together.
    """

    def __init__(self, function: Callable[[Floats], Floats], edges: Floats) -> None:
        starts, fits = _fit_panels(function, edges)
        self.edges = np.append(starts, edges[-1])
        # Of s, s^2, ... s^6, where s runs from 0 to 1 across the panel.
        self._coefficients = fits * np.diff(self.edges)[:, None] / np.arange(1, len(_NODES) + 1)
        masses = np.maximum(self._coefficients.sum(axis=1), 0)
        self.levels = np.append(0.0, np.cumsum(masses))
        self.total = float(self.levels[-1])

    def __call__(self, x: ArrayLike) -> Floats:
        points = np.clip(np.asarray(x, dtype=np.float64), self.edges[0], self.edges[-1])
        flat = points.ravel()
        panels = np.searchsorted(self.edges[1:-1], flat, side="right")
        out = np.empty(len(flat))
        _evaluate(flat, panels, self.edges, self.levels, self._coefficients, out)
        return out.reshape(points.shape)


def _fit_panels(function: Callable[[Floats], Floats], edges: Floats) -> tuple[Floats, Floats]:
    left, right = edges[:-1], edges[1:]
    starts, fits, settled, count = [], [], 0.0, len(left)
    while len(left):
        width = right - left
        points = left[:, None] + width[:, None] * np.append(_NODES, _CHECKS)
        # Never on an edge, where a density may be infinite.
        inner = np.nextafter(left, right)[:, None], np.nextafter(right, left)[:, None]
        values = function(np.clip(points, *inner))
        at_nodes, at_checks = values[:, : len(_NODES)], values[:, len(_NODES) :]
        # Less one of its values, a constant is fitted without rounding.
        fit = (at_nodes - at_nodes[:, :1]) @ _FIT
        fit[:, 0] += at_nodes[:, 0]
        mass = at_nodes.mean(axis=1) * width
        error = np.abs(fit @ _AT_CHECKS - at_checks).max(axis=1) * width
        allowed = np.maximum(_TOLERANCE * (settled + mass.sum()), 1e-11 * mass)
        finest = width <= 8 * np.spacing(np.maximum(np.abs(left), np.abs(right)))
        done = (error <= allowed) | finest
        fit[finest] = 0
        fit[finest, 0] = at_nodes[finest].mean(axis=1)
        starts.append(left[done])
        fits.append(fit[done])
        settled += float(mass[done].sum())
        middle = (left + width / 2)[~done]
        left, right = np.append(left[~done], middle), np.append(middle, right[~done])
        count += len(middle)
        if count > _MOST_PANELS:
            raise HarnessError(f"the function is too rough to integrate near {middle[0]:.6g}")
    order = np.argsort(np.concatenate(starts))
    return np.concatenate(starts)[order], np.concatenate(fits)[order]


@kernel
def _evaluate(
    x: Floats,
    panels: NDArray[np.intp],
    edges: Floats,
    levels: Floats,
    coefficients: Floats,
    out: Floats,
) -> None:
    for i in range(len(x)):
        j = panels[i]
        s = (x[i] - edges[j]) / (edges[j + 1] - edges[j])
        partial = 0.0
        for power in range(coefficients.shape[1] - 1, -1, -1):
            partial = (partial + coefficients[j, power]) * s
        out[i] = min(levels[j] + max(partial, 0.0), levels[j + 1])
