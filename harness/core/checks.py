"""The checks of arguments, whether keywords, flags, a campaign's keys or a method's parameters.

Each gives the value in the one type that the code takes, or raises `HarnessError` to say why not.
"""

import inspect
import math
from collections.abc import Callable, Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from rngharness.core.arrays import Floats
from rngharness.core.defaults import LEVELS, PURPOSES
from rngharness.core.errors import HarnessError, concerning, unknown_name

LARGEST_INTEGER = 2**63 - 1


def require(condition: object, reason: str) -> None:
    if not condition:
        raise HarnessError(reason)


def refuse_for(what: str, **options: Any) -> None:
    """Refuse those of `options` that were given, since `what` has no use for them."""
    for name, value in options.items():
        with concerning(name):
            require(value is None, f"{name} does not apply to {what}")


def expect(name: str, value: Any, expected: str, condition: object) -> None:
    if not condition:
        raise HarnessError(f"{name} must be {expected}, not {value!r}")


def _as_float(value: Any) -> float:
    """NaN for whatever is not a number, so that every check refuses it."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def finite(name: str, value: Any) -> float:
    expect(name, value, "a finite number", math.isfinite(_as_float(value)))
    return float(value)


def positive(name: str, value: Any) -> float:
    expect(name, value, "a positive, finite number", 0 < _as_float(value) < math.inf)
    return float(value)


def between(name: str, value: Any, least: float, most: float) -> float:
    expect(name, value, f"a number from {least:g} to {most:g}", least <= _as_float(value) <= most)
    return float(value)


def probability(name: str, value: Any) -> float:
    expect(name, value, "a probability above 0", 0 < _as_float(value) <= 1)
    return float(value)


def integer(
    name: str, value: Any, least: int, most: float = math.inf, error: type[Exception] = HarnessError
) -> int:
    """One of Python's or NumPy's integers, from `least` to `most`."""
    is_integer = not isinstance(value, bool) and isinstance(value, (int, Integral))
    if is_integer and least <= int(value) <= most:
        return int(value)
    expected = f"a whole number from {_brief(least)} to {_brief(most)}"
    if least < -LARGEST_INTEGER and not is_integer:
        expected = "a whole number"
    elif most == math.inf or (most == LARGEST_INTEGER and not (is_integer and int(value) > most)):
        expected = "a positive whole number" if least == 1 else f"a whole number, at least {least}"
    raise error(f"{name} must be {expected}, not {value!r}")


def _brief(number: float) -> str:
    for offset, suffix in ((0, ""), (1, " - 1")):
        if 1 << 20 < number < math.inf and (power := int(number) + offset).bit_count() == 1:
            return f"2^{power.bit_length() - 1}{suffix}"
    return f"{number:,}"


def whole(
    name: str, value: Any, least: int = -LARGEST_INTEGER - 1, most: int = LARGEST_INTEGER
) -> int:
    """An integer, or a float such as 1e6 that is one."""
    convert = not isinstance(value, int) and _as_float(value).is_integer()
    return integer(name, int(value) if convert else value, least, most)


def exact_whole(
    name: str, value: Any, least: int, most: float = math.inf, error: type[Exception] = HarnessError
) -> int:
    """As `whole`, where every digit matters: above 2^53 a float may have lost some."""
    exact = isinstance(value, float) and value.is_integer() and abs(value) <= 2**53
    return integer(name, int(value) if exact else value, least, most, error)


def check_count(name: str, value: Any, least: int = 0) -> int:
    """An integer that counts something. True is 1, as it is to `range`."""
    return integer(name, int(value) if isinstance(value, bool) else value, least)


def check_seed(seed: Any) -> int:
    require(not isinstance(seed, list | tuple), "a seed is one whole number; state= takes several")
    return integer("a seed", seed, 0)


def check_alpha(alpha: Any) -> float:
    valid = isinstance(alpha, float) and 0 < alpha < 1
    require(valid, f"alpha is a probability between 0 and 1, not {alpha!r}")
    return float(alpha)


def check_threshold(threshold: Any) -> None:
    is_ratio = isinstance(threshold, int | float) and 1 < threshold < math.inf
    expect("the threshold", threshold, "a ratio above 1, such as 1.5", is_ratio)


def check_level(level: Any) -> str:
    return choice("level", level, LEVELS)


def check_purpose(purpose: Any) -> str:
    return choice("purpose", purpose, PURPOSES)


def choice(name: str, value: Any, names: Collection[str]) -> str:
    if not (isinstance(value, str) and value in names):
        raise unknown_name(name, str(value), names)
    return value


def boolean(name: str, value: Any) -> bool:
    expect(name, value, "true or false", isinstance(value, bool))
    return bool(value)


def one_or_more(check: Callable[[Any], Any], value: Any) -> list[Any]:
    """A list that is not empty, with each item checked. One item need not be in a list."""
    require(value != [], "the list is empty")
    return [check(item) for item in (value if isinstance(value, list) else [value])]


def interval(low: Any, high: Any) -> tuple[float, float]:
    """Finite ends, in order, whose distance is finite too."""
    start, end = finite("low", low), finite("high", high)
    require(start < end, f"low must be less than high, not {low!r} and {high!r}")
    no_overflow(end - start)
    return start, end


def numbers(name: str, values: Any) -> Floats:
    """A copy of a list of finite numbers that is not empty."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise HarnessError(f"{name} must be a list of numbers") from None
    require(array.ndim == 1 and len(array) > 0, f"{name} must be a list of at least one number")
    require(np.isfinite(array).all(), f"{name} must all be finite")
    return array


def probability_vector(name: str, values: Any) -> Floats:
    """Probabilities that sum to 1, but for rounding."""
    array = numbers(name, values)
    require(array.min() >= 0, f"{name} cannot be negative, as {array.min():g} is")
    total = math.fsum(array)
    require(abs(total - 1) <= 1e-9, f"{name} must sum to 1, not {total:.12g}")
    return array / total


def no_overflow(extreme: float) -> None:
    """Refuse parameters whose most extreme variate is beyond float64."""
    require(math.isfinite(extreme), "with these parameters, variates would overflow a float64")


def check_parameters(name: str, target: Callable[..., Any], /, *args: Any, **kwargs: Any) -> None:
    """Refuse, in plain words, arguments that `target` does not take or lacks."""
    signature = inspect.signature(target)
    if all(p.kind is not p.VAR_KEYWORD for p in signature.parameters.values()):
        for key in kwargs:
            choice(f"{name} parameter", key, signature.parameters.keys() - {"_"})
    try:
        signature.bind(*args, **kwargs)
    except TypeError as error:
        raise HarnessError(f"{name}: {error}") from None
