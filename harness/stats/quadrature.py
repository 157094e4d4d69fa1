"""The running integral of a density or a rate, jumps included, and its highest point."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rngharness.core.arrays import Floats
from rngharness.core.errors import HarnessError
from rngharness.core.jit import kernel

# The panels' edges, the integral up to each, and its polynomial within each panel.
_Pieces = tuple[Floats, Floats, Floats]

# How many panels to start from, where nothing is known of the function.
PANELS = 4096
# What `find_peak` gives, times this, serves as a bound.
PEAK_MARGIN = 1 + 1e-6

# The error allowed in one panel, as a share of the whole integral.
_TOLERANCE = 1e-15
_MOST_PANELS = 1 << 20
_NODES = (np.polynomial.legendre.leggauss(6)[0] + 1) / 2
# Checks this near the ends notice a jump that lies outside the outermost nodes.
_NEAR = 2.0**-36
_CHECKS = np.array([_NEAR, 0.5, 1 - _NEAR])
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
        # The coefficients of s, s^2, ... s^6, where s runs from 0 to 1 across the panel.
        self._coefficients = fits * np.diff(self.edges)[:, None] / np.arange(1, len(_NODES) + 1)
        masses = np.maximum(self._coefficients.sum(axis=1), 0)
        self.levels = np.append(0.0, np.cumsum(masses))
        self.total = float(self.levels[-1])

    def __call__(self, x: ArrayLike) -> Floats:
        points = np.clip(np.asarray(x, dtype=np.float64), self.edges[0], self.edges[-1])
        return self._by_panel(_evaluate, points, np.searchsorted(self.edges[1:-1], points, "right"))

    def inverse(self, levels: ArrayLike) -> Floats:
        """The least x at which the integral reaches each level."""
        wanted = np.asarray(levels, dtype=np.float64)
        return self._by_panel(_solve, wanted, np.searchsorted(self.levels[1:-1], wanted))

    def _by_panel(self, step: Callable[..., None], given: Floats, panels: ArrayLike) -> Floats:
        out = np.empty(given.size)
        step(given.ravel(), np.ravel(panels), (self.edges, self.levels, self._coefficients), out)
        return out.reshape(given.shape)


def find_peak(function: Callable[[Floats], Floats], edges: Floats) -> tuple[float, float]:
    """Where a function is highest, and how high: a grid search, refined at its best summits."""
    x = np.append(np.linspace(edges[:-1], edges[1:], 4, endpoint=False, axis=1), edges[-1])
    # Just inside the ends, where a formula may fail.
    x[0] = max(x[0] + _NEAR * (x[1] - x[0]), np.nextafter(x[0], np.inf))
    x[-1] = min(x[-1] - _NEAR * (x[-1] - x[-2]), np.nextafter(x[-1], -np.inf))
    y = function(x)
    padded = np.pad(y, 1, constant_values=-np.inf)
    summits = np.flatnonzero((y >= padded[:-2]) & (y >= padded[2:]))
    summits = summits[np.argsort(-y[summits], kind="stable")[:256]]
    best = float(x[summits[0]]), float(y[summits[0]])
    left, right = x[np.maximum(summits - 1, 0)], x[np.minimum(summits + 1, len(x) - 1)]
    rows = np.arange(len(summits))
    for _ in range(6):
        x = np.linspace(left, right, 17, axis=1)
        y = function(x)
        top = y.argmax(axis=1)
        left, right = x[rows, np.maximum(top - 1, 0)], x[rows, np.minimum(top + 1, 16)]
        if y.max() > best[1]:
            best = float(x.flat[y.argmax()]), float(y.max())
    return best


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
def _evaluate(x: Floats, panels: NDArray[np.intp], pieces: _Pieces, out: Floats) -> None:
    edges, levels, coefficients = pieces
    for i in range(len(x)):
        j = panels[i]
        s = (x[i] - edges[j]) / (edges[j + 1] - edges[j])
        partial = 0.0
        for power in range(coefficients.shape[1] - 1, -1, -1):
            partial = (partial + coefficients[j, power]) * s
        out[i] = min(levels[j] + max(partial, 0.0), levels[j + 1])


@kernel
def _solve(wanted: Floats, panels: NDArray[np.intp], pieces: _Pieces, out: Floats) -> None:
    """Newton's method in each level's panel, with bisection where a step would leave it."""
    edges, levels, coefficients = pieces
    for i in range(len(wanted)):
        j = panels[i]
        target, mass = wanted[i] - levels[j], levels[j + 1] - levels[j]
        low, high = 0.0, 1.0
        s = min(max(target / mass, low), high) if mass > 0 else high
        for _ in range(64):
            quotient = slope = 0.0
            for power in range(coefficients.shape[1] - 1, -1, -1):
                quotient = quotient * s + coefficients[j, power]
                slope = slope * s + (power + 1) * coefficients[j, power]
            miss = quotient * s - target
            if abs(miss) <= 1e-15 * target:
                break
            low, high = (low, s) if miss > 0 else (s, high)
            s -= miss / slope
            if not low < s < high:
                s = (low + high) / 2
        out[i] = min(edges[j] + s * (edges[j + 1] - edges[j]), edges[j + 1])
