"""Sound numbers on many grids, saved in many ways: every one should pass.

Run as `python -m benchmarks.saved_forms [--count N]... [--grid NAME]... [--form NAME]...`.
"""

import argparse
from collections.abc import Callable

import numpy as np

import rngharness as rh

# Each takes a sound generator and a count, so that only the grid differs from case to case.
GRIDS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    "x/2^53": lambda rng, n: rng.random(n),
    "x/2^64": lambda rng, n: rng.integers(2**64, size=n, dtype=np.uint64) / 2.0**64,
    "x/2^32": lambda rng, n: rng.integers(2**32, size=n) / 2**32,
    "(x+.5)/2^32": lambda rng, n: (rng.integers(2**32, size=n) + 0.5) / 2**32,
    "x/(2^32-208)": lambda rng, n: rng.integers(1, 2**32 - 208, n) * (1 / (2**32 - 208)),
    "x/(2^31-1)": lambda rng, n: rng.integers(1, 2**31 - 1, n) / (2**31 - 1),
    "x/2^24": lambda rng, n: rng.integers(2**24, size=n) / 2**24,
    "x/32767": lambda rng, n: rng.integers(32768, size=n) / 32767,
    "sum-mod-1": lambda rng, n: (rng.random(n) + rng.random(n) + rng.random(n)) % 1,
}


def rounded(values: np.ndarray, digits: int) -> np.ndarray:
    """To significant digits, as printing would, but quickly."""
    scale = 10.0 ** np.minimum(digits - 1 - np.floor(np.log10(np.maximum(values, 1e-30))), 22)
    return np.rint(values * scale) / scale


FORMS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "f64": lambda u: u,
    "f32": lambda u: u.astype(np.float32),
    **{f"%.{d}f": lambda u, d=d: u.round(d) for d in (2, 4, 6, 7, 9)},
    **{f"%.{d}g": lambda u, d=d: rounded(u, d) for d in (3, 7, 15)},
    "cut-5": lambda u: np.floor(u * 1e5) / 1e5,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, action="append")
    parser.add_argument("--grid", choices=GRIDS, action="append")
    parser.add_argument("--form", choices=FORMS, action="append")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    forms = options.form or list(FORMS)
    rng = np.random.default_rng(options.seed)
    for count in options.count or (100, 10**7):
        print(f"{count:<14,}" + "".join(f"{form:>7}" for form in forms))
        for grid in options.grid or GRIDS:
            values = GRIDS[grid](rng, count)
            verdicts = [rh.certify(FORMS[form](values)).verdict for form in forms]
            print(f"{grid:14}" + "".join(f"{verdict[:6]:>7}" for verdict in verdicts), flush=True)


if __name__ == "__main__":
    main()
