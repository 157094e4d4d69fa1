"""Findings about the numbers in a draw, whatever they were compared with."""

import math
from collections.abc import Sequence

import numpy as np

from rngharness.core.units import listed
from rngharness.stats.objects.ranks import UPPER
from rngharness.stats.words import distinctly

WRONG_MARGIN = "Any estimate that depends on this quantity is biased."
WRONG_JOINT = "Each number may look right alone, but whatever combines them is biased."
SUCCESSIVE = "Error bars that assume independent draws are wrong."


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def percentages(first: float, second: float) -> tuple[str, str]:
    """Two shares, with the digits that tell them apart."""
    a, b = (compared(100 * share, 100 * abs(first - second)) for share in (first, second))
    return f"{a}%", f"{b}%"


def compared(value: float, gap: float) -> str:
    """With three digits, or more where it takes them to show a difference of `gap`."""
    if value and gap >= abs(value) / 50:
        return f"{value:,.0f}" if 100 <= abs(value) < 1e9 else f"{value:#.3g}"
    return distinctly(value, gap * 10) if value else "0"


def moment_compared(
    moment: str, z: float, seen: Sequence[float], right: Sequence[float], n: float, against: str
) -> tuple[str, dict[str, float]]:
    """A clause for normal scores that fail, and its figures. Each pair is a mean and a variance.

    Scores failed, not moments, so these are quoted only where they tell the same story.
    """
    ours, theirs, noise = seen[1], right[1], right[1] * math.sqrt(2 / n)
    plainly = f"falls far out in the tails too {'often' if z > 0 else 'seldom'}"
    if moment == "mean":
        ours, theirs, noise = seen[0], right[0], math.sqrt(max(right[1], 0.0) / n)
        plainly = f"tends to be too {'high' if z > 0 else 'low'}"
    if not 3 * noise < (ours - theirs) * math.copysign(1, z) < math.inf:
        return plainly, {}
    theirs = 0.0 if abs(theirs) < 1e-6 * noise else theirs
    shown = [compared(value, abs(ours - theirs)) for value in (ours, theirs)]
    clause = f"has {moment} {shown[0]}, {against.format(shown[1])}"
    return clause, {"observed": ours, "expected": theirs}


def interval_named(low: float, high: float, whole: bool = False) -> str:
    """The values above `low` and up to `high`, to follow "is"."""
    if whole and low > -np.inf:
        first, last = np.floor(low) + 1, np.floor(high)
        if first == last:
            return f"{first:.0f}"
        return f"from {first:.0f} to {last:.0f}" if high < np.inf else f"{first:.0f} or more"
    if low == -np.inf:
        return f"at most {np.floor(high):.0f}" if whole else f"at most {high:.4g}"
    if high == np.inf:
        return f"above {low:.4g}"
    return f"between {distinctly(low, high - low)} and {distinctly(high, high - low)}"


def even_sum_named(names: Sequence[str], bits: Sequence[int]) -> str:
    """The event that the sum of one bit from each of these is even, as a clause."""
    if all(bit == UPPER for bit in bits):
        if len(names) == 2:
            return f"{listed(names)} lie on the same side of their medians"
        return f"an even number of {listed(names)} lie above their medians"
    states = [
        f"{name} is {'above its median' if bit == UPPER else 'outside its quartiles'}"
        for name, bit in zip(names, bits, strict=True)
    ]
    count = "both or neither" if len(names) == 2 else "an even number"
    return f"{count} of these hold ({'; '.join(states)})"
