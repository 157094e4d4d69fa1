"""Trial calls that check a guess at what a parameter of the user's function is for."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rngharness.contracts.sampling.forms import RNG_NAMES, SIZE_NAMES, Form, Slot
from rngharness.core.tensors import untensored

# The function's result for a source of randomness and a size.
Trial = Callable[[Any, int], Any]

_REPEATED_KEYS, _KEYS = 32, 1000
_SMALL_CALLS, _SMALL_SIZE, _LARGE_SIZE = 128, 2, 1024
# Samples of those sizes from one distribution are this far apart with a chance below 1e-28.
_KS_DISTANCE = 0.4


def guessed_parameters(form: Form) -> list[str]:
    """The parameters that the form fills, though their names do not say what they are for."""
    return [
        name
        for name, slot in form.filled.items()
        if name == "key" or name not in (RNG_NAMES if slot is Slot.RNG else SIZE_NAMES)
        if not name.startswith("_")
    ]


def remedy(parameter: str, function: str) -> str:
    return (
        f"write it as f(rng, size), or give {parameter} a value, as in "
        f"{function}({parameter}=...). If {parameter} is a key, such as a user's id, validate a "
        f"function that feeds it keys: def draws(): return map({function}, itertools.count())"
    )


def is_function_of_key(trial: Trial, size: int) -> bool:
    """Whether its result is a function of what it is given in place of a generator."""

    def result(key: int) -> str:
        return repr(untensored(trial(key, size)))

    try:
        if any(result(key) != result(key) for key in range(_REPEATED_KEYS)):
            return False
        first = result(0)
        return any(result(key) != first for key in range(1, _KEYS))
    except Exception:
        return False


def is_count(trial: Trial, rng: Any) -> bool:
    """Whether the size leaves the distribution of the values alone, as a number of draws does.

    The n of shuffle(rng, n=52) does not, nor does the dimension of a point on a sphere.
    """
    try:
        calls = (untensored(trial(rng, _SMALL_SIZE)) for _ in range(_SMALL_CALLS))
        small = np.sort(np.concatenate([np.array(result) for result in calls]))
        large = np.sort(untensored(trial(rng, _LARGE_SIZE)))
    except Exception:
        return False
    values = np.concatenate([small, large])
    first, second = (np.searchsorted(one, values, "right") / len(one) for one in (small, large))
    return bool(np.abs(first - second).max() < _KS_DISTANCE)
