"""One call of `certify` or `validate` in a campaign, and its report whatever happens."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from rngharness.contracts.generator import SeedError
from rngharness.core.errors import HarnessError
from rngharness.core.results.report import Report
from rngharness.core.results.schema import decode
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.inputs.uniform.unwrapping import NoSeedError
from rngharness.tasks.judge import judge, judge_up_to
from rngharness.tasks.request import Request
from rngharness.tasks.scope import command_scope
from rngharness.workflows.campaign.worker import TimedOutError, Worker

T = TypeVar("T")


@dataclass(frozen=True)
class Job:
    # "certify" or "validate", with the subject and the keyword arguments to call it with.
    command: str
    subject: str
    options: Mapping[str, Any]
    # Jobs that differ only in their seed share a case. A label is unique in its campaign.
    case: str = ""
    label: str = ""
    # A verdict, or "any".
    expected: str = "pass"
    timeout: float | None = None
    # Whether `diff` is to accept other numbers from the same seed.
    stream_may_change: bool = False
    # Whether the user chose this very seed. If not, one that is refused gives way to another.
    exact_seed: bool = False
    # The user's own files that decide the result; None where the code has no file.
    code: tuple[str, ...] | None = ()
    # The files of saved values that it reads: the subject's, then the reference's.
    data: tuple[str, ...] = ()
    subject_is_data: bool = False
    # The files of the programs that it starts, which tie it to this machine.
    programs: tuple[str, ...] = ()
    # Whether its level was set for the whole campaign, and so asks no more than a program prints.
    inherits_level: bool = False
    # Its share of the campaign's alpha and of the cores, which the subject does not depend on.
    shares: Mapping[str, Any] = field(default_factory=dict)


def perform(job: Job, worker: Worker) -> Report:
    """Run a job in `worker`. An exception, a crash or a time-out comes back as a report."""
    began = time.perf_counter()
    try:
        return worker.call(partial(_call, job), job.timeout)
    except HarnessError as error:
        return unfinished(job, error, time.perf_counter() - began)


def unfinished(job: Job, error: Exception, seconds: float = 0.0) -> Report:
    return Report(
        job.command,
        "inconclusive",
        f"The job did not finish: {error}.",
        {"name": job.subject, "seed": job.options.get("seed")},
        alpha=job.shares.get("alpha"),
        details={"error": str(error), "timed_out": isinstance(error, TimedOutError)},
        seconds=seconds,
    )


def on_accepted_seed(job: Job, action: Callable[[Request], T]) -> T:
    """What `action` makes of the job's request, on another seed if the subject refuses its own."""
    request = Request.of(job.command, job.subject, **job.options, **job.shares)
    try:
        return action(request)
    except SeedError:
        if job.exact_seed or "seed" not in job.options:
            raise
        recipe = find_recipe(request.options.generator or request.given)
        return action(request.changed(seed=recipe.seed_from(job.options["seed"])))
    except NoSeedError:
        return action(request.changed(seed=None))


@command_scope()
def _call(job: Job) -> Report:
    report = on_accepted_seed(job, judge_up_to if job.inherits_level else judge)
    # As plain data: equal to what a resumed run would load, and free of the user's classes.
    return decode(report.to_dict(), "its result")
