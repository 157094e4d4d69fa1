"""A word for each draw, which two draws share only if they are equal."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.core.arrays import Array
from rngharness.core.jit import kernel
from rngharness.stats.objects.base import flat


def row_hashes(x: Array) -> NDArray[np.uint64]:
    """A hash of each draw, whose numbers have 8 or 16 bytes."""
    words = np.ascontiguousarray(flat(x)).view(np.uint64)
    keys = np.random.default_rng(0).integers(2**64, size=words.shape[1], dtype=np.uint64)
    hashes = np.empty(len(words), np.uint64)
    _hash(words, keys, hashes)
    return hashes


@kernel
def _hash(words: Any, keys: Any, hashes: Any) -> None:
    for i in range(len(words)):
        total = np.uint64(0)
        for j in range(len(keys)):
            word = words[i, j] ^ keys[j]
            word = (word ^ (word >> np.uint64(32))) * np.uint64(0xBEA225F9EB34556D)
            word = (word ^ (word >> np.uint64(29))) * np.uint64(0xD1342543DE82EF95)
            total += word ^ (word >> np.uint64(32))
        hashes[i] = total
