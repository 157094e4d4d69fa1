"""Arithmetic in a kernel modulo any m up to 2^64 (which is written 0), with no division."""

import numpy as np

from rngharness.jit import inlined, mulhi

WORD = 1 << 64


def quotient_of(a: int, m: int) -> int:
    """The constant with which `multiply` takes products by `a` (Shoup's method)."""
    return a * WORD // m


@inlined
def multiply(a: np.uint64, quotient: np.uint64, x: np.uint64, m: np.uint64) -> np.uint64:
    # The estimated quotient is short by at most 1, so the remainder has at most 65 bits.
    estimate = mulhi(quotient, x)
    product, multiple = a * x, estimate * m
    rest: np.uint64 = product - multiple
    overflow = mulhi(a, x) - mulhi(estimate, m) - np.uint64(product < multiple)
    return rest - m if (overflow != 0) | (rest >= m) else rest


@inlined
def add(x: np.uint64, y: np.uint64, m: np.uint64) -> np.uint64:
    room = m - y
    return x - room if x >= room else x + y
