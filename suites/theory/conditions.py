"""The textbook conditions for the longest period that a modulus allows (Knuth, section 3.2)."""

import math
from dataclasses import dataclass

from rngharness.contracts.recurrence import Recurrence
from rngharness.suites.theory.factoring import factor
from rngharness.suites.theory.period import Cycle, factor_degrees


@dataclass(frozen=True)
class Condition:
    text: str
    # What is so instead, where the condition fails.
    breach: str | None = None


def conditions_of(recurrence: Recurrence, cycle: Cycle) -> list[Condition]:
    powers = dict(sorted(factor([recurrence.modulus]).primes.items()))
    if recurrence.order > 1:
        return _multiple_recursive(recurrence, powers, cycle)
    if recurrence.increment:
        return _mixed(recurrence, powers)
    return _multiplicative(recurrence, powers, cycle)


def _check(text: str, holds: bool, breach: str) -> Condition:
    return Condition(text, None if holds else breach)


def _coprime(name: str, value: int, m: int) -> Condition:
    shared = math.gcd(value, m)
    return _check(f"{name} is coprime to m", shared == 1, f"{name} and m share the factor {shared}")


def _mixed(recurrence: Recurrence, powers: dict[int, int]) -> list[Condition]:
    """Hull and Dobell's three conditions for the period m."""
    (a,), m = recurrence.multipliers, recurrence.modulus
    missing = " or ".join(str(p) for p in powers if (a - 1) % p)
    return [
        _coprime("c", recurrence.increment, m),
        _check(
            "every prime factor of m divides a - 1",
            not missing,
            f"a - 1 = {a - 1} is not divisible by {missing}",
        ),
        _check(
            "4 divides a - 1 if it divides m",
            m % 4 != 0 or (a - 1) % 4 == 0,
            f"m is divisible by 4 and a - 1 = {a - 1} is not",
        ),
    ]


def _multiplicative(
    recurrence: Recurrence, powers: dict[int, int], cycle: Cycle
) -> list[Condition]:
    (a,), (x,), m = recurrence.multipliers, recurrence.state, recurrence.modulus
    seed = _coprime("the seed", x, m)
    if m >= 16 and list(powers) == [2]:
        return [_check("a mod 8 is 3 or 5", a % 8 in (3, 5), f"a mod 8 is {a % 8}"), seed]
    unit = _coprime("a", a, m)
    if unit.breach:
        return [unit, seed]
    # Carmichael's function, the highest order that any multiplier has.
    highest = math.lcm(
        *(2 ** (e - 2) if p == 2 and e > 2 else p ** (e - 1) * (p - 1) for p, e in powers.items())
    )
    root = "a primitive root" if m in powers else "a primitive element"
    breach = f"a is not {root} modulo m: its order is {cycle.longest}, not {highest}"
    primitive = _check(f"a is {root} modulo m", cycle.longest == highest, breach)
    return [primitive] if m in powers else [primitive, seed]


def _multiple_recursive(
    recurrence: Recurrence, powers: dict[int, int], cycle: Cycle
) -> list[Condition]:
    m, k = recurrence.modulus, recurrence.order
    prime = _check("m is prime", m in powers, f"m is divisible by {min(powers)}, so not prime")
    if prime.breach:
        return [prime]
    text = "the characteristic polynomial is primitive"
    if cycle.longest == m**k - 1:
        return [prime, Condition(text)]
    # Only the period of an irreducible polynomial is sure to divide m^k - 1.
    irreducible = (m**k - 1) % cycle.longest == 0 and factor_degrees(recurrence, m) == {k}
    state = "irreducible but not primitive" if irreducible else "reducible modulo m"
    return [prime, Condition(text, f"the characteristic polynomial is {state}")]
