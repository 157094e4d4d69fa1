"""Chi-square variates by convolution: a sum of squared ziggurat normals."""

from typing import ClassVar

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import VariableCostSampler, affordable
from rngharness.core.arrays import Floats
from rngharness.core.checks import whole
from rngharness.core.jit import kernel
from rngharness.generators.samplers.families import FamilySampler
from rngharness.generators.samplers.normal_ziggurat import UNIFORMS_PER_NORMAL, next_normal


@SAMPLERS.register
class NormalSum(FamilySampler, VariableCostSampler):
    """The sum of df squared normals.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, chapter IX.
    """

    name = "chi_square.normal_sum"
    family = "chi_square"
    example: ClassVar = {"df": 5}

    def __init__(self, df: int) -> None:
        self.df = whole("df", df, least=1)
        self.expected_uniforms = affordable(
            self.df * UNIFORMS_PER_NORMAL, "gamma.marsaglia_tsang(a=df/2, scale=2)"
        )

    def run(self, u: Floats, out: Floats) -> tuple[int, int]:
        return _run(u, out, self.df)


@kernel
def _run(u: Floats, out: Floats, df: int) -> tuple[int, int]:
    used = 0
    for made in range(len(out)):
        total, i = 0.0, used
        for _ in range(df):
            z, i = next_normal(u, i)
            total += z * z
        if i > len(u):
            return used, made
        out[made], used = total, i
    return used, len(out)
