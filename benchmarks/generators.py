"""The generators' speed against plain C at -O3, and the wrappers' against NumPy's own.

Run as `python -m benchmarks.generators`; it needs a C compiler. It exits 1 if a ratio is over its
limit, and stops if the two sides of a comparison give different numbers.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import rngharness as rh
from benchmarks.timing import best_times

COUNT = 1 << 20
REPEATS = 25
SEED = 12345
C_LIMIT, NUMPY_LIMIT = 1.2, 1.1

SPEC_OF_C_FUNCTION = {
    "mrg32k3a": "mrg32k3a",
    "minstd": "minstd",
    "lcg_prime_32": "lcg(a=1588635695, c=12345, m=2**32-5)",
    "lcg_binary_32": "lcg(a=69069, c=1, m=2**32)",
    "lcg_prime_64": "lcg(a=13891176665706064842, c=12345, m=2**64-59)",
    "lcg_binary_64": "lcg(a=6364136223846793005, c=1442695040888963407, m=2**64)",
    "lcg_binary_128": "lcg(a=0x2360ED051FC65DA44385DF649FCCF645, c=1, m=2**128)",
}
NUMPY_CLASSES = {
    "pcg64": np.random.PCG64,
    "pcg64dxsm": np.random.PCG64DXSM,
    "philox": np.random.Philox,
    "sfc64": np.random.SFC64,
    "mt19937": np.random.MT19937,
}


def compile_c(folder):
    library, source = Path(folder, "generators.so"), Path(__file__).with_suffix(".c")
    compiler = os.environ.get("CC", "cc")
    subprocess.run([compiler, "-O3", "-shared", "-fPIC", "-o", library, source], check=True)
    return ctypes.CDLL(str(library))


def against_c(library):
    for function, spec in SPEC_OF_C_FUNCTION.items():
        generator = rh.make_generator(spec, seed=SEED)
        state = np.append(generator.state, 0).astype(np.uint64)
        out = np.empty(COUNT, generator.stream.dtype)
        peer = partial(library[function], state.ctypes, out.ctypes, ctypes.c_size_t(COUNT))
        peer()
        np.testing.assert_array_equal(generator.raw(COUNT), out)
        yield function, partial(generator.fill, out), peer, C_LIMIT


def against_numpy():
    out = np.empty(COUNT)
    for name, numpy_class in NUMPY_CLASSES.items():
        generator, bits = rh.make_generator(name, seed=SEED), numpy_class()
        bits.state = generator.state
        np.testing.assert_array_equal(generator.raw(COUNT), bits.random_raw(COUNT))
        integers = partial(generator.raw, COUNT), partial(bits.random_raw, COUNT)
        yield f"{name} integers", *integers, NUMPY_LIMIT
        peer = partial(np.random.Generator(bits).random, out=out)
        yield f"{name} floats", partial(generator.fill_random, out), peer, NUMPY_LIMIT


def main():
    print(f"{'generator':20} {'ours, ns':>9} {'peer, ns':>9} {'ratio':>6} {'limit':>6}")
    over = False
    with tempfile.TemporaryDirectory() as folder:
        for name, ours, peer, limit in [*against_c(compile_c(folder)), *against_numpy()]:
            best = best_times({"ours": ours, "peer": peer}, REPEATS, time.thread_time)
            ours_ns, peer_ns = (seconds / COUNT * 1e9 for seconds in best.values())
            ratio = ours_ns / peer_ns
            over |= ratio > limit
            print(f"{name:20} {ours_ns:9.2f} {peer_ns:9.2f} {ratio:6.2f} {limit:6.1f}")
    return int(over)


if __name__ == "__main__":
    sys.exit(main())
