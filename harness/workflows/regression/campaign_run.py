"""A campaign file as one side of a diff: it is run, and its samplers can be asked for more draws.

Only a file that the user names is run. Each side has its own worker, in its own folder, so that two
versions of one module never meet.
"""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from rngharness.core.checks import require
from rngharness.core.parameters import Setting, parse_sweeps
from rngharness.core.results.report import Report
from rngharness.core.results.sample import Sample
from rngharness.tasks.request import Request
from rngharness.workflows.campaign.campaign_file import read_campaign
from rngharness.workflows.campaign.context import WorkerContext
from rngharness.workflows.campaign.job import Job
from rngharness.workflows.campaign.planning import Overrides, plan_jobs
from rngharness.workflows.campaign.worker import Worker
from rngharness.workflows.regression.baseline import Baseline, baselines, streams_with_rows
from rngharness.workflows.run import run

# For one comparison, and for one of a sweep's settings.
_DRAWS, _SWEPT_DRAWS = 10**6, 10**5
_MOST_NUMBERS = 10**7


class CampaignRun:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._campaign = read_campaign(path)
        try:
            self.report = run(path)
        except KeyboardInterrupt:
            # It carries one side's campaign, which is no result of a diff.
            raise KeyboardInterrupt from None
        self._context = WorkerContext.here(self._campaign.folder, self._campaign.plugins)
        self._worker = Worker(self._context.enter)

    def baselines(self) -> dict[str, Baseline]:
        """The baselines of its report, with samples that are drawn when they are wanted."""
        found = baselines(self.report)
        for job in self.report.reports:
            if job.kind == "validate":
                samples = {
                    stream: partial(self._sample, job, row)
                    for stream, row in streams_with_rows(job).items()
                }
                before = found[job.case]
                found[job.case] = replace(before, samples={**before.samples, **samples})
        return found

    def close(self) -> None:
        self._worker.close()

    @cached_property
    def _jobs(self) -> dict[str, Job]:
        jobs = self._worker.call(partial(plan_jobs, self._campaign, Overrides(), self._context))
        return {job.label: job for job in jobs}

    def _sample(self, report: Report, row: Mapping[str, Any]) -> Sample:
        require(report.job in self._jobs, "the campaign was edited while it ran")
        job = self._jobs[report.job]
        sweeps = parse_sweeps(job.options["sweep"]) if "sweep" in job.options else []
        names = [sweep.parameter for sweep in sweeps]
        setting = {name: row.get(f"{name} (swept)", row.get(name)) for name in names}
        return self._worker.call(partial(_draw, job, setting, row["fingerprint"]), job.timeout)


def _draw(job: Job, setting: Setting, fingerprint: str) -> Sample:
    # Imported late, and in the worker: it brings scipy.stats.
    from rngharness.tasks.sampling import draw_sample

    request = Request.of(job.command, job.subject, **job.options).at(setting)
    return draw_sample(request, fingerprint, _SWEPT_DRAWS if setting else _DRAWS, _MOST_NUMBERS)
