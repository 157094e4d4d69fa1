"""The keywords that say how a subject is to be opened. None is "not given"."""

from dataclasses import dataclass, field
from typing import Any

from rngharness.inputs.reading import Reading


@dataclass(frozen=True)
class Options:
    seed: int | None = None
    reading: Reading = field(default_factory=Reading)
    # For parallel streams.
    streams: int | None = None
    split: str | None = None
    # For a sampler or a process.
    generator: Any = None
    acceptance: float | None = None
    precision: str | None = None
    gaps: bool | None = None
    # These are set from the null hypothesis. A coder reads the draws of a table by their names.
    coder: Any = None
    rate: Any = None
    horizon: Any = None
    period: Any = None

    @property
    def parallel(self) -> bool:
        return self.streams is not None or self.split is not None
