"""The code under test in the other examples: a project's own generator and sampler."""

import numpy as np


def make_generator(seed):
    return np.random.Generator(np.random.PCG64DXSM(seed))


def service_times(rng, size, stages=3):
    """The time to pass through `stages` exponential stages, which is Gamma(stages)."""
    return rng.standard_exponential((size, stages)).sum(axis=1)
