"""Raw words and floats."""

from typing import Any

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.units import counted
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.byte_stream import ByteStream

RAW_FORMATS = {
    f"{kind}{bits}{suffix}": np.dtype(f"{order}{kind}{bits // 8}")
    for suffix, order in (("", "<"), ("le", "<"), ("be", ">"))
    for kind, widths in (("u", (8, 16, 32, 64)), ("i", (8, 16, 32, 64)), ("f", (32, 64)))
    for bits in widths
}
# Version 4 is drawn at random, and 3 and 5 are hashes.
_RANDOM_VERSIONS = (3, 4, 5)


class StoredNumbers(Numbers):
    """Numbers in some format of a byte stream."""

    def __init__(self, stream: ByteStream, format: str) -> None:
        super().__init__(stream.name)
        self.finite = stream.finite
        self.remarks: list[str] = []
        # Those that another reader adds to as it goes.
        self.later_remarks: list[str] = []
        self._stream = stream
        self.facts: dict[str, Any] = {"format": format}

    def describe(self) -> dict[str, Any]:
        return self._stream.describe() | self.facts

    def notes(self) -> list[str]:
        return [*self.remarks, *self.later_remarks]

    def close(self) -> None:
        self._stream.close()


class RawNumbers(StoredNumbers):
    def __init__(self, stream: ByteStream, format: str, dtype: np.dtype[Any]) -> None:
        super().__init__(stream, format)
        self._dtype = dtype
        self.word_bits = 8 * dtype.itemsize if dtype.kind != "f" else None
        self._left_over = 0
        if stream.size is not None:
            self.length, self._left_over = divmod(stream.size, dtype.itemsize)

    def _produce(self, count: int) -> Array:
        words = np.empty(count, self._dtype.newbyteorder("="))
        whole, part = divmod(self._stream.fill(words.view(np.uint8).data), words.itemsize)
        self._left_over = part or self._left_over
        return words[:whole] if self._dtype.isnative else words[:whole].byteswap(inplace=True)

    def notes(self) -> list[str]:
        if not self._left_over:
            return super().notes()
        amount = counted(self._left_over, "byte was", "bytes were")
        return [*super().notes(), f"{amount} left over after the last whole word, and not tested."]


def uuid_versions(data: bytes, place: int = 6) -> Array:
    """The version of the UUID in each 16 bytes; 0 where they lack the bits of its variant."""
    rows = np.frombuffer(data, np.uint8, len(data) // 16 * 16).reshape(-1, 16)
    return np.where(rows[:, 8] >> 6 == 2, rows[:, place] >> 4, 0)


class UuidNumbers(StoredNumbers):
    """Two words from each, so that every bit keeps its place and a stuck one shows."""

    word_bits = 61

    def __init__(self, stream: ByteStream) -> None:
        super().__init__(stream, "uuid")
        self._count = 0
        # Microsoft's GUIDs store their first three fields little-endian.
        head = stream.peek(16 * 64)
        is_guid = (uuid_versions(head) != 4).any() and (uuid_versions(head, 7) == 4).all()
        self._place = 7 if is_guid else 6
        self.remarks.append(
            "The values are UUIDs. The 6 fixed bits of each were left out, and its other 122 were "
            "read as two 61-bit words; --format hex judges all 128."
        )

    def _produce(self, count: int) -> Array:
        data = self._stream.read(16 * min(count, 1 << 16))
        require(len(data) % 16 == 0, f"{self.name} ends within a UUID; remove the last one")
        if not (fits := np.isin(uuid_versions(data, self._place), _RANDOM_VERSIONS)).all():
            raise HarnessError(
                f"UUID {self._count + int(fits.argmin()) + 1:,} of {self.name} is not a random "
                "one (version 4), so it may hold a time or a counter; cut out the random part, "
                "or judge all its bits with --format hex",
            )
        self._count += len(fits)
        high, low = np.frombuffer(data, ">u8").astype(np.uint64).reshape(-1, 2).T
        if self._place == 7:
            high[:] = high >> 16 << 16 | (high & 0xFF) << 8 | high >> 8 & 0xFF
        first = high >> 16 << 13 | (high & 0xFFF) << 1 | low >> 61 & 1
        return np.column_stack([first, low & (1 << 61) - 1]).reshape(-1)
