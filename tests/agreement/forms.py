"""A user's file, with a sampler of the standard normal in each form that the manual lists."""

import random
from functools import partial

import numpy as np
from scipy import stats

import rngharness as rh


def standard(rng, size):
    return rng.standard_normal(size)


def any_names(g, m):
    return g.standard_normal(m)


def optional_count(rng, n=1):
    return rng.standard_normal(n)


def swapped(size, rng):
    return rng.standard_normal(size)


def as_scipy(size, random_state=None):
    return random_state.standard_normal(size)


def by_keyword(*, rng, size):
    return rng.standard_normal(size)


def shifted(rng, size, loc):
    return rng.standard_normal(size) + loc


def single(rng):
    return rng.standard_normal()


def after_a_trial(rng, scale=1):
    return scale / abs(scale) * rng.standard_normal()


def yielding(rng):
    while True:
        yield rng.standard_normal()


def yielding_arrays(rng):
    while True:
        yield rng.standard_normal(100)


def decorated(*args, **kwargs):
    return standard(*args, **kwargs)


bound = partial(shifted, loc=0)
rvs = stats.norm().rvs
sample = stats.Normal().sample


def deal(rng, n=52):
    return rng.permutation(n)


def shuffles(rng, size):
    return [rng.permutation(52) for _ in range(size)]


def legacy(random_state, size):
    return random_state.randn(size)


def sized_seed(size, seed):
    return np.random.default_rng(seed).standard_normal(size)


def single_seed(seed):
    return random.Random(seed).gauss()


def of_python(rng):
    return rng.gauss(0, 1)


_OWN = np.random.default_rng(5)


def sized_unseeded(size):
    return _OWN.standard_normal(size)


def single_unseeded():
    return _OWN.standard_normal()


def yielding_unseeded():
    yield from iter(_OWN.standard_normal, None)


iterator = iter(_OWN.standard_normal, None)


class Inversion(rh.Sampler):
    name, law = "normal.mine", "norm"

    def draw(self, n):
        return stats.norm.ppf(self.uniforms.take(n))
