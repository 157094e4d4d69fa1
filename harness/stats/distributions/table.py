"""A distribution given as a table of values and their probabilities."""

import math
import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral, Number
from typing import Any

import numpy as np

from rngharness.core.arrays import Floats
from rngharness.core.checks import numbers, require
from rngharness.core.errors import HarnessError
from rngharness.core.tensors import type_name_of, untensored
from rngharness.core.units import counted
from rngharness.stats.distributions.base import Distribution

EXACT_INTEGERS = 2**53
# Probabilities that miss a sum of 1 by more than a softmax's rounding, but by no more than
# `_SLIP`, are likelier to hold a mistake than to be weights.
_ROUNDING, _HALF_ROUNDING, _SLIP = 1e-4, 1e-2, 0.2


@dataclass(frozen=True)
class ProbabilityTable(Distribution):
    # The value that stands for each name, where the table was given by names.
    names: Mapping[Hashable, float] = field(default_factory=dict)
    # Whether those values are only the names' places, and so have no order or size.
    categorical: bool = False
    notes: tuple[str, ...] = ()

    def category(self, value: float) -> str:
        """The category's name, as a finding shows it."""
        return shown_name(next(name for name, place in self.names.items() if place == value))


def shown_name(name: Any) -> str:
    return f"{name.item() if isinstance(name, np.generic) else name!r:.60}"


def from_table(values: Any, probabilities: Any) -> ProbabilityTable:
    """`values` may be None, for 0, 1, 2, ...; or names. `probabilities` may be weights."""
    chances, notes = _scaled(probabilities)
    values = range(len(chances)) if values is None else untensored(values)
    names, categorical = _names(values)
    if categorical:
        values = [names[name] for name in values]
    points = numbers("the table's values", values)
    require(len(points) == len(chances), "the table needs one probability for each value")
    origin = 0
    if abs(points).max() >= EXACT_INTEGERS and all(isinstance(v, Integral) for v in values):
        origin = int(min(values))
        points = np.array([float(int(value) - origin) for value in values])
    order = np.argsort(points)
    order = order[chances[order] > 0]
    atoms = points[order]
    steps = np.append(0.0, np.minimum(np.cumsum(chances[order]), 1.0))
    steps[-1] = 1.0

    def cdf(x: Floats) -> Floats:
        return steps[np.searchsorted(atoms, x, "right")]

    one, many = ("category", "categories") if categorical else ("value", "values")
    return ProbabilityTable(
        f"a table of {counted(len(atoms), one, many)}",
        cdf,
        atoms[0],
        atoms[-1],
        integer=bool((atoms == np.floor(atoms)).all()),
        origin=origin,
        accuracy=len(atoms) * 2.0**-53,
        atoms=atoms,
        middle=float(atoms[len(atoms) // 2]),
        names=names,
        categorical=categorical,
        notes=notes,
    )


def _scaled(probabilities: Any) -> tuple[Floats, tuple[str, ...]]:
    given = untensored(probabilities)
    if isinstance(given, np.ndarray) and given.ndim > 1 and given.size == given.shape[-1]:
        # The output of a model for a batch of one.
        given = given.reshape(-1)
    weights = numbers("the table's probabilities", given)
    least = weights.min()
    require(least >= 0, f"the table's probabilities cannot be negative, as {least:g} is")
    require(weights.max() > 0, "the table's probabilities are all 0")
    # Scaled by a power of two, which is exact, so that huge weights cannot overflow their sum.
    factor = 2.0**-64 if weights.max() > 1e280 else 1.0
    total = math.fsum(weights * factor)
    miss = abs(total - 1)
    rounding = _HALF_ROUNDING if type_name_of(probabilities).endswith("float16") else _ROUNDING
    require(
        not (rounding < miss <= _SLIP and weights.max() < 1),
        f"the table's probabilities must sum to 1, not {total:.12g}; "
        "if they are weights, multiply them all by 100",
    )
    note = f"The table's weights sum to {total / factor:.9g}, so they were scaled to sum to 1."
    return weights * factor / total, (note,) if miss > 1e-9 else ()


def _names(values: Any) -> tuple[dict[Hashable, float], bool]:
    """The value for each name, and whether that is merely its place. Numbers have no names."""
    if isinstance(values, range | str) or not np.iterable(values):
        return {}, False
    if all(isinstance(value, Number | np.bool_ | np.ndarray) for value in values):
        return {}, False
    try:
        names = list(dict.fromkeys(values))
    except TypeError:
        raise HarnessError("the table's values must be numbers, or names in quotes") from None
    # Keys such as "1" and "2.5", from JSON perhaps, stand for numbers; bit strings do not.
    padded = any(re.fullmatch(r"0[0-9]+", str(name)) for name in names)
    with suppress(TypeError, ValueError):
        spelt = {name: float(name) for name in names}
        distinct = len(set(spelt.values())) == len(names)
        if distinct and not padded and all(map(math.isfinite, spelt.values())):
            return spelt, False
    return {name: place for place, name in enumerate(names)}, True
