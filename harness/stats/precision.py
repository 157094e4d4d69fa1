"""How numbers were rounded for print, told from their values so that every format agrees."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.units import counted

# Any float64 can be printed in 17 digits, and a great many in 16, so those are no rounding.
_MOST_DIGITS = 15
_MOST_FLOAT32_DIGITS = 6
# Up to here, a few ulps of arithmetic (k * 0.001 for k / 1000) cannot be mistaken for a digit.
_MOST_INEXACT_DIGITS = 12
_MOST_DECIMALS = 22
_TRIAL = 64


@dataclass(frozen=True)
class Precision:
    """Rounding to `digits` decimals, or to that many significant digits."""

    digits: int
    significant: bool = False

    def step(self, values: Array) -> Floats:
        """The unit of each value's last printed digit; 0 for a zero among significant digits."""
        if not self.significant:
            return np.full(np.shape(values), 10.0**-self.digits)
        with np.errstate(divide="ignore"):
            decade = np.floor(np.log10(np.abs(values, dtype=np.float64)))
        return np.asarray(10.0 ** (decade + 1 - self.digits))

    def __str__(self) -> str:
        return counted(self.digits, "significant digit" if self.significant else "decimal")


def precision_of(values: Array) -> Precision | None:
    """The coarsest rounding that leaves `values` as they are; None for integers and full floats."""
    if values.dtype.kind != "f":
        return None
    values = values[np.isfinite(values) & (values != 0)].astype(np.float64)
    if not len(values):
        return None
    found = _rounding(values, np.float64, _MOST_DIGITS)
    if is_float32(values) and (found is None or found.digits > _MOST_FLOAT32_DIGITS):
        return _rounding(values, np.float32, _MOST_FLOAT32_DIGITS)
    return found


def is_float32(values: Array, within: Floats | float = 0.0) -> bool:
    """Whether finite values are float32, though widened since or moved by up to `within`."""
    with np.errstate(over="ignore"):
        return bool((np.abs(values.astype(np.float32) - values) <= within).all())


def is_shortest_float32(values: Floats) -> bool:
    """Whether each value is the shortest decimal that names some float32, as NumPy prints them."""
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32).astype(str).astype(np.float64) == values).all())


def _rounding(values: Floats, stored: type[np.floating[Any]], most: int) -> Precision | None:
    for digits in range(1, most + 1):
        inexact = stored is np.float64 and digits <= _MOST_INEXACT_DIGITS
        significant = Precision(digits, significant=True)
        if _keeps(significant, values, stored, inexact):
            break
    else:
        return None
    # Fixed decimals are the better account unless they are finer for the typical value.
    typical = float(np.exp(np.log(significant.step(values) + 5e-324).mean()))
    for decimals in range(_MOST_DECIMALS + 1):
        fixed = Precision(decimals)
        if decimals and 10.0**-decimals < 0.99 * typical:
            break
        if _keeps(fixed, values, stored, inexact):
            return fixed
    return significant


def _keeps(
    precision: Precision, values: Floats, stored: type[np.floating[Any]], inexact: bool
) -> bool:
    """Whether printing leaves every value as it is. A few are tried first, which settles most."""
    style = f".{precision.digits - 1}e" if precision.significant else f".{precision.digits}f"
    for part in (values[:_TRIAL], values):
        with np.errstate(all="ignore"):
            scale = np.rint(1 / precision.step(part))
            doubtful = part[(np.rint(part * scale) / scale).astype(stored) != part]
            # Arithmetic is quick but may be an ulp out; real printing has the last word.
            printed = np.array([float(format(value, style)) for value in doubtful.tolist()], stored)
            if (np.abs(printed - doubtful) > inexact * 2 * np.spacing(np.abs(doubtful))).any():
                return False
    return True
