"""The keywords of a run that say how much to test, with what, and how."""

from dataclasses import dataclass
from typing import Any

from rngharness.core.checks import check_alpha, check_count, check_level, check_purpose
from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.units import parse_bytes, parse_count, parse_seconds
from rngharness.engine.plan import Plan, Progress
from rngharness.inputs.kinds import Kind
from rngharness.tasks.selection import Names


@dataclass(frozen=True)
class RunSettings:
    level: str | None = None
    bytes: int | str | None = None
    draws: int | str | None = None
    time: float | str | None = None
    alpha: float = DEFAULT_ALPHA
    suite: Names = None
    test: Names = None
    keep_going: bool = False
    purpose: str = "any"
    threads: int | None = None
    progress: Progress | None = None

    def check(self) -> None:
        check_alpha(self.alpha)
        check_purpose(self.purpose)
        if self.level is not None:
            check_level(self.level)
        self.plan(None)

    @property
    def amount(self) -> int | None:
        """The bytes or the draws that were asked for in place of a level."""
        if self.draws is not None:
            return parse_count(self.draws)
        return None if self.bytes is None else parse_bytes(self.bytes)

    @property
    def is_sized(self) -> bool:
        """Whether the user said in any way how much to test."""
        return any(one is not None for one in (self.level, self.bytes, self.draws, self.time))

    def asked(self, kind: Kind[Any]) -> int | None:
        """The amount that the user asked for, if they did, in the unit of `kind`."""
        return self.amount or (kind.levels[self.level] if self.level else None)

    def plan(self, count: int | None, expected: int | None = None) -> Plan:
        required = bool(self.amount or self.level)
        seconds = None if self.time is None else parse_seconds(self.time)
        threads = None if self.threads is None else check_count("threads", self.threads, 1)
        limits = self.alpha, seconds, self.keep_going, threads
        return Plan(count, required, *limits, self.progress, expected)
