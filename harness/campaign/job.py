"""One call of `certify` or `validate` in a campaign, and its report whatever happens."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import rngharness
from rngharness.campaign.worker import TimedOutError, Worker
from rngharness.contracts.generator import SeedError
from rngharness.errors import HarnessError
from rngharness.results.report import Report
from rngharness.results.schema import decode
from rngharness.sources.objects import NoSeedError
from rngharness.tasks.make_generator import seed_for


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
    # Whether the user chose this very seed. If not, one that is refused gives way to another.
    exact_seed: bool = False
    # The user's own files that decide the result; None where the code has no file.
    code: tuple[str, ...] | None = ()
    data: str | None = None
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


def _call(job: Job) -> Report:
    task = partial(getattr(rngharness, job.command), job.subject, **job.options, **job.shares)
    try:
        report = task()
    except SeedError:
        if job.exact_seed or "seed" not in job.options:
            raise
        generator = job.options.get("generator", job.subject)
        report = task(seed=seed_for(generator, job.options["seed"]))
    except NoSeedError:
        report = task(seed=None)
    # As plain data: equal to what a resumed run would load, and free of the user's classes.
    return decode(report.to_dict(), "its result")
