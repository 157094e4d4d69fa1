"""Seeds that are derived from other facts of a run. Stored results depend on these very bytes."""

import hashlib
from typing import Any

from rngharness.inputs.uniform.make_generator import find_recipe

# A sweep's seeds fit a signed 32-bit integer, so that any program can take them.
SWEEP_SEED_BITS = 31


def seed_of_setting(sweep_seed: int, label: str, generator: str | None) -> int | None:
    """The seed at one setting of a sweep; None if the generator takes none."""
    seed = _entropy(f"{sweep_seed} {label}") % 2**SWEEP_SEED_BITS
    return seed if generator is None else find_recipe(generator).seed_from(seed)


def seed_of_reference(samplers_seed: int) -> int:
    """The reference's seed. On the sampler's own, it could give the very same draws."""
    return _positive(_entropy(f"reference {samplers_seed}"))


def seed_of_sample(fingerprint: str, generator: Any) -> int | None:
    """The seed of the draws that a result keeps for `diff`; None if the generator takes none.

    It comes from the stream's fingerprint. On one seed two versions of a sampler would give
    dependent draws, such as -log(u) and -log(1 - u), and a two-sample test would not hold.
    """
    entropy = _entropy(f"sample {fingerprint}")
    if generator is None:
        return _positive(entropy)
    return find_recipe(generator).seed_from(entropy) if isinstance(generator, str) else None


def _entropy(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode()).digest())


def _positive(entropy: int) -> int:
    return 1 + entropy % 2**30
