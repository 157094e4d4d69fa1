"""Running one generator test on an array, as the engine would."""

from fractions import Fraction

import numpy as np

import rngharness as rh
from rngharness.inputs.uniform.base import Source


class ArraySource(Source):
    """Values with a stated range, so that nothing is inferred."""

    finite = True

    def __init__(self, values, size=None, low=0):
        self.stream = rh.Stream(size or 1 << 8 * values.itemsize, low)
        self.bytes_per_value = Fraction(self.stream.dtype().itemsize)
        self.values = values.astype(self.stream.dtype)
        self.position = 0

    def read(self, count):
        taken = self.values[self.position : self.position + count].copy()
        self.position += len(taken)
        return taken

    def describe(self):
        return {"name": "array"}


def sound(n, seed=1, size=2**32):
    dtype = np.uint32 if size <= 2**32 else np.uint64
    return np.random.default_rng(seed).integers(0, size, n, dtype=dtype)


def certify(values, test=None, size=None, low=0, **options):
    return rh.certify(ArraySource(values, size, low), test=test, **{"threads": 1, **options})


def results_of(values, test, size=None, low=0):
    """Each result by its label, for all of the data."""
    report = certify(values, test, size, low, keep_going=True)
    return {result.label: result for result in report.results}
