from contextlib import closing
from dataclasses import dataclass

import numpy as np

from rngharness import Stream
from rngharness.inputs.kinds import UNIFORM
from rngharness.inputs.options import Options
from rngharness.inputs.reading import Reading
from rngharness.tasks.request import find_subject


@dataclass
class Drawn:
    stream: Stream
    values: np.ndarray
    notes: str
    subject: dict
    word: str | None


def draw(subject, count=10**7, *, seed=None, **reading):
    """Up to `count` values of a source, with all that it says of them."""
    resolved = find_subject("certify", subject)
    with closing(UNIFORM.open(resolved, Options(seed, Reading(**reading)))) as source:
        values = source.read(count)
        assert values.dtype == source.stream.dtype
        notes = " ".join(source.notes())
        return Drawn(source.stream, values, notes, source.describe(), source.word)


def printed(values, style):
    """The values as they come back from text; "str" is the fewest digits that their type needs."""
    return np.array([float(str(x) if style == "str" else style % x) for x in values])
