"""Trial calls that check a guess at what a parameter of the user's function is for."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from rngharness.contracts.sampling.forms import RNG_NAMES, SIZE_NAMES, Form, Slot
from rngharness.contracts.sampling.rows import is_pair
from rngharness.core.arrays import Array

# The function's result for a source of randomness and a size.
Trial = Callable[[Any, int], Any]

_PLAIN_RNG_NAMES = {*RNG_NAMES, "g", "r"} - {"key"}
_MOST_ROUNDED_UP = 512
_REPEATED_KEYS, _KEYS = 32, 1000
_SMALL_CALLS, _SMALL_SIZE, _LARGE_SIZE = 128, 2, 1024
# Samples of those sizes from one distribution are this far apart with a chance below 1e-28.
_KS_DISTANCE = 0.4


def guessed_parameters(form: Form) -> dict[str, Slot]:
    """The parameters that the form fills, though their names do not say what they are for."""
    return {
        name: slot
        for name, slot in form.filled.items()
        if name.strip("_")
        and name.strip("_") not in (_PLAIN_RNG_NAMES if slot is Slot.RNG else SIZE_NAMES)
    }


def remedy(function: str, guessed: dict[str, Slot]) -> str:
    values = ", ".join(f"{name}=..." for name in guessed)
    text = f"write it as f(rng, size), or give its parameters values, as in {function}({values})"
    keys = [name for name, slot in guessed.items() if slot is Slot.RNG]
    return f"{text}. {remedy_for_key(function, keys[0])}" if keys else text


def remedy_for_key(function: str, key: str) -> str:
    return (
        f"If {key} is a key, such as a user's id, validate a function that feeds it keys: "
        f"def draws(): return map({function}, itertools.count())"
    )


def is_function_of_key(trial: Trial, size: int) -> bool:
    """Whether its result is a function of what it is given in place of a generator."""

    def result(key: int) -> str:
        return repr(trial(key, size))

    try:
        if any(result(key) != result(key) for key in range(_REPEATED_KEYS)):
            return False
        first = result(0)
        return any(result(key) != first for key in range(1, _KEYS))
    except Exception:
        return False


def is_count(trial: Trial, randomness: Iterator[Any]) -> bool:
    """Whether the size leaves the distribution of the values alone, as a number of draws does.

    The n of shuffle(rng, n=52) does not, nor does the dimension of a point on a sphere.
    """
    try:
        large = np.sort(trial(next(randomness), _LARGE_SIZE))
    except Exception:  # no hand has so many cards
        return False
    try:
        calls = [np.array(trial(rng, _SMALL_SIZE)) for rng in islice(randomness, _SMALL_CALLS)]
        small = np.sort(np.concatenate(calls))
    except Exception:  # it makes only larger batches
        return True
    values = np.concatenate([small, large])
    first, second = (np.searchsorted(one, values, "right") / len(one) for one in (small, large))
    return bool(np.abs(first - second).max() < _KS_DISTANCE)


def shapes_each_draw(trial: Trial, rng: Any, draws: Array) -> bool:
    """Whether another size gives rows of another shape, as the n of an n by n matrix does."""
    try:
        return np.shape(trial(rng, 4 if len(draws) == 3 else 3))[1:] != draws.shape[1:]
    except Exception:
        return False


def ignores_size(trial: Trial, rng: Any, count: int) -> bool:
    """Whether it gives `count` draws again when it is asked for twice as many."""
    try:
        result = trial(rng, 2 * count)
        return len(result[0] if is_pair(result) and np.ndim(result[0]) else result) == count
    except Exception:
        return False


def runs_on(stream: Iterator[Any], count: int) -> bool:
    """Whether a stream goes further past `count` than one that rounds its size up would."""
    return bool(list(islice(stream, count + _MOST_ROUNDED_UP, count + _MOST_ROUNDED_UP + 1)))
