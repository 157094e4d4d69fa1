"""The period of a generator, put into words and tables."""

import math
from dataclasses import asdict

from rngharness.contracts.analysis import ANALYSES, Theory
from rngharness.contracts.generator import Generator
from rngharness.core.results.exhibits import Table
from rngharness.core.results.model import Finding
from rngharness.core.units import counted
from rngharness.suites.theory.conditions import Condition, conditions_of
from rngharness.suites.theory.period import Cycle, OutOfReachError, cycle_of, joined

# Python's JSON reader refuses an integer of more than 4,300 digits.
_LONGEST_STORED_BITS = 14_000


def analyse_period(generator: Generator, thorough: bool) -> Theory:
    """The exact period of a linear recurrence, and the conditions for a full one.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        sections 3.2.1.2 and 3.2.2. Addison-Wesley.
    Hull, T. E. and Dobell, A. R. (1962). Random number generators. SIAM Review 4(3), 230-254.
    """
    parts = generator.recurrences()
    if not parts:
        return _published(generator)
    try:
        cycles = [cycle_of(part, thorough=thorough) for part in parts]
    except OutOfReachError as error:
        advice = "" if thorough else "; `rngharness inspect` tries harder"
        return Theory(f"The period is not known: {error}{advice}.", {"period": None})
    conditions = []
    for index, (part, cycle) in enumerate(zip(parts, cycles, strict=True), start=1):
        where = f" in component {index}" if len(parts) > 1 else ""
        conditions += [
            Condition(condition.text + where, condition.breach and condition.breach + where)
            for condition in conditions_of(part, cycle)
        ]
    cycle = joined(cycles)
    summary = _summary(cycle)
    if math.lcm(*(part.modulus for part in parts)) != math.prod(part.modulus for part in parts):
        summary += " That is the state's; the moduli share a factor, so outputs may repeat sooner."
    details = {
        "period": _stored(cycle.period),
        "tail": cycle.tail,
        "longest_period": _stored(cycle.longest),
        "conditions": [asdict(condition) for condition in conditions],
    }
    rows = [[item.text, "no" if item.breach else "yes"] for item in conditions]
    table = Table("Conditions for a full period", ["condition", "holds"], rows)
    return Theory(summary, details, [table], _findings(conditions))


ANALYSES.add("period", analyse_period)


def _summary(cycle: Cycle) -> str:
    tail = f", after {counted(cycle.tail, 'value')} outside the cycle" if cycle.tail else ""
    if cycle.period == cycle.longest:
        return f"The period is {_in_words(cycle.period)}{tail}."
    return (
        f"The period from this start is {_in_words(cycle.period)}{tail}; "
        f"the best seeds give {_in_words(cycle.longest)}."
    )


def _findings(conditions: list[Condition]) -> list[Finding]:
    return [
        Finding("short_period", f"The period is not full: {condition.breach}.", test="period")
        for condition in conditions
        if condition.breach
    ]


def _published(generator: Generator) -> Theory:
    if generator.published_period is None:
        return Theory("Theory gives no period for this generator.", {"period": None})
    power, less = generator.published_period
    text = f"2^{power} - {less}" if less else f"2^{power}"
    return Theory(f"Its authors prove a period of {text}.", {"period": _stored(2**power - less)})


def _stored(period: int) -> int | None:
    return period if period.bit_length() <= _LONGEST_STORED_BITS else None


def _in_words(period: int) -> str:
    if period < 10**6:
        return str(period)
    power = f"2^{math.log2(period):.1f}".removesuffix(".0")
    about = power if period.bit_count() == 1 else f"about {power}"
    return f"{period} ({about})" if period < 10**60 else about
