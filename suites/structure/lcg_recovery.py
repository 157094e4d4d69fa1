"""Are the values the whole state of a linear congruential generator? Then name its constants."""

import math
from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding
from rngharness.suites.structure.layouts import WordLayout, power_text
from rngharness.suites.structure.rounds import Round, SearchResult, SearchTest, confirmation

# Values from which the constants are worked out, and those after them that must be predicted.
_SOLVED_FROM = 32
_TRIALS = 96
_LEAST_TRIALS = 8
# How many equivalent multipliers are searched for one that needs no increment.
_EQUIVALENTS = 1024


class LcgParameters(NamedTuple):
    a: int
    c: int
    m: int


@register_test
class LcgRecovery(SearchTest):
    """The multiplier, increment and modulus of a generator that outputs its whole state.

    The modulus is the greatest common divisor of determinants of successive differences. Boyar
    showed that such generators can be inferred from their outputs.

    References
    ----------
    Boyar, J. (1989). Inferring sequences produced by pseudo-random number generators. Journal of
        the ACM 36(1), 129-141.
    """

    name = "lcg_recovery"
    label = "predicted values"
    depth = 5

    def schedule(self) -> Iterable[Round]:
        for layout in WordLayout.in_any_order(self.stream):
            counts = _SOLVED_FROM + _TRIALS, _SOLVED_FROM + _LEAST_TRIALS
            yield layout.round(partial(_search, layout), *counts)


def recover(states: list[int], default_modulus: int) -> LcgParameters | None:
    """The likeliest constants for consecutive states. A counter that never wraps hides its m."""
    steps = [after - before for before, after in pairwise(states)]
    common = math.gcd(*steps)
    if not common:
        return None
    steps = [step // common for step in steps]
    # Steps grow by the factor a modulo m, so m divides each of these determinants.
    triples = zip(steps, steps[1:], steps[2:], strict=False)
    reduced = math.gcd(*(first * third - second**2 for first, second, third in triples))
    if not reduced:
        is_counter = len(set(steps)) == 1
        step = states[1] - states[0]
        return LcgParameters(1, step % default_modulus, default_modulus) if is_counter else None
    m = reduced * common
    invertible = [pair for pair in pairwise(steps) if math.gcd(pair[0], reduced) == 1]
    if m <= max(states) or not invertible:
        return None
    before, after = invertible[0]
    least = after * pow(before, -1, reduced) % reduced
    multipliers = range(least, min(m, _EQUIVALENTS * reduced), reduced)
    a = next((a for a in multipliers if (states[1] - a * states[0]) % m == 0), least)
    return LcgParameters(a, (states[1] - a * states[0]) % m, m)


def _search(layout: WordLayout, data: Integers) -> SearchResult:
    states = [value + layout.low for value in data.tolist()]
    found = recover(states[:_SOLVED_FROM], layout.size)
    if found is None:
        return SearchResult()
    a, c, m = found
    fresh = pairwise(states[_SOLVED_FROM - 1 :])
    hits = np.array([after == (a * before + c) % m != before for before, after in fresh])
    # A state that was shifted up, as in a float, has a factor that is no part of the generator.
    scale = math.gcd(m, *states)
    c, m = c // scale, m // scale
    a %= m
    step = f"({a} x[n-1] + {c})" if c else f"{a} x[n-1]"
    scaled = f", each multiplied by {power_text(scale)}" if scale > 1 else ""
    finding = Finding(
        "lcg",
        f"{layout.subject} are the states of the linear congruential generator "
        f"x[n] = {step} mod {_bracketed(power_text(m))}{scaled}.",
        {"a": a, "c": c, "m": m},
        "Each value gives away the next, none repeats within a period, and points made of "
        "successive values lie on planes, which harms simulations in several dimensions.",
    )
    return SearchResult(confirmation(hits, 1 / layout.size), int(hits.sum()), finding)


def _bracketed(text: str) -> str:
    return f"({text})" if " " in text else text
