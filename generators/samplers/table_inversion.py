"""A table of values and probabilities, by the inverse transform with a guide table."""

from collections.abc import Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.drivers import InversionSampler
from rngharness.core.arrays import Floats
from rngharness.core.checks import numbers, probability_vector, require, whole
from rngharness.generators.samplers.families import FamilySampler
from rngharness.generators.samplers.guide import GuideTable


class DiscreteTable(FamilySampler):
    """The values default to 0, 1, 2, ... Those kept are distinct, possible and in order."""

    example: ClassVar = {"probabilities": [0.5, 0.3, 0.2]}

    def __init__(
        self, probabilities: Sequence[float], values: Sequence[float] | None = None
    ) -> None:
        probs = probability_vector("probabilities", probabilities)
        points = np.arange(len(probs)) if values is None else _values(values)
        require(len(points) == len(probs), "there must be as many values as probabilities")
        possible = probs > 0
        self.values, places = np.unique(points[possible], return_inverse=True)
        self.probabilities: Floats = np.bincount(places, probs[possible]).astype(np.float64)
        self.dtype = self.values.dtype.type
        self.prepare()

    @cached_property
    def law(self) -> Any:
        return dict(zip(self.values.tolist(), self.probabilities.tolist(), strict=True))


def _values(values: Sequence[float]) -> NDArray[Any]:
    points = numbers("values", values)
    if all(isinstance(value, Integral) for value in values):
        return np.array([whole("a value", value) for value in values], np.int64)
    return points


@SAMPLERS.register
class TableInversion(DiscreteTable, InversionSampler):
    """The least value whose cumulative probability is at least U.

    References
    ----------
    Devroye, L. (1986). Non-Uniform Random Variate Generation. Springer, section III.2.
    Chen, H. C. and Asau, Y. (1974). On generating random variates from an empirical distribution.
        AIIE Transactions 6(2), 163-166.
    """

    name = "table.inversion"

    def prepare(self) -> None:
        self._guide = GuideTable.of_weights(self.probabilities)

    def transform(self, u: Floats, out: NDArray[Any]) -> None:
        self.values.take(self._guide.locate(u), out=out, mode="clip")
