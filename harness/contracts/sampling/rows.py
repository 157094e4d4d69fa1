"""What a sampler of objects returned, as an array with a row for each draw."""

from collections.abc import Iterator, Sequence, Set, Sized
from enum import Enum
from numbers import Number
from typing import Any

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError, users_code

Shape = tuple[int, ...]


def is_pair(result: Any) -> bool:
    """Whether it could be a rejection method's (variates, trials) or (proposals, accepted)."""
    return isinstance(result, tuple) and len(result) == 2


def shape_named(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return f"a {' by '.join(map(str, shape))} array"
    return "one value" if shape in ((), (1,)) else f"a row of {shape[0]:,} values"


def as_rows(result: Any, count: int, name: str, shape: Shape | None) -> Array:
    values = as_array(result, name)
    # SciPy's multivariate distributions drop the first axis of a single draw.
    if count == 1 and (values.shape == shape or values.shape[:1] != (1,)):
        values = values[np.newaxis]
    if values.shape[:1] != (count,):
        hint = "; it looks transposed" if count in values.shape else ""
        raise HarnessError(
            f"the sampler {name} was asked for {count:,} draws and gave an array of shape "
            f"{values.shape}, where the first axis must count the draws{hint}"
        )
    if shape is not None and values.shape[1:] != shape:
        raise HarnessError(
            f"the sampler {name} gave draws of shape {values.shape[1:]}, where {shape} is due"
        )
    return values


def as_array(result: Any, name: str) -> Array:
    if isinstance(result, np.ma.MaskedArray) and np.ma.is_masked(result):
        raise HarnessError(f"what {name} returned has masked values")
    if isinstance(result, np.ndarray) and result.dtype == object:
        result = result.tolist()
    listed = isinstance(result, list | tuple)
    if listed and result and isinstance(result[0], Set | Iterator):
        result = [_in_order(draw) for draw in result]
    _check_type(result, name)
    with users_code(f"making an array of the draws of {name}"):
        try:
            values = np.asarray(result)
        except ValueError:
            raise HarnessError(
                f"the draws of the sampler {name} differ in length; return arrays of one shape, "
                "such as an adjacency matrix for a graph, a 0 or 1 for each item that a set may "
                "hold, or padded rows"
            ) from None
    if listed and values.dtype.kind in "US":
        # NumPy would make "1" of the 1 in [1, "a"].
        items = np.array(result, dtype=object)
        values = items if any(isinstance(item, Number) for item in items.flat) else values
    for item in values.flat if values.dtype == object else ():
        _check_type(item, name)
    require(0 not in values.shape[1:], f"the draws of the sampler {name} are empty")
    return values


def _check_type(result: Any, name: str) -> None:
    """Refuse an object of which NumPy would keep only its keys, its nodes or its address."""
    while isinstance(result, list | tuple) and result:
        result = result[0]
    kind: Any = type(result)
    if isinstance(result, Sequence | Set | Number | Enum | None) or hasattr(kind, "__array__"):
        return
    prints_as_address = kind.__repr__ is object.__repr__ and kind.__str__ is object.__str__
    if prints_as_address or isinstance(result, Sized):
        raise HarnessError(
            f"{name} gives objects of type {kind.__name__}; return the numbers or names that "
            "describe one, as an array of a fixed shape, such as rotation.as_matrix(), a graph's "
            "adjacency matrix or a dictionary's values"
        )


def _in_order(draw: Any) -> Any:
    """A set has no order of its own, and that of a set of strings changes from run to run."""
    if not isinstance(draw, Set):
        return list(draw) if isinstance(draw, Iterator) else draw
    try:
        return sorted(draw)
    except TypeError:
        return sorted(draw, key=repr)
