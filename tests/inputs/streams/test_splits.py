"""What each split gives, and how it is interleaved."""

import random

import numpy as np
import pytest

import rngharness as rh
from tests.inputs.streams.helpers import interleaved


def columns(subject, split, *, seed=7, streams=3, rows=5):
    source = interleaved(subject, seed, streams, split)
    return (source.read(streams * rows) + source.stream.low).reshape(rows, streams).T.tolist()


def firsts(bit_generators):
    return [bits.random_raw(5).tolist() for bits in bit_generators]


@pytest.mark.parametrize("subject", ["pcg64", np.random.PCG64, lambda s: np.random.default_rng(s)])
def test_each_split_is_numpys_own(subject):
    assert columns(subject, "seeds") == firsts(map(np.random.PCG64, (7, 8, 9)))
    assert columns(subject, "spawn") == firsts(np.random.PCG64(7).spawn(3))
    assert columns(subject, "jump") == firsts(np.random.PCG64(7).jumped(n) for n in range(3))


def test_a_numpy_object_spawns_and_jumps():
    assert columns(np.random.default_rng(7), "spawn", seed=None) == columns("pcg64", "spawn")
    assert columns(np.random.default_rng(7), "jump", seed=None) == columns("pcg64", "jump")


@pytest.mark.parametrize(("split", "parameter"), [("jump", "stream"), ("jump(2**76)", "substream")])
def test_mrg32k3a_streams_and_substreams(split, parameter):
    made = [rh.make_generator("mrg32k3a", seed=7, **{parameter: n}) for n in range(3)]
    assert columns("mrg32k3a", split) == [generator.raw(5).tolist() for generator in made]


@pytest.mark.parametrize("spec", ["lcg(a=5, c=1, m=1024)", "lcg(a=5, m=4096)", "lcg(a=2, m=1019)"])
def test_jumps_of_a_short_period_do_not_overlap(spec):
    assert len(np.unique(columns(spec, "jump", streams=8, rows=70))) == 8 * 70


def test_refused_seeds_are_passed_over():
    assert [column[0] for column in columns("randu", "seeds")] == [65539 * n for n in (7, 9, 11)]
    assert "passed over" in interleaved("randu", 7, 3).notes()[1]


@pytest.mark.parametrize(
    "subject", ["lcg(a=5, c=1, m=256)", "mrg32k3a", "xoshiro256pp", "combined_lcg", random.Random]
)
def test_spawned_streams_differ_and_repeat(subject):
    spawned = columns(subject, "spawn", streams=64)
    assert len(set(map(tuple, spawned))) == 64
    assert spawned == columns(subject, "spawn", streams=64)


def test_read_sizes_do_not_matter():
    whole, parts = (interleaved("minstd", 1, 19, "seeds") for _ in range(2))
    sizes = [1, 1024, 7, 50_000, 3]
    read = np.concatenate([parts.read(size) for size in sizes])
    np.testing.assert_array_equal(read, whole.read(sum(sizes)))


def test_streams_that_end_are_cut_to_the_shortest():
    data = np.random.default_rng(1).integers(2**32, size=3000, dtype=np.uint32)
    source = interleaved(lambda seed: data[1000 * seed :], 0, 2)
    expected = np.column_stack([data[:2000], data[1000:]]).ravel()
    np.testing.assert_array_equal(source.read(10_000), expected)


@pytest.mark.parametrize(
    ("subject", "options", "reason"),
    [
        ("pcg64", {"split": "jump"}, "--streams says how many"),
        ("pcg64", {"streams": 1}, "from 2 to"),
        ("pcg64", {"streams": 2, "split": "jumps"}, "did you mean jump"),
        ("pcg64", {"streams": 2, "split": "spawn(3)"}, "only jump takes a number"),
        ("pcg64", {"streams": 2, "range": 6}, "does not apply"),
        ("sfc64", {"streams": 2, "split": "jump"}, "no way to jump"),
        ("philox", {"streams": 2, "split": "jump(5)"}, "cannot skip ahead"),
        ("minstd", {"streams": 2, "seed": 0}, "cannot start from 0"),
        ("minstd(state=5)", {"streams": 2}, "fixes one stream"),
        ("lcg(a=17, c=43, m=100)", {"streams": 16, "seed": 90}, "only 10 of the 16"),
        (np.random.default_rng(1), {"streams": 2}, "already seeded"),
        (lambda: np.random.PCG64(1), {"streams": 2}, "takes no seed"),
        (lambda n: np.zeros(n), {"streams": 2}, "takes no seed"),
        (lambda seed: [0.5, 0.25][seed:], {"streams": 2, "seed": 2}, "no numbers"),
        ("-", {"streams": 2}, "data is one stream"),
        (lambda seed: 1 / 0, {"streams": 2}, "ZeroDivisionError"),
    ],
)
def test_refusals(subject, options, reason):
    with pytest.raises(rh.HarnessError, match=reason):
        rh.certify(subject, **options)
