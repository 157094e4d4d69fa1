"""One commit, timed and then judged."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rngharness.core.errors import HarnessError
from rngharness.core.results.environment import usable_cores
from rngharness.core.results.report import Report
from rngharness.inputs.programs.command import is_program
from rngharness.workflows.campaign.job import Job
from rngharness.workflows.campaign.local import run_locally
from rngharness.workflows.campaign.status import JobStatus
from rngharness.workflows.campaign.store import Store
from rngharness.workflows.campaign.summary import alpha_of_each, summarise
from rngharness.workflows.campaign.worker import Worker
from rngharness.workflows.history import timers
from rngharness.workflows.history.checkout import CommitCopy, Project, UnbuiltError
from rngharness.workflows.history.records import Record
from rngharness.workflows.history.repository import Commit

_TURNS = 12
_CHANGING_THE_WORK = ("generator", "sweep")


def measure(project: Project, commit: Commit, run: str, resume: Path, workers: int) -> Record:
    """Whatever is wrong with the commit goes into its record."""
    try:
        with project.checked_out(commit) as checkout:
            jobs, problems = checkout.plan()
            if not jobs:
                return Record([run], problems=problems)
            record = _timed(checkout, _worth_timing(jobs), run)
            try:
                checkout.call(checkout.imports.check)
            except HarnessError as error:
                return Record([run], problems={job.case: str(error) for job in jobs})
            judged = _judged(checkout, jobs, resume, workers)
            problems |= {j.case: checkout.relative(j.error) for j in judged.reports if j.error}
            return replace(record, judged=judged, problems=problems)
    except UnbuiltError as error:
        return Record([run], unbuilt=str(error))


def _worth_timing(jobs: Sequence[Job]) -> dict[str, Job]:
    """The cases to time: not data, nor a subject that an earlier case tests in another way."""
    firsts: dict[str, Job] = {}
    for job in jobs:
        if not job.subject_is_data:
            work = [job.command, job.subject, *map(job.options.get, _CHANGING_THE_WORK)]
            firsts.setdefault(repr(work), job)
    return {job.case: job for job in firsts.values()}


def _timed(checkout: CommitCopy, cases: dict[str, Job], run: str) -> Record:
    """The cases take turns with the control, so that a quiet moment comes to all alike."""
    times: dict[str, list[float]] = {}
    counts: dict[str, Any] = {}
    calibrations, untimed, control = {}, {}, []
    for case, job in cases.items():
        try:
            calibrations[case] = checkout.call(partial(timers.calibrate, job), job.timeout)
        except HarnessError as error:
            untimed[case] = str(error)
    with suppress(HarnessError):  # a subject's crash may take the control's turn with it
        steady = checkout.call(partial(timers.calibrate, None))
        for _ in range(_TURNS if calibrations else 0):
            control.append(checkout.call(partial(timers.take_turn, None, steady)))
            for case in [case for case in calibrations if case not in untimed]:
                turn = partial(timers.take_turn, cases[case], calibrations[case])
                try:
                    times.setdefault(case, []).append(checkout.call(turn, cases[case].timeout))
                except HarnessError as error:
                    untimed[case] = str(error)
    times = {case: turns for case, turns in times.items() if case not in untimed}
    for case in times:
        if cases[case].command == "validate" and not is_program(cases[case].subject):
            with suppress(HarnessError):  # not every sampler can be given our uniforms
                count = partial(timers.count_uniforms, cases[case])
                counts[case] = checkout.call(count, cases[case].timeout)
    return Record([run], times=times, counts=counts, control=control, untimed=untimed)


def _judged(checkout: CommitCopy, jobs: Sequence[Job], resume: Path, workers: int) -> Report:
    campaign = checkout.campaign
    threads = max(1, usable_cores() // workers)
    shares = {"alpha": alpha_of_each(jobs, campaign.alpha), "threads": threads}
    jobs = [replace(job, shares=shares) for job in jobs]
    status = JobStatus(jobs, Store(resume, campaign.alpha), None)
    waiting = status.resume()
    others = [Worker(checkout.imports.enter) for _ in range(min(workers, len(waiting)) - 1)]
    run_locally(waiting, [checkout.worker, *others], status.collect)
    report = summarise(campaign.name, jobs, status.done, campaign.alpha)
    slim = [replace(job, results=(), tables=(), figures=(), notes=()) for job in report.reports]
    return replace(report, reports=slim, tables=())
