"""Specs, refusals and plug-ins."""

import pickle
import random

import numpy as np
import pytest

import rngharness as rh
from rngharness.inputs.uniform.make_generator import find_recipe

ZERO_TWISTER = {"bit_generator": "MT19937", "state": {"key": [0] * 624, "pos": 624}}


@pytest.mark.parametrize(
    ("spec", "reason"),
    [
        ("mrg32k3", "did you mean mrg32k3a"),
        ("lcg", "missing"),
        ("lcg(5, 1, 16)", "by name"),
        ("lcg(a=5, m=16, d=1)", "unknown lcg parameter"),
        ("lcg(a=5, m=1)", "modulus"),
        ("lcg(a=0, m=7)", "multiplier"),
        ("lcg(a=2.5, m=7)", "multiplier"),
        ("lcg(a=3, c=7, m=7)", "increment"),
        ("lcg(a=1, m=7)", "never changes"),
        ("lcg(a=3, m=2**64+1)", "power of two"),
        ("lcg(a=3, m=101, bits=4)", "power-of-two"),
        ("lcg(a=3, c=1, m=7, seed=3)", "stay there for ever"),
        ("mrg(a=[], m=7)", "list of coefficients"),
        ("mrg(a=[1, 0], m=7)", "last coefficient"),
        ("mrg(a=[1, 2], m=7, state=[0, 0])", "zero"),
        ("combined_lcg(a=[3], m=[7])", "two or more"),
        ("mrg32k3a(state=[1, 2, 3, 0, 0, 0])", "zero"),
        ("mrg32k3a(state=[1, 2, 3])", "list of 6"),
        ("xoshiro256pp(state=[0, 0, 0, 0])", "zero"),
        (f"mt19937(state={ZERO_TWISTER})", "zero"),
        ("minstd(seed=1, state=2)", "not both"),
        ("urandom(state=1)", "no state"),
    ],
    ids=lambda text: text[:40],
)
def test_refusals_give_the_reason(spec, reason):
    with pytest.raises(rh.HarnessError, match=reason):
        rh.make_generator(spec)


def test_numpy_integers_serve_as_seeds_and_parameters():
    generator = rh.make_generator("lcg", a=np.int64(17), c=43, m=np.uint8(100), seed=np.int32(27))
    assert (generator.spec, generator.raw(1)[0]) == ("lcg(a=17, c=43, m=100)", 2)


@pytest.mark.parametrize("spec", ["randu", "visual_basic", "lcg(a=2, m=3)", "lcg(a=1, c=1, m=2)"])
def test_a_derived_seed_suits_the_generator_and_repeats(spec):
    for entropy in range(5):
        seed = find_recipe(spec).seed_from(entropy)
        assert rh.make_generator(spec, seed=seed).seed == find_recipe(spec).seed_from(entropy)


class Counter(rh.Generator):
    name = "counter"
    stream = rh.Stream(6, 1)

    def __init__(self, seed, stride=1):
        self.x, self.stride = seed, stride

    def step(self):
        self.x += self.stride
        return self.x


def test_a_class_with_a_step_has_the_whole_contract(scratch_registry):
    rh.register_generator(Counter)
    generator = rh.make_generator("counter(stride=2)", seed=0)
    state = generator.state
    assert generator.raw(3).tolist() == [2, 4, 6]
    generator.state = state
    assert pickle.loads(pickle.dumps(generator)).random(2).tolist() == [1 / 6, 3 / 6]


@pytest.mark.parametrize(
    ("stride", "reason"),
    [(7, "gave 7, outside its range 1 to 6"), (0.5, "gave a float"), ("x", "raised TypeError")],
)
def test_a_faulty_step_is_reported(scratch_registry, stride, reason):
    rh.register_generator(Counter)
    with pytest.raises(rh.HarnessError, match=reason):
        rh.make_generator("counter", stride=stride, seed=0).random(1)


def test_a_fill_outside_its_range_is_reported(scratch_registry):
    @rh.register_generator
    class Sevens(Counter):
        def fill(self, out):
            out[:] = 7

    with pytest.raises(rh.HarnessError, match="outside its range"):
        rh.make_generator("counter", seed=0).raw(1)


@pytest.mark.parametrize(
    ("function", "twin"),
    [
        (np.random.default_rng, "pcg64"),
        (np.random.Philox, "philox"),
        (np.random.RandomState, "mt19937"),
        (random.Random, "python_random"),
    ],
)
def test_a_function_that_returns_an_engine(scratch_registry, function, twin):
    rh.register_generator("mine")(function)
    mine, expected = rh.make_generator("mine", seed=5), rh.make_generator(twin, seed=5)
    np.testing.assert_array_equal(mine.raw(9), expected.raw(9))
    floats = expected.random(9)
    for resumed in (rh.make_generator("mine", state=mine.state), pickle.loads(pickle.dumps(mine))):
        np.testing.assert_array_equal(resumed.random(9), floats)


def test_a_function_that_returns_a_callable(scratch_registry):
    @rh.register_generator("die", range=(1, 6))
    def die(seed, *, burn=0):
        rng = np.random.default_rng(seed + burn)
        return lambda n: rng.integers(1, 7, n)

    generator = rh.make_generator("die(burn=2)", seed=1)
    assert generator.stream == rh.Stream(6, 1)
    np.testing.assert_array_equal(generator.raw(50), np.random.default_rng(3).integers(1, 7, 50))
    with pytest.raises(rh.HarnessError, match="does not show its state"):
        _ = generator.state


def test_a_reference_needs_no_registration(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(
        "import numpy as np, rngharness as rh\n"
        "def make(s): return np.random.SFC64(s)\n"
        "class Same(rh.Generator):\n"
        "    stream = rh.Stream(10)\n"
        "    def __init__(self, seed, add=0): self.x = seed + add\n"
        "    def step(self): return self.x\n"
    )
    assert rh.make_generator(f"{path}:make", seed=3).raw(1) == np.random.SFC64(3).random_raw()
    assert rh.make_generator(f"{path}:Same(add=2)", seed=3).raw(2).tolist() == [5, 5]
