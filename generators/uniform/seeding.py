"""The seeds and states that the built-in generators can start from."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rngharness.contracts.generator import SeedError
from rngharness.core.checks import exact_whole


def seed_within(name: str, seed: Any, most: int) -> int:
    return exact_whole(f"the seed of {name}", seed, 0, most, SeedError)


def spawned_words(sequence: np.random.SeedSequence, moduli: Sequence[int]) -> list[int]:
    """A whole state from a `SeedSequence`: one nonzero word below each modulus."""
    words = sequence.generate_state(len(moduli), np.uint64).tolist()
    return [1 + word % (m - 1) for word, m in zip(words, moduli, strict=True)]


def state_words(name: str, state: Any, moduli: Sequence[int]) -> list[int]:
    """A state with one word below each modulus. A single word need not be in a list."""
    words = list(state) if isinstance(state, list | tuple | np.ndarray) else [state]
    if len(words) != len(moduli):
        wanted = "one number" if len(moduli) == 1 else f"a list of {len(moduli)} numbers"
        raise SeedError(f"the state of {name} is {wanted}, not {state!r}")
    what = f"the state of {name}" if len(moduli) == 1 else f"each state word of {name}"
    return [exact_whole(what, x, 0, m - 1, SeedError) for x, m in zip(words, moduli, strict=True)]


def refuse_zeros(name: str, words: Sequence[int]) -> None:
    if not any(words):
        raise SeedError(f"{name} cannot start from zero: the recurrence would stay there for ever")
