"""What a sampler returned, as a new array with an entry or a row for each draw."""

from typing import Any

import numpy as np

from rngharness.contracts.sampling.rows import Shape, as_rows, is_pair
from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.readers.memory import as_numbers


def as_draws(result: Any, count: int, name: str, shape: Shape | None = ()) -> Array:
    """`count` draws, each of `shape`: () is a number, and None is anything."""
    require(
        result is not None and not (isinstance(result, list) and result and result[0] is None),
        f"the sampler {name} returned None, not an array of draws; "
        "if it shuffles or fills an array in place, have it return that array",
    )
    pair = is_pair(result) and hasattr(result[0], "__len__")
    if pair and (shape == () or count > 2):
        raise HarnessError(
            f"the sampler {name} returned two arrays; if it is a rejection method that gives "
            "(variates, trials) or (proposals, accepted), state its rate with `acceptance`"
        )
    values = _numbers(result, count, name) if shape == () else as_rows(result, count, name, shape)
    # A copy, since a sampler may fill the same buffer again while the tests still read it.
    return np.array(values, order="C")


def _numbers(result: Any, count: int, name: str) -> Array:
    values = as_numbers(result, f"what {name} returned")
    if values.size == count == max(values.shape, default=1):
        return values.reshape(count)
    got = f"{values.size:,}" if values.ndim < 2 else f"an array of shape {values.shape}"
    if values.ndim > 1 and len(values) == count:
        got += (
            "; for draws that are vectors, matrices or permutations, name a multivariate "
            "distribution with --dist, or give another sampler as --reference"
        )
    if values.shape == (count, 2):
        got += "; for a rejection method that gives (variate, trials), state --acceptance"
    raise HarnessError(f"the sampler {name} was asked for {count:,} draws and gave {got}")
