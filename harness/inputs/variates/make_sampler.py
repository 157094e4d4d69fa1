"""A sampler or a Poisson process from its spec, running on a generator."""

import random
from functools import partial
from typing import Any

import numpy as np

from rngharness.contracts.generator import Generator
from rngharness.contracts.process import PROCESSES
from rngharness.contracts.sampler import SAMPLERS, Method
from rngharness.contracts.sampling.building import build, expect_shape
from rngharness.contracts.sampling.parts import copy_on
from rngharness.contracts.sampling.rows import Shape
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.arrays import Floats
from rngharness.core.defaults import DEFAULT_GENERATOR
from rngharness.core.errors import HarnessError
from rngharness.core.importing.scope import holding_modules, import_scope
from rngharness.core.spec import Spec
from rngharness.inputs.resolve import Subject, resolve
from rngharness.inputs.uniform.make_generator import (
    find_recipe,
    refuse_seed,
    starting_seed,
)


@import_scope()
def make_sampler(
    spec: Any, /, *, generator: Any = None, seed: int | None = None, **parameters: Any
) -> Any:
    """Make a sampler or a Poisson process, running on a generator.

    Parameters
    ----------
    spec : str, Sampler subclass or callable
        A registered name with any parameters, such as "gamma.marsaglia_tsang(a=2.5)"; a reference
        "file.py:name"; or the user's class, or function ``f(rng, size)``.
    generator : str, generator object or list of float, optional
        A spec; a generator of this package, of NumPy or of `random`; or a fixed list of uniforms.
        The default is xoshiro256++.
    seed : int, optional
        For a generator given by its spec. Without it, a seed is drawn and kept as `seed`.
    **parameters
        Further parameters of the method.

    Returns
    -------
    Sampler or process
        A sampler has ``sample(n)``. A process has ``arrivals()`` and ``runs(n)``.

    Examples
    --------
    >>> import rngharness as rh
    >>> uniforms = [0.4357, 0.4146, 0.8353, 0.9952, 0.8004]
    >>> rh.make_sampler("poisson.product", lam=0.2, generator=uniforms).sample(3).tolist()
    [0, 0, 2]
    """
    subject = resolve(spec, [SAMPLERS, PROCESSES])
    method = build(subject.target, subject.spec.with_parameters(parameters))
    method.attach(open_uniforms(generator, seed))
    return holding_modules(method)


def as_method(
    subject: Subject, generator: Any, seed: int | None, *, shape: Shape | None = None
) -> Any:
    """A new sampler or process or, for the user's instance, itself or a copy on new uniforms.

    `shape` is the due shape of one draw, if it is known.
    """
    method = subject.target
    if not isinstance(method, Method):
        method = build(method, subject.spec, shape=shape)
        method.attach(open_uniforms(generator, seed))
        return method
    attached = hasattr(method, "uniforms")
    if attached and generator is None and seed is None:
        return method
    if attached and generator is None and method.uniforms.generator:
        generator = method.uniforms.generator.spec
    method = copy_on(method, open_uniforms(generator, seed))
    expect_shape(method, shape)
    return method


def open_uniforms(generator: Any, seed: int | None) -> Uniforms:
    if generator is None or isinstance(generator, str | Spec):
        recipe = find_recipe(str(generator or DEFAULT_GENERATOR))
        made = recipe.make(seed)
        uniforms = Uniforms(made.fill_random, made, made.seed)
        uniforms.remake = partial(recipe.make, made.seed if recipe.takes_seed else None)
        return uniforms
    refuse_seed(seed)
    if isinstance(generator, Generator):
        return Uniforms(generator.fill_random, generator, starting_seed(generator))
    if isinstance(generator, list | tuple | np.ndarray):
        return Uniforms.from_list(generator)
    if isinstance(generator, np.random.BitGenerator):
        generator = np.random.Generator(generator)
    if isinstance(generator, np.random.Generator):
        return Uniforms(lambda out: generator.random(out=out))
    if isinstance(generator, np.random.RandomState):
        return Uniforms(lambda out: np.copyto(out, generator.random_sample(len(out))))
    if isinstance(generator, random.Random):

        def fill(out: Floats) -> None:
            out[:] = [generator.random() for _ in range(len(out))]

        return Uniforms(fill)
    raise HarnessError(
        "generator must be a name such as mrg32k3a, a generator object or a list of uniforms, "
        f"not {type(generator).__name__}"
    )
