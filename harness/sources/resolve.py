"""From whatever the user passed to `certify`, to a source."""

from typing import Any

from rngharness.sources.base import Reading, Source
from rngharness.sources.generator import GeneratorSource
from rngharness.tasks.make_generator import make_generator


def open_source(subject: Any, seed: int | None, reading: Reading) -> Source:
    if isinstance(subject, Source):
        return subject
    return GeneratorSource(make_generator(subject, seed=seed))
