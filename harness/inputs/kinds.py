"""The kinds of subject. A command finds here all that it needs to know of one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from rngharness.contracts.generator import GENERATORS
from rngharness.contracts.process import PROCESSES
from rngharness.contracts.sampler import SAMPLERS
from rngharness.core.registry import Registry
from rngharness.inputs.options import Options
from rngharness.inputs.resolve import Subject
from rngharness.inputs.uniform.base import Source

if TYPE_CHECKING:
    from rngharness.inputs.arrivals.run_sources import RunSource
    from rngharness.inputs.variates.draw_sources import DrawSource

SourceT = TypeVar("SourceT")


@dataclass(frozen=True)
class Kind(Generic[SourceT]):
    # The `domain` of the suites that are written for it, and what a message calls it.
    name: str
    noun: str
    # Where its names are.
    registry: Registry[Any]
    open: Callable[[Subject, Options], SourceT]
    # How much is tested at each level, and of what.
    levels: Mapping[str, int]
    unit: str
    # The domains of the suites that can test it.
    domains: tuple[str, ...]


# These are imported late, so that a run waits only for the code of its own kind.
def _open_source(subject: Subject, options: Options) -> Source:
    from rngharness.inputs.uniform.opening import open_source

    return open_source(subject, options)


def _open_streams(subject: Subject, options: Options) -> Source:
    from rngharness.inputs.streams.opening import open_streams

    return open_streams(subject, options)


def _open_draws(subject: Subject, options: Options) -> "DrawSource":
    from rngharness.inputs.variates.opening import open_draws

    return open_draws(subject, options)


def _open_runs(subject: Subject, options: Options) -> "RunSource":
    from rngharness.inputs.arrivals.opening import open_runs

    return open_runs(subject, options)


def _open_objects(subject: Subject, options: Options) -> "DrawSource":
    from rngharness.inputs.objects.opening import open_objects

    return open_objects(subject, options)


UNIFORM: Kind[Source] = Kind(
    "uniform",
    "a generator",
    registry=GENERATORS,
    open=_open_source,
    levels={"quick": 64 << 20, "standard": 1 << 30, "deep": 64 << 30},
    unit="bytes",
    domains=("uniform",),
)
STREAMS = replace(
    UNIFORM,
    name="streams",
    noun="parallel streams",
    open=_open_streams,
    domains=("uniform", "streams"),
)
VARIATES = Kind(
    "variates",
    "a sampler",
    registry=SAMPLERS,
    open=_open_draws,
    levels={"quick": 10**6, "standard": 2 * 10**7, "deep": 10**9},
    unit="draws",
    domains=("variates",),
)
PROCESS = Kind(
    "process",
    "a process",
    registry=PROCESSES,
    open=_open_runs,
    levels={"quick": 10**5, "standard": 2 * 10**6, "deep": 10**8},
    unit="arrivals",
    domains=("process",),
)
# A subject is of these two kinds by what it is judged against, which it need not say itself.
OBJECTS = replace(
    VARIATES,
    name="objects",
    noun="a sampler of objects",
    open=_open_objects,
    levels={"quick": 2 * 10**5, "standard": 2 * 10**6, "deep": 10**8},
    domains=("objects",),
)
REFERENCE = replace(
    OBJECTS, name="reference", noun="a sampler with a reference", domains=("reference",)
)
KINDS: dict[str, Kind[Any]] = {
    kind.name: kind for kind in (UNIFORM, STREAMS, VARIATES, PROCESS, OBJECTS, REFERENCE)
}
