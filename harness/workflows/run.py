"""Run a campaign: the whole registry, or what a TOML file names."""

import os
import time
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rngharness.core.checks import check_alpha, check_level, check_seed, integer
from rngharness.core.command_line import is_command_line, quoted
from rngharness.core.errors import HarnessError
from rngharness.core.results.environment import usable_cores
from rngharness.core.results.report import Report
from rngharness.core.results.reproduction import Reproduction
from rngharness.core.results.stopping import deliver
from rngharness.core.units import parse_seconds
from rngharness.engine.plan import Progress
from rngharness.workflows.campaign import cluster, whole_registry
from rngharness.workflows.campaign.build import build
from rngharness.workflows.campaign.campaign_file import Campaign, read_campaign
from rngharness.workflows.campaign.context import WorkerContext
from rngharness.workflows.campaign.job import Job
from rngharness.workflows.campaign.local import first_call, run_locally
from rngharness.workflows.campaign.parcel import Parcel
from rngharness.workflows.campaign.planning import Overrides, plan_jobs
from rngharness.workflows.campaign.status import JobStatus
from rngharness.workflows.campaign.store import Store
from rngharness.workflows.campaign.summary import alpha_of_each, summarise
from rngharness.workflows.campaign.worker import Worker


def run(
    campaign: str | os.PathLike[str] | None = None,
    *,
    level: str | None = None,
    seed: int | None = None,
    alpha: float | None = None,
    jobs: int | None = None,
    threads: int | None = None,
    timeout: float | str | None = None,
    scheduler: str | None = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Report:
    """Test the subjects of a campaign, or everything that is registered, in child processes.

    Parameters
    ----------
    campaign : str or path, optional
        A TOML file. `level`, `seed`, `alpha` and `timeout` take the place of its own settings.
    level : {"quick", "standard", "deep"}, optional
        How much of each subject to test; the standard level by default.
    seed : int, optional
        The first seed of every subject; 1 by default.
    alpha : float, optional
        The family-wise error rate over all the jobs; 1e-6 by default.
    jobs : int, optional
        How many jobs to run at a time; 1 by default.
    threads : int, optional
        The threads of each job; its share of the cores by default.
    timeout : float or str, optional
        End a job after this many seconds, or after a time such as "10m".
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then run the jobs.
    resume : str or path, optional
        A folder in which finished jobs are kept, so that a later call does only the others.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.

    Returns
    -------
    Report
        The verdict is "pass" when every job's verdict is the expected one. `reports` holds a
        report for each job.

    Raises
    ------
    HarnessError
        If the campaign is refused or cannot go on. A job's own crash goes into its report.
    KeyboardInterrupt
        On Ctrl-C, with the results so far as its `report`.

    Examples
    --------
    >>> import rngharness as rh
    >>> with open("campaign.toml", "w") as file:
    ...     print('certify = [{subject = ["pcg64", "randu"], bytes = "1MiB"}]', file=file)
    >>> [(job.job, job.verdict) for job in rh.run("campaign.toml").reports]
    [('pcg64', 'pass'), ('randu', 'fail')]
    """
    began = time.perf_counter()
    _check_sharing(jobs, threads, scheduler)
    overrides = Overrides(
        None if level is None else check_level(level),
        None if seed is None else check_seed(seed),
        None if timeout is None else parse_seconds(timeout),
    )
    described = Campaign("registry", Path.cwd()) if campaign is None else read_campaign(campaign)
    overall = described.alpha if alpha is None else check_alpha(alpha)
    store = None if resume is None else Store(resume, overall)
    build(described, overrides.timeout)
    context = WorkerContext.here(described.folder, described.plugins)
    # A Dask worker runs a task on each of its threads.
    threads = threads or (1 if scheduler else max(1, usable_cores() // (jobs or 1)))

    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(cluster.connect(scheduler))
        # Planning imports the user's code, so it too is kept out of this process.
        first = Worker(context.enter)
        plan = partial(plan_jobs, described, overrides, context)
        planned = stack.enter_context(first_call(first, plan))
        shares = {"alpha": alpha_of_each(planned, overall), "threads": threads}
        planned = [replace(job, shares=shares) for job in planned]
        status = JobStatus(planned, store, progress)
        obstacle: HarnessError | KeyboardInterrupt | None = None
        try:
            _work(status, context, first, jobs or 1, client)
        except (HarnessError, KeyboardInterrupt) as error:
            obstacle = error

    done = {
        job.label: _run_from_here(job, status.done[job.label], described)
        for job in planned
        if job.label in status.done
    }
    report = summarise(described.name, planned, done, overall)
    scope = [] if described.entries else [whole_registry.NOTE]
    report = replace(
        report,
        notes=[*report.notes, *scope, *status.notes()],
        details={"interrupted": isinstance(obstacle, KeyboardInterrupt), "reused": status.reused},
        seconds=time.perf_counter() - began,
    )
    # How the work was shared changes no result, so it is not part of the call.
    keywords: dict[str, Any] = {"level": level, "seed": seed, "alpha": alpha, "timeout": timeout}
    used = [plugin.name for plugin in context.plugins]
    call = Reproduction.of_call("run", *filter(None, [campaign]), used=used, **keywords)
    unseeded = [job.case for job in report.reports if job.details.get("unseeded")]
    return deliver(call.added_to(report, unseeded=unseeded), obstacle)


def _run_from_here(job: Job, report: Report, campaign: Campaign) -> Report:
    """The job's report, with a Reproduce line that holds outside its worker."""
    uses_files = job.code or job.data or job.programs
    is_elsewhere = uses_files and campaign.folder != Path.cwd().resolve()
    if is_command_line(report.command):
        move = f"cd {quoted(str(campaign.folder))} && " if is_elsewhere else ""
        return replace(report, command=move + report.command)
    if report.command and (campaign.plugins or is_elsewhere):
        needed = "plug-ins" if campaign.plugins else "folder"
        return Reproduction(obstacle=f"it needs the campaign's {needed}").added_to(report)
    return report


def _check_sharing(jobs: int | None, threads: int | None, scheduler: str | None) -> None:
    for name, count in (("jobs", jobs), ("threads", threads)):
        if count is not None:
            integer(name, count, least=1)
    if jobs is not None and scheduler is not None:
        raise HarnessError("give --jobs or --scheduler, not both: a cluster has its own workers")


def _work(
    status: JobStatus, context: WorkerContext, first: Worker, count: int, client: Any
) -> None:
    waiting: list[Job] = status.resume()
    if client is not None:
        # Data and programs are tested where they lie; only Python code travels.
        remote = [job for job in waiting if not (job.data or job.programs)]
        waiting = [job for job in waiting if job.data or job.programs]
        code = {file for job in remote for file in job.code or ()}
        cluster.run_on_cluster(remote, client, Parcel.of(context, code), status.collect)
    others = [Worker(context.enter) for _ in range(min(count, len(waiting)) - 1)]
    run_locally(waiting, [first, *others], status.collect)
