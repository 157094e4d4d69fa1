"""The exact period of a linear recurrence, from its state and at best, without running it.

For each prime power of the modulus, algebra gives a multiple of the period; primes are then
divided out of it for as long as jumping that far still returns to the same state.
"""

import bisect
import math
from dataclasses import dataclass, replace

from rngharness.contracts.recurrence import Recurrence
from rngharness.suites.theory.factoring import cyclotomic_parts, factor

# Limits on the order times the bits of a jump, which is about the steps that the jump takes.
_MOST_WORK = {True: 2_000_000, False: 20_000}
# Above this order, splitting the characteristic polynomial takes too long.
_HIGHEST_SPLIT = {True: 64, False: 12}


class OutOfReachError(Exception):
    """The period cannot be found with a bounded effort; the message says why."""


@dataclass(frozen=True)
class Cycle:
    period: int
    # Outputs before the cycle begins.
    tail: int
    # The longest period that any state gives.
    longest: int


def cycle_of(recurrence: Recurrence, *, thorough: bool) -> Cycle:
    powers = factor([recurrence.modulus]).primes
    parts = [_cycle_modulo(recurrence, p, e, thorough) for p, e in powers.items()]
    return joined(parts)


def joined(parts: list[Cycle]) -> Cycle:
    """The cycle of several recurrences that step together."""
    return Cycle(
        math.lcm(*(part.period for part in parts)),
        max(part.tail for part in parts),
        math.lcm(*(part.longest for part in parts)),
    )


def _cycle_modulo(whole: Recurrence, p: int, e: int, thorough: bool) -> Cycle:
    m, k = p**e, whole.order
    if k * (k * math.log2(p) + math.log2(m)) > _MOST_WORK[thorough]:
        raise OutOfReachError(f"a recurrence of order {k} takes too long to analyse")
    part = Recurrence(
        tuple(a % m for a in whole.multipliers),
        m,
        tuple(x % m for x in whole.state),
        whole.increment % m,
    )
    # Whatever does not recur has died out after k e steps.
    settled = part.advanced(k * e)
    # The state 0, ..., 0, 1 has the longest period, unless an increment gives 0 a longer one.
    probes = [replace(part, state=(0,) * (k - 1) + (last,)).advanced(k * e) for last in (0, 1)]
    multiple = _multiple_of_periods(probes[1], p, e, thorough)
    period = _period(settled, multiple, thorough)
    longest = math.lcm(*(_period(probe, multiple, thorough) for probe in probes))

    def recurs_after(steps: int) -> bool:
        return _returns(part.advanced(steps), period)

    # The k values of the starting state are not outputs.
    steps = 0 if part.multipliers[-1] % p else bisect.bisect(range(k * e), False, key=recurs_after)
    return Cycle(period, max(0, steps - k), longest)


def _multiple_of_periods(impulse: Recurrence, p: int, e: int, thorough: bool) -> list[int]:
    """Numbers whose product is a multiple of the period from every state."""
    k = impulse.order
    if k == 1:
        return [p] * e + [p - 1]
    if _returns(impulse, p ** (e - 1) * (p**k - 1)):
        return [p] * (e - 1) + cyclotomic_parts(p, k)
    if k > _HIGHEST_SPLIT[thorough]:
        raise OutOfReachError(
            f"the characteristic polynomial is not primitive, and its degree of {k} is too high "
            "to factor it"
        )
    repeats = next(n for n in range(k + 1) if p**n >= k)
    parts = [part for d in factor_degrees(impulse, p) for part in cyclotomic_parts(p, d)]
    return [p] * (e - 1 + repeats) + parts


def factor_degrees(recurrence: Recurrence, p: int) -> set[int]:
    """The degrees of the irreducible factors of the characteristic polynomial modulo p."""
    from sympy import ZZ
    from sympy.polys import galoistools

    polynomial = [ZZ(1), *(ZZ(-a % p) for a in recurrence.multipliers)]
    square_free = galoistools.gf_sqf_part(polynomial, p, ZZ)
    return {int(degree) for _, degree in galoistools.gf_ddf_zassenhaus(square_free, p, ZZ)}


def _period(recurrence: Recurrence, multiple: list[int], thorough: bool) -> int:
    if recurrence.advanced(1) == recurrence:
        return 1
    factors = factor(multiple, thorough=thorough)
    period = math.prod(multiple) // factors.unsplit
    if not _returns(recurrence, period):
        digits = math.floor(math.log10(factors.unsplit)) + 1
        raise OutOfReachError(f"it depends on a number of {digits} digits that resisted factoring")
    for prime in factors.primes:
        while period % prime == 0 and _returns(recurrence, period // prime):
            period //= prime
    return period


def _returns(recurrence: Recurrence, steps: int) -> bool:
    return recurrence.advanced(steps) == recurrence
