"""Poisson variates by the multiplication method: multiply uniforms until below exp(-lam).

Where exp(-lam) would underflow, lam is taken in steps, each rescaling the product.
"""

import math

import numpy as np

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler, affordable
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import Poisson

_STEP = 500
_RESCALE = math.exp(_STEP)


@SAMPLERS.register
class Product(Poisson, VariableCostSampler):
    """Multiply uniforms until the product is below exp(-lam).

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section X.3.
    """

    name = "poisson.product"

    def prepare(self) -> None:
        self.expected_uniforms = affordable(self.lam + 1, "poisson.ptrs")

    def run(self, u: Floats, out: Ints) -> tuple[int, int]:
        steps, rest = divmod(self.lam, _STEP)
        return _run(u, out, int(steps), math.exp(-rest))


@kernel
def _run(u: Floats, out: Ints, steps: int, threshold: float) -> tuple[int, int]:
    used = 0
    for made in range(len(out)):
        product, i = 1.0, used
        for step in range(steps + 1):
            if step:
                product *= _RESCALE
            while product >= threshold:
                if i == len(u):
                    return used, made
                product *= u[np.uint64(i)]
                i += 1
        out[made], used = i - used - 1, i
    return used, len(out)
