"""Subsets by reservoir sampling: one pass over the items, which never looks at how many remain."""

import math

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import FixedCostSampler, VariableCostSampler, affordable
from rngharness.core.arrays import Floats, Ints
from rngharness.core.jit import kernel
from rngharness.generators.samplers.object_families import SubsetSampler


@SAMPLERS.register
class ReservoirR(SubsetSampler, FixedCostSampler):
    """Algorithm R: item i takes place floor((i + 1) U) of the reservoir, if there is such a place.

    References
    ----------
    Vitter, J. S. (1985). Random sampling with a reservoir. ACM Transactions on Mathematical
        Software 11(1), 37-57.
    """

    name = "subset.reservoir_r"

    def prepare(self) -> None:
        self.expected_uniforms = affordable(self.n - self.k, "subset.reservoir_l")

    def transform(self, u: Floats, out: Ints) -> None:
        _visit_each(u, out, self.n)


@SAMPLERS.register
class ReservoirL(SubsetSampler, VariableCostSampler):
    """Algorithm L: geometric skips, straight to the items that enter the reservoir.

    In effect each item has a uniform key, and the reservoir holds the k least. Only the greatest
    of those is ever drawn.

    References
    ----------
    Li, K.-H. (1994). Reservoir-sampling algorithms of time complexity O(n(1 + log(N/n))). ACM
        Transactions on Mathematical Software 20(4), 481-493.
    """

    name = "subset.reservoir_l"

    def prepare(self) -> None:
        from scipy.special import digamma

        # Item i enters with a chance of k / (i + 1).
        entries = self.k * float(digamma(self.n + 1) - digamma(self.k + 1))
        self.expected_uniforms = 2 + 3 * entries

    def run(self, u: Floats, out: Ints) -> tuple[int, int]:
        return _skip(u, out, self.n)


@kernel
def _visit_each(u: Floats, out: Ints, n: int) -> None:
    k, used = out.shape[1], 0
    for row in range(len(out)):
        for item in range(k):
            out[row, item] = item
        for item in range(k, n):
            place = int((item + 1) * u[used])
            used += 1
            if place < k:
                out[row, place] = item


@kernel
def _skip(u: Floats, out: Ints, n: int) -> tuple[int, int]:
    k, used = out.shape[1], 0
    for row in range(len(out)):
        for item in range(k):
            out[row, item] = item
        i, seen, greatest_key = used, k, 1.0
        while True:
            if i + 2 > len(u):
                return used, row
            greatest_key *= math.exp(math.log1p(-u[i]) / k)
            skipped = math.log1p(-u[i + 1]) / math.log1p(-greatest_key)
            i += 2
            if not skipped < n - seen:
                break
            if i == len(u):
                return used, row
            seen += int(skipped) + 1
            out[row, int(k * u[i])] = seen - 1
            i += 1
        used = i
    return used, len(out)
