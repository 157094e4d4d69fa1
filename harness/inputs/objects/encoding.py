"""The draws of a sampler and of its reference, whatever they hold, as real arrays of one shape."""

import zlib
from numbers import Real
from typing import Any

import numpy as np

from rngharness.contracts.sampling.rows import shape_named
from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.inputs.objects.rows import DataRows
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.stats.objects.base import bounded_shape, entry_name, flat

# So many new texts are remembered, for findings to name.
_MOST_NEW_LABELS = 1 << 12
# Objects are no categories if more than this part of them differ, and more than so many.
_MOSTLY_NEW, _FEW_NAMES = 0.9, 50


class Encoding:
    """A complex number is two reals. A text is its place among those of `first`, or else a hash.

    `first` must be draws of the reference that are set aside, and never compared.
    """

    def __init__(
        self, source: DrawSource, opening: Array, reference: DrawSource, first: Array
    ) -> None:
        shapes = [
            tuple(side for side in draws.shape[1:] if side != 1) for draws in (opening, first)
        ]
        # A table in a file holds each matrix as one row.
        flattened = any(
            isinstance(side, DataRows) and len(shape) == 1
            for side, shape in zip((source, reference), shapes, strict=True)
        )
        if shapes[0] != shapes[1] and not (flattened and opening[:1].size == first[:1].size):
            raise HarnessError(
                f"a draw of {source.name} is {shape_named(shapes[0])}, where one of the reference "
                f"{reference.name} is {shape_named(shapes[1])}"
            )
        self._shape = bounded_shape(*max(shapes, key=len))
        textual = [_texts(draws).any() for draws in (opening, first)]
        if textual[0] != textual[1]:
            ours, theirs = (draws.ravel()[:1].tolist()[0] for draws in (opening, first))
            raise HarnessError(
                f"{source.name} gives values such as {ours!r:.40}, and the reference "
                f"{reference.name} such as {theirs!r:.40}; both must be numbers, or neither"
            )
        self._complex = "c" in (opening.dtype.kind, first.dtype.kind)
        texts = _texts(first)
        self.textual = np.flatnonzero(flat(texts).any(axis=0)).tolist()
        known = np.unique(_spelt(first[texts])).tolist()
        for column in self.textual:
            _refuse_new_objects(flat(first)[flat(texts)[:, column], column], reference.name)
        self._codes: dict[str, int] = {text: code for code, text in enumerate(known)}
        self.labels: dict[int, str] = dict(enumerate(known))

    def __call__(self, given: Array) -> Floats:
        given = given.reshape(len(given), *self._shape)
        if self._complex:
            return np.stack([given.real, given.imag], axis=-1, dtype=np.float64)
        if given.dtype.kind in "biuf":
            return given.astype(np.float64, copy=False)
        texts, x = _texts(given), np.empty(given.shape)
        require(self.textual or not texts.any(), "the draws began as real numbers, and later not")
        distinct, places = np.unique(_spelt(given[texts]), return_inverse=True)
        x[texts] = np.array([*map(self._code, distinct.tolist())])[places]
        try:
            x[~texts] = given[~texts]
        except OverflowError:
            raise HarnessError("a draw holds a number that is too large for float64") from None
        return x

    @property
    def met_new_texts(self) -> bool:
        return len(self.labels) > len(self._codes)

    def name(self, column: int) -> str:
        part = ""
        if self._complex:
            column, imaginary = divmod(column, 2)
            part = f"the {'imaginary' if imaginary else 'real'} part of "
        return part + (entry_name(column, self._shape) if self._shape else "the draw")

    def _code(self, text: str) -> int:
        if text in self._codes:
            return self._codes[text]
        # Numbering new texts as they came would give the lower numbers to the side read first.
        code = len(self._codes) + zlib.crc32(text.encode(errors="replace"))
        if len(self.labels) < len(self._codes) + _MOST_NEW_LABELS:
            self.labels[code] = text
        return code


def _refuse_new_objects(values: Array, name: str) -> None:
    """As text, dates or records that never recur would look alike, whatever they hold."""
    (example,) = values[:1].tolist()
    distinct = 0 if isinstance(example, str) else len(np.unique(_spelt(values)))
    require(
        distinct <= max(_MOSTLY_NEW * len(values), _FEW_NAMES),
        f"{name} gives objects such as {example!r:.40} that seldom repeat, so they cannot be "
        "compared as names; return the numbers that they hold",
    )


def _spelt(values: Array) -> Array:
    """The values as text. NumPy's own conversion fails on bytes beyond ASCII."""
    if values.dtype.kind in "SOVT":
        return np.array([v.decode("latin-1") if isinstance(v, bytes) else str(v) for v in values])
    return values.astype(str)


def _texts(draws: Array) -> Any:
    """Which values are compared as text. A row of a table may hold numbers too."""
    if draws.dtype != object:
        return np.full(draws.shape, draws.dtype.kind not in "biufc")
    return np.reshape([not isinstance(value, Real) for value in draws.flat], draws.shape) > 0
