"""The pictures of a generator: its histogram, and its successive pairs and triples."""

import math

import numpy as np

from rngharness.core.arrays import Floats, Ints
from rngharness.core.results.exhibits import Figure, Series, rounded

POINTS = 3000
# Planes are sought whose normal has whole components below half of this.
_SIDE = 48
# A picture shows a fault if it strays by this many standard errors, which chance hardly ever does.
PLAIN = 5
# Stripes can be seen if a wave across the points has this height, and stands clear of the noise.
_VISIBLE_WAVE = 0.2


def histogram(edges: Floats, counts: Ints, x_label: str) -> Figure:
    expected = float(counts.mean())
    spread = 2 * math.sqrt(expected * (1 - 1 / len(counts)))
    ends = [float(edges[0]), float(edges[-1])]
    low, high = [max(0.0, 1 - spread / expected)] * 2, [1 + spread / expected] * 2
    return Figure(
        "Histogram",
        f"{int(counts.sum()):,} values in {len(counts)} cells. About 19 cells in 20 should lie "
        "within the band.",
        [
            Series("band", ends, label="two standard errors", role="limit", y_low=low, y_high=high),
            Series("steps", edges.tolist(), rounded(counts / expected, 8), "observed"),
            Series("line", ends, [1.0, 1.0], "theory", "theory"),
        ],
        x_label=x_label,
        y_label="observed / expected",
        shows_fault=bool(2 * np.abs(counts - expected).max() > PLAIN * spread),
    )


def pairs(values: Floats) -> Figure:
    points = np.stack([values[:-1], values[1:]], axis=1)
    return Figure(
        "Successive pairs",
        f"Each of the first {len(values):,} values against the next. They should fill the square "
        "with no lines or lattice.",
        [Series("cloud", values[:-1].round(3).tolist(), values[1:].round(3).tolist())],
        x_label="u[n]",
        y_label="u[n+1]",
        square=True,
        shows_fault=_looks_layered(points),
    )


def triples(values: Floats) -> Figure:
    points = np.stack([values[:-2], values[1:-1], values[2:]], axis=1)
    normal = most_layered_direction(points)
    up = normal / np.linalg.norm(normal)
    across = np.cross(up, np.eye(3)[np.abs(up).argmin()])
    across /= np.linalg.norm(across)
    x, y = (((points - 0.5) @ axis).round(3).tolist() for axis in (across, up))
    return Figure(
        "Successive triples",
        "The unit cube, turned to the angle at which its points look most layered. A sound "
        "generator gives a plain cloud from every angle; stripes are planes seen edge on.",
        [Series("cloud", x, y)],
        x_label="across that direction",
        y_label="along the direction ({}, {}, {})".format(*normal),
        square=True,
        shows_fault=_looks_layered(points),
    )


def most_layered_direction(points: Floats) -> Ints:
    """The whole vector h for which h . point, modulo 1, is furthest from uniform."""
    cube = np.zeros((_SIDE,) * points.shape[1], np.float32)
    np.add.at(cube, tuple((points * _SIDE).astype(int).T), 1)
    strength = np.abs(np.fft.rfftn(cube))
    strength.flat[0] = 0
    index = np.array(np.unravel_index(strength.argmax(), strength.shape), np.int64)
    return np.where(index > _SIDE // 2, index - _SIDE, index)


def _looks_layered(points: Floats) -> bool:
    # Points that coincide in the picture are seen as one.
    points = points[np.unique(points.round(3), axis=0, return_index=True)[1]]
    wave = abs(np.exp(2j * np.pi * (points @ most_layered_direction(points))).mean())
    return bool(wave > max(_VISIBLE_WAVE, PLAIN / math.sqrt(len(points))))
