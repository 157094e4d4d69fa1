"""The outcome of one request, and whether and how a call could repeat it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from rngharness.contracts.sampler import Method
from rngharness.core.errors import HarnessError
from rngharness.core.results.report import Report
from rngharness.core.results.reproduction import INTERRUPTED, Reproduction
from rngharness.core.spec import parse_spec
from rngharness.core.user_objects import split_reference
from rngharness.inputs.resolve import Subject
from rngharness.tasks.request import Request

_UNSEEDED = "no seed fixed the draws, so the run cannot be reproduced"


@dataclass(frozen=True)
class Judgement:
    request: Request
    report: Report
    # Keywords that the run settled for itself, such as an amount that the clock allowed.
    settled: Mapping[str, Any] = field(default_factory=dict)
    # Why the same call would give another result, where the report alone does not show that.
    known_obstacle: str | None = None

    def finished(self) -> Report:
        """The report with its Reproduce line, or with the note on why it has none."""
        report, obstacle, fixed = self.report, self.obstacle, self.fixed
        settled = {key: fixed.get(key) for key in ("seed", "bytes", "draws")}
        if obstacle == _UNSEEDED:
            report = replace(report, details={**report.details, "unseeded": True})
        return Reproduction.of(self.call, obstacle, **settled).added_to(report)

    def call(self) -> str:
        fixed = dict(self.fixed)
        # Not looked up again: it is only to be written down.
        request = replace(self.request, given=fixed.pop("subject", self.request.given))
        options = replace(request.options, seed=fixed.pop("seed"), generator=fixed.pop("generator"))
        request = replace(request, options=options, settings=replace(request.settings, **fixed))
        return request.call(used=[result.test for result in self.report.results])

    @property
    def fixed(self) -> dict[str, Any]:
        """The keywords that make the request repeat this run."""
        seed, generator = self.report.subject.get("seed"), self.request.options.generator
        if _states_start(generator):
            seed = None
        elif seed is not None and not isinstance(generator, str | None):
            # The user's generator object was at the start of its stream, which its spec can give.
            generator = self.report.subject.get("generator") or generator
        return {"seed": seed, "generator": generator, **self.settled}

    @property
    def obstacle(self) -> str | None:
        """Why the same call would give another result; None if it would give this one."""
        if self.report.details.get("interrupted"):
            return INTERRUPTED
        if self.known_obstacle or _states_start(self.settled.get("subject")):
            return self.known_obstacle
        subject, options = self.request.subject, self.request.options
        running = isinstance(subject.target, Method) and hasattr(subject.target, "uniforms")
        if running and options.seed is None and options.generator is None:
            return "the sampler ran on from the state that it had, so the run cannot be reproduced"
        generator = options.generator if self.report.subject.get("generator") else None
        return why_unrepeatable(subject, self.report.subject.get("seed"), generator)


def why_unrepeatable(subject: Subject, seed: int | None, generator: Any = None) -> str | None:
    """Why opening a subject in the same way would give other draws; None if it would not."""
    if seed is not None or _states_start(generator):
        return None
    if subject.is_finite and not hasattr(subject.target, "read"):
        return None
    if subject.origin == "file" or hasattr(subject.target, "read"):
        return "the data came from a stream that cannot be read again"
    return _UNSEEDED


def _states_start(generator: Any) -> bool:
    """Whether it is the spec of a generator with its own seed or state."""
    if not isinstance(generator, str):
        return False
    _, text = split_reference(generator) or ("", generator)
    try:
        parameters = parse_spec(text).parameters
    except HarnessError:  # a file or a program
        return False
    return any(parameters.get(key) is not None for key in ("seed", "state"))
