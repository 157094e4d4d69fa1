"""Generators with known flaws, for the tests and the detection benchmark.

`FLAWED[name].make(seed)(n)` gives n words; `python -m benchmarks.flawed NAME` writes them for ever.
"""

from benchmarks.flawed import carry, congruential, hardware, lagged, linear, mixing
from benchmarks.flawed.base import Flawed

FLAWED: dict[str, Flawed] = {
    name: flawed
    for family in (congruential, linear, lagged, carry, mixing, hardware)
    for name, flawed in family.STREAMS.items()
}

# The streams on which the tools' total times are compared.
TWELVE = (
    "lcg69069",
    "drand48",
    "lcg64_top32",
    "lehmer128",
    "xorshift32",
    "xorshift128+",
    "xoshiro256+",
    "mt19937",
    "r250",
    "lfib607",
    "mwc1616",
    "mulberry32",
)
# Streams that pass most of the established batteries.
HARDER = ("lcg128_top32", "lfib110503")
