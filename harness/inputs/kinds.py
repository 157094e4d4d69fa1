"""The kinds of subject. A command finds here all that it needs to know of one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from rngharness.contracts.generator import GENERATORS
from rngharness.contracts.process import PROCESSES, Process
from rngharness.contracts.sampler import SAMPLERS
from rngharness.core.registry import Registry
from rngharness.inputs.options import Options
from rngharness.inputs.resolve import Files, Subject, resolve
from rngharness.inputs.streams.opening import open_streams
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.opening import open_source

if TYPE_CHECKING:
    from rngharness.inputs.arrivals.run_sources import RunSource
    from rngharness.inputs.variates.draw_sources import DrawSource

SourceT = TypeVar("SourceT")


@dataclass(frozen=True)
class Kind(Generic[SourceT]):
    # The `domain` of the suites that are written for it, and what a message calls it.
    name: str
    noun: str
    # The command that judges it.
    command: str
    # Where its names are, and whether a subject is plainly of this kind.
    registry: Registry[Any]
    recognises: Callable[[Subject, Options], bool]
    open: Callable[[Subject, Options], SourceT]
    # How much is tested at each level, and of what.
    levels: Mapping[str, int]
    unit: str
    # The domains of the suites that can test it.
    domains: tuple[str, ...]


# These are imported late, so that certifying a generator does not wait for them.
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
    command="certify",
    registry=GENERATORS,
    recognises=lambda subject, options: not (options.parallel or subject.is_method),
    open=open_source,
    levels={"quick": 64 << 20, "standard": 1 << 30, "deep": 64 << 30},
    unit="bytes",
    domains=("uniform",),
)
STREAMS = replace(
    UNIFORM,
    name="streams",
    noun="parallel streams",
    recognises=lambda _, options: options.parallel,
    open=open_streams,
    domains=("uniform", "streams"),
)
VARIATES = Kind(
    "variates",
    "a sampler",
    command="validate",
    registry=SAMPLERS,
    recognises=lambda subject, _: subject.is_method and not subject.is_a(Process),
    open=_open_draws,
    levels={"quick": 10**6, "standard": 2 * 10**7, "deep": 10**9},
    unit="draws",
    domains=("variates",),
)
PROCESS = Kind(
    "process",
    "a process",
    command="validate",
    registry=PROCESSES,
    recognises=lambda subject, _: subject.is_a(Process),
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
    recognises=lambda *_: False,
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


def kinds_for(command: str) -> list[Kind[Any]]:
    return [kind for kind in KINDS.values() if kind.command == command]


def registries_for(command: str) -> list[Registry[Any]]:
    return [*dict.fromkeys(kind.registry for kind in kinds_for(command))]


def identify(
    given: Any, kinds: Sequence[Kind[Any]], options: Options | None = None, files: Files = "never"
) -> tuple[Subject, Kind[Any]]:
    """The subject and its kind: the first of `kinds` if none is plain."""
    subject = resolve(given, [*dict.fromkeys(kind.registry for kind in kinds)], files=files)
    plain = (kind for kind in kinds if kind.recognises(subject, options or Options()))
    return subject, next(plain, kinds[0])
