"""A linear recurrence in exact integers: what jumping ahead and number theory both work on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

Polynomial = tuple[int, ...]


@dataclass(frozen=True)
class Recurrence:
    """x_i = (a_1 x_(i-1) + ... + a_k x_(i-k) + increment) mod modulus, at some point in its run."""

    multipliers: tuple[int, ...]
    modulus: int
    # The last k values, oldest first.
    state: tuple[int, ...]
    # Only a recurrence of order 1 may have one.
    increment: int = 0

    @property
    def order(self) -> int:
        return len(self.multipliers)

    def advanced(self, steps: int) -> "Recurrence":
        """The same recurrence `steps` later, in time logarithmic in `steps`."""
        m, k = self.modulus, self.order
        if k == 1:
            a, c = affine_power(self.multipliers[0] % m, self.increment, m, steps)
            return replace(self, state=((a * self.state[0] + c) % m,))
        values = list(self.state)
        terms = _nonzero_terms(self.multipliers)
        for _ in range(k - 1):
            values.append(sum(a * values[-lag] for lag, a in terms) % m)
        weights = power_of_z(self.multipliers, m, steps)
        sums = _product(weights[::-1], values, m)
        return replace(self, state=tuple(total % m for total in sums[k - 1 : 2 * k - 1]))


def affine_power(a: int, c: int, m: int, steps: int) -> tuple[int, int]:
    """The multiplier and increment that take `steps` steps of x -> a x + c at once."""
    if a <= 1:
        return pow(a, steps, m), c * (steps if a else min(steps, 1)) % m
    power = pow(a, steps, m * (a - 1))
    return power % m, c * ((power - 1) // (a - 1)) % m


@lru_cache(maxsize=16)
def power_of_z(multipliers: tuple[int, ...], m: int, exponent: int) -> Polynomial:
    """z^exponent modulo z^k - a_1 z^(k-1) - ... - a_k and m, the constant term first."""
    k, terms = len(multipliers), _nonzero_terms(multipliers)
    power = [1]
    for bit in f"{exponent:b}":
        power = [0] * int(bit) + _product(power, power, m)
        while len(power) > k:
            top = power.pop() % m
            for lag, a in terms:
                power[-lag] += a * top
        power = [coefficient % m for coefficient in power]
    return (*power, *[0] * (k - len(power)))


def _nonzero_terms(multipliers: Sequence[int]) -> list[tuple[int, int]]:
    return [(lag, a) for lag, a in enumerate(multipliers, start=1) if a]


def _product(left: Sequence[int], right: Sequence[int], m: int) -> list[int]:
    """Multiply polynomials whose coefficients are below m, as two long integers (Kronecker)."""
    width = (len(left) * m * m).bit_length() // 8 + 1

    def packed(coefficients: Sequence[int]) -> int:
        return int.from_bytes(b"".join(value.to_bytes(width) for value in coefficients))

    digits = (packed(left) * packed(right)).to_bytes(width * (len(left) + len(right) - 1))
    return [int.from_bytes(digits[i : i + width]) for i in range(0, len(digits), width)]
