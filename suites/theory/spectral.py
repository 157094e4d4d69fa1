"""The spectral test: how far apart the hyperplanes lie that hold all t-tuples of outputs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rngharness.contracts.recurrence import Recurrence
from rngharness.suites.theory.lattice import dot, shortest_vector

# Hermite's constant to the power t, in dimension t: it bounds how good a lattice can be.
_HERMITE_POWER = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3, 7: 64, 8: 256}


@dataclass(frozen=True)
class Spectrum:
    dimension: int
    # The planes are 1 / sqrt(nu2) apart.
    nu2: int
    # sqrt(nu2) over the most that any lattice of this density allows, from 0 to 1.
    merit: float
    # h with h_1 u_1 + ... + h_t u_t constant modulo 1, whose squared length is nu2.
    normal: tuple[int, ...]


def equivalent(parts: Sequence[Recurrence]) -> tuple[tuple[int, ...], int] | None:
    """The multipliers and modulus of one recurrence with the lattice of these, if there is one.

    A sum of components with coprime moduli is such a recurrence, but for a tiny shift of each
    point (L'Ecuyer and Tezuka, 1991; L'Ecuyer, 1996).
    """
    first, moduli = parts[0], [part.modulus for part in parts]
    m = math.prod(moduli)
    if math.lcm(*moduli) != m or any(part.order != first.order for part in parts):
        return None
    units = [m // modulus * pow(m // modulus, -1, modulus) for modulus in moduli]
    columns = zip(*(part.multipliers for part in parts), strict=True)
    multipliers = [dot(units, column) for column in columns]
    # From one odd seed, a multiplier modulo 2^e reaches a quarter of the lattice.
    if m >= 16 and m.bit_count() == 1 and first.order == 1 and not first.increment:
        m //= 4
    return tuple(a % m for a in multipliers), m


def spectral_test(multipliers: Sequence[int], m: int) -> list[Spectrum]:
    """Dimensions 2 to 8. Up to the order, every tuple occurs and the merit is 1."""
    return [_spectrum(multipliers, m, t) for t in _HERMITE_POWER]


def _spectrum(multipliers: Sequence[int], m: int, t: int) -> Spectrum:
    k = len(multipliers)
    if t <= k:
        return Spectrum(t, m * m, 1.0, (m, *[0] * (t - 1)))
    # The dual lattice: multiples of m, and the recurrence itself at each position.
    rows = [[m * (i == j) for j in range(t)] for i in range(k)]
    rule = [*(-a for a in reversed(multipliers)), 1]
    rows += [[0] * shift + rule + [0] * (t - k - 1 - shift) for shift in range(t - k)]
    normal = shortest_vector(rows)
    sign = 1 if next(filter(None, normal)) > 0 else -1
    nu2 = dot(normal, normal)
    best = (math.log(_HERMITE_POWER[t]) / 2 + k * math.log(m)) / t
    return Spectrum(t, nu2, math.exp(math.log(nu2) / 2 - best), tuple(sign * h for h in normal))
