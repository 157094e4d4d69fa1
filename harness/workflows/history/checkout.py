"""One commit's files in a scratch folder, built, with a worker process that runs their code."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.waiting import wait_for_all
from rngharness.workflows.campaign.build import build
from rngharness.workflows.campaign.campaign_file import Campaign
from rngharness.workflows.campaign.context import WorkerContext
from rngharness.workflows.campaign.job import Job
from rngharness.workflows.campaign.planning import Overrides, plan_jobs
from rngharness.workflows.campaign.worker import Worker
from rngharness.workflows.git import GitError, without_repository
from rngharness.workflows.history.imports import Imports
from rngharness.workflows.history.repository import Commit, Repository

T = TypeVar("T")


class UnbuiltError(HarnessError):
    """A commit could not be checked out or built."""


@dataclass(frozen=True)
class Project:
    """The campaign as it is in the work tree, which is the one used at every commit."""

    repository: Repository
    campaign: Campaign
    overrides: Overrides

    @property
    def subfolder(self) -> Path:
        return self.campaign.folder.relative_to(self.repository.work_tree)

    def check_paths(self) -> None:
        """Refuse a subject that would be the work tree's at every commit."""
        inside = f"{self.repository.work_tree}{os.sep}"
        for entry in self.campaign.entries:
            for key in ("subject", "generator"):
                for text in entry.values.get(key, ()):
                    if inside in text.replace(f"{sys.prefix}{os.sep}", ""):
                        reason = "give a relative path, so that it leads to each commit's own file"
                        raise (entry.place / key).error(reason, text)

    @contextmanager
    def checked_out(self, commit: Commit) -> Iterator["CommitCopy"]:
        with tempfile.TemporaryDirectory(prefix="rngharness-", ignore_cleanup_errors=True) as top:
            copy, work_tree = Path(top).resolve(), self.repository.work_tree
            plugins = tuple(
                copy / file.relative_to(work_tree) if file.is_relative_to(work_tree) else file
                for file in self.campaign.plugins
            )
            campaign = replace(self.campaign, folder=copy / self.subfolder, plugins=plugins)
            try:
                self.repository.copy(commit, copy)
                campaign.folder.mkdir(parents=True, exist_ok=True)
                build(campaign, self.overrides.timeout, without_repository())
                # Git takes no notice of an empty one, but imports start from the top that it marks.
                (copy / ".git").mkdir(exist_ok=True)
            except (GitError, OSError) as error:
                raise UnbuiltError(f"it cannot be checked out: {error}") from None
            except HarnessError as error:
                raise UnbuiltError(_relative(str(error), copy)) from None
            imports = Imports(WorkerContext.here(campaign.folder, plugins), work_tree, copy)
            # The calls are made from a thread for the reasons that `first_call` gives.
            with ThreadPoolExecutor(1) as thread, closing(Worker(imports.enter)) as worker:
                yield CommitCopy(campaign, self.overrides, imports, worker, thread)


@dataclass(frozen=True)
class CommitCopy:
    campaign: Campaign
    overrides: Overrides
    imports: Imports
    worker: Worker
    thread: ThreadPoolExecutor

    def call(self, function: Callable[[], T], timeout: float | None = None) -> T:
        answer = self.thread.submit(self.worker.call, function, timeout)
        try:
            wait_for_all([answer])
        except HarnessError as error:
            raise HarnessError(self.relative(str(error))) from None
        return answer.result()

    def relative(self, message: str) -> str:
        return _relative(message, self.imports.copy)

    def plan(self) -> tuple[list[Job], dict[str, str]]:
        """The jobs; and why not, for each subject that this commit lacks or cannot import."""
        try:
            return self._plan(self.campaign), {}
        except HarnessError as error:
            refusal = error
        subjects = [text for entry in self.campaign.entries for text in entry.values["subject"]]
        if len(subjects) == 1:
            return [], {subjects[0]: str(refusal)}
        entries, problems = [], {}
        for entry in self.campaign.entries:
            for subject in entry.values["subject"]:
                alone = replace(entry, values={**entry.values, "subject": [subject]})
                try:
                    self._plan(replace(self.campaign, entries=(alone,)))
                    entries.append(alone)
                except HarnessError as error:
                    problems[subject] = str(error)
        require(problems, str(refusal))
        rest = replace(self.campaign, entries=tuple(entries))
        return self._plan(rest) if entries else [], problems

    def _plan(self, campaign: Campaign) -> list[Job]:
        timeout = self.overrides.timeout or campaign.defaults.get("timeout")
        return self.call(partial(_plan, campaign, self.overrides, self.imports), timeout)


def _plan(campaign: Campaign, overrides: Overrides, imports: Imports) -> list[Job]:
    jobs = plan_jobs(campaign, overrides, imports.context)
    imports.check()
    return jobs


def _relative(message: str, copy: Path) -> str:
    """Without the name of the scratch folder, which is gone by the time that anyone reads it."""
    return message.replace(f"{copy}{os.sep}", "").replace(str(copy), "this commit")
