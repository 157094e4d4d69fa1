"""The ziggurat of Marsaglia and Tsang 2000. The tail is itself an exponential, by inversion.

A uniform's top eight bits choose the layer, and only the rest the position.
"""

import math

import numpy as np

from rngharness.contracts.sampler import Floats, register_sampler
from rngharness.generators.samplers.families import (
    Exponential,
)
from rngharness.generators.samplers.ziggurat import LAYERS, Ziggurat
from rngharness.jit import kernel
from rngharness.sampling.drivers import (
    RejectionSampler,
    settle,
)

_R = 7.69711747013105
_ZIGGURAT = Ziggurat(lambda x: math.exp(-x), lambda y: -math.log(y), _R, math.exp(-_R))
_X, _Y, _CORE = _ZIGGURAT.x, _ZIGGURAT.y, _ZIGGURAT.core


@register_sampler
class ExponentialZiggurat(Exponential, RejectionSampler):
    """Marsaglia and Tsang's ziggurat of 256 layers."""

    name = "exponential.ziggurat"
    expected_acceptance = 1 / _ZIGGURAT.area
    expected_uniforms = (1 + _ZIGGURAT.wedge_chance + _ZIGGURAT.tail_chance) * _ZIGGURAT.area

    def attempt(self, u: Floats, out: Floats, log: Floats) -> tuple[int, int, int]:
        return _attempt(u, out, log, self.scale)


@kernel
def _attempt(u: Floats, out: Floats, log: Floats, scale: float) -> tuple[int, int, int]:
    i = filled = proposed = 0
    while filled < len(out) and i < len(u):
        spread = u[np.uint64(i)] * LAYERS
        layer = int(spread)
        position = spread - layer
        x = position * _X[np.uint64(layer)]
        accepted = True
        if position >= _CORE[np.uint64(layer)]:
            if i + 1 == len(u):
                break
            i += 1
            if layer:
                accepted = _Y[layer] + u[i] * (_Y[layer + 1] - _Y[layer]) < math.exp(-x)
            else:
                x = _R - math.log1p(-u[i])
        i += 1
        proposed += 1
        filled = settle(out, log, filled, scale * x, 0.0, accepted)
    return i, filled, proposed
