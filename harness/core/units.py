"""Amounts of data and time, and lists, as users write and read them."""

import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from rngharness.core.checks import require

_BYTES = {"": 1, "b": 1} | {
    prefix + suffix: base**power
    for power, prefix in enumerate("kmgtp", start=1)
    # A bare letter is binary, as for `head -c` and `dd`.
    for suffix, base in (("", 1024), ("ib", 1024), ("b", 1000))
}
_COUNTS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_AMOUNT = re.compile(r"(\d+\.?\d*(?:e[+-]?\d{1,2})?|\.\d+) *([a-z]*)", re.ASCII)
_POWER = re.compile(r"(\d{1,3})(?:\^|\*\*)(\d{1,2})", re.ASCII)


def _amount(given: str | float, units: Mapping[str, int], expected: str) -> Decimal:
    text = str(given).strip().lower().replace("_", "")
    amount = Decimal(0)
    if power := _POWER.fullmatch(text):
        amount = Decimal(int(power[1]) ** int(power[2]))
    elif (match := _AMOUNT.fullmatch(text)) and match[2] in units:
        amount = Decimal(match[1]) * units[match[2]]
    require(amount > 0, f"{given!r} is not {expected}")
    return amount


def parse_bytes(given: str | float) -> int:
    return math.ceil(_amount(given, _BYTES, "a positive size such as 4096, 64MiB or 4GiB"))


def parse_count(given: str | float) -> int:
    expected = "a positive whole number such as 1000, 2e7 or 10**9"
    amount = _amount(given, _COUNTS, expected)
    require(amount == int(amount), f"{given!r} is not {expected}")
    return int(amount)


def parse_seconds(given: str | float) -> float:
    return float(_amount(given, _SECONDS, "a positive time such as 60s, 5m or 2h"))


def power_of_two_at_most(amount: int) -> int:
    return 1 << (amount.bit_length() - 1) if amount else 0


def format_bytes(count: float) -> str:
    for power, unit in ((4, "TiB"), (3, "GiB"), (2, "MiB"), (1, "KiB")):
        if count >= 1024**power:
            return f"{count / 1024**power:.4g} {unit}"
    return f"{count:.0f} bytes"


def listed(items: Sequence[object]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(map(str, items[:-1])), str(items[-1])]))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun, such as "1 draw" or "1,000 draws"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
