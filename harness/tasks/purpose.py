"""The rule that says whether a finding can harm a simulation, or only makes values predictable.

It rests on a finding's kind and facts alone. docs/purpose.md gives its reasons and sources. To add
a kind, add a function of its facts to `_RULES`; a kind that has none counts as harmful.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Protocol, runtime_checkable

from rngharness.core.results.model import Finding
from rngharness.core.units import counted
from rngharness.engine.verdict import AnyTest, TestMaker

# A relation over GF(2) needs this many terms, and this many unless it spans more values than this.
_LEAST_TERMS = 5
_LEAST_TERMS_NEARBY = 9
_NEARBY = 500
# The longest register that is too short in any bit, and in those that a float32 keeps.
_SHORT_REGISTER = 32
_SHORT_LEADING_REGISTER = 64
_LEADING_BITS = 24
# Planes must be as fine as those of a good LCG with a modulus of this many bits, and this close.
_LEAST_MODULUS_BITS = 72
_WIDEST_SPACING = 2.0**-9
# The fewest bits of an LCG's state that must lie below the output.
_LEAST_HIDDEN_BITS = 48


class Ruling(NamedTuple):
    harms_simulation: bool
    # It takes the place of the finding's `harm`.
    impact: str


def _xor(terms: int, span: int, **_: Any) -> Ruling:
    if terms < _LEAST_TERMS or (terms < _LEAST_TERMS_NEARBY and span <= _NEARBY):
        return Ruling(
            True,
            f"The relation has only {counted(terms, 'term')}, and so sparse a one can bias "
            "random walks and cluster algorithms.",
        )
    return Ruling(
        False,
        f"A relation of {terms:,} terms over {span:,} values escapes ordinary simulations, but it "
        "ruins work on random binary matrices or codes, and anything that must be unpredictable.",
    )


def _linear(terms: int, span: int, register: int, place: int, **_: Any) -> Ruling:
    if register <= (_SHORT_LEADING_REGISTER if place <= _LEADING_BITS else _SHORT_REGISTER):
        return Ruling(True, "So short a recurrence can bias any simulation that uses those bits.")
    return _xor(terms, span)


def _lattice(spacing: float, dimensions: int) -> Ruling:
    planes = f"Planes {spacing:.2g} apart, for points of {dimensions:,} values,"
    if spacing > _WIDEST_SPACING or -dimensions * math.log2(spacing) < _LEAST_MODULUS_BITS:
        return Ruling(
            True,
            f"{planes} are coarse enough to bias a simulation that takes several numbers for one "
            "event.",
        )
    return Ruling(
        False,
        f"{planes} are finer than a simulation resolves, but the values can be predicted.",
    )


def _planes(coefficients: list[int], spacing: float, **_: Any) -> Ruling:
    # Interleaving streams multiplies every lag, and makes none of them better.
    lags = [lag for lag, weight in enumerate(coefficients) if weight]
    return _lattice(spacing, lags[-1] // max(math.gcd(*lags), 1) + 1)


def _carry(lag: int, spacing: float, **_: Any) -> Ruling:
    return _lattice(spacing, lag + 2)


def _linear_modulo(terms: int, spacing: float, **_: Any) -> Ruling:
    return _lattice(spacing, terms)


def _differences(hidden_bits: int, **_: Any) -> Ruling:
    if hidden_bits < _LEAST_HIDDEN_BITS:
        return Ruling(
            True,
            "This harms work that takes values a power of two apart, as grids and parallel "
            "streams do, or that relies on the low bits.",
        )
    return Ruling(
        False,
        "Even the lowest bits of the output lie too high in the state to repeat within a "
        "simulation, but the values can be predicted.",
    )


# By kind: the fact that shows that the test measured what the rule needs, and the rule.
_RULES: dict[str, tuple[str, Callable[..., Ruling]]] = {
    "linear": ("terms", _linear),
    "rank": ("terms", _xor),
    "planes": ("spacing", _planes),
    "carry": ("spacing", _carry),
    "linear_modulo": ("spacing", _linear_modulo),
    "differences": ("hidden_bits", _differences),
}


def assess(test: AnyTest, finding: Finding) -> Finding:
    """The finding with `harms_simulation` filled in."""
    fact, rule = _RULES.get(finding.kind, ("", None))
    # A plug-in may mean something else by the same kind and facts.
    is_built_in = type(test).__module__.startswith("rngharness.suites.")
    if rule is None or fact not in finding.facts or not is_built_in:
        return replace(finding, harms_simulation=True)
    ruling = rule(**finding.facts)
    return replace(finding, harms_simulation=ruling.harms_simulation, harm=ruling.impact)


@runtime_checkable
class _Searching(Protocol):
    """A test that reports its best find, which must not be a harmless one while others remain."""

    def tolerate(self, is_tolerated: Callable[[Finding], bool]) -> None: ...


def tolerating(makers: Mapping[str, TestMaker]) -> dict[str, TestMaker]:
    """The same tests, told to search on past what cannot harm a simulation."""
    return {name: partial(_tolerating, make) for name, make in makers.items()}


def _tolerating(make: TestMaker, stream: Any) -> AnyTest:
    test = make(stream)
    if isinstance(test, _Searching):
        test.tolerate(lambda finding: not assess(test, finding).harms_simulation)
    return test
