"""What is known of a commit, and the folder in which that is kept between runs."""

import platform
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from rngharness.core.errors import HarnessError
from rngharness.core.results import checksummed
from rngharness.core.results.checksummed import digest
from rngharness.core.results.environment import describe_environment
from rngharness.core.results.report import Report
from rngharness.core.results.schema import decode
from rngharness.workflows.campaign.store import software
from rngharness.workflows.history.checkout import Project
from rngharness.workflows.history.repository import Commit
from rngharness.workflows.regression.baseline import Baseline, baselines
from rngharness.workflows.regression.changes import Change

# The seconds for an item at the older and at the newer commit, in each round.
Rounds = Sequence[Sequence[float]]


@dataclass(frozen=True, eq=False)
class Record:
    # The runs of `history` in which the commit gave these verdicts and streams.
    runs: Sequence[str]
    # The campaign's report, without the statistics; None if no job could start.
    judged: Report | None = None
    # Why the commit could not be built; and why not, for each subject that could not be run.
    unbuilt: str | None = None
    problems: Mapping[str, str] = field(default_factory=dict)
    # By case: the seconds for an item in each turn, and the counts of `compare`.
    times: Mapping[str, Sequence[float]] = field(default_factory=dict)
    counts: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # The same for the control, and why a case that is not data could not be timed.
    control: Sequence[float] = ()
    untimed: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def cases(self) -> dict[str, Baseline]:
        """The cases that ran to a verdict."""
        if self.judged is None:
            return {}
        rows = [{"name": case, **counts} for case, counts in self.counts.items()]
        counted = baselines(replace(self.judged, kind="compare", details={"rows": rows}))
        return {
            case: replace(found, uniforms=counted.get(case, found).uniforms)
            for case, found in baselines(self.judged).items()
            if case not in self.problems
        }

    @cached_property
    def compared(self) -> dict[tuple[str, "Record"], list[Change]]:
        """The changes in a case since an older record, kept since they may take a test to find."""
        return {}

    @property
    def outcome(self) -> object:
        """All that should come out the same when the commit is measured again."""
        cases = {
            case: (found.verdict, found.suites, found.streams, found.settings, found.uniforms)
            for case, found in self.cases.items()
        }
        return cases, self.unbuilt, set(self.problems), set(self.times)

    def job(self, case: str) -> Report:
        assert self.judged is not None
        return next(job for job in self.judged.reports if job.case == case)

    def problem(self, case: str) -> str:
        """Why a case that ran at another commit did not at this one."""
        named = (text for name, text in self.problems.items() if case.startswith(name))
        fallback = next(iter(self.problems.values()), "it is not among the campaign's jobs")
        return self.unbuilt or self.problems.get(case) or next(named, fallback)


class Records:
    """Files that are named by all that decides them, so that none is ever out of date."""

    def __init__(self, folder: Path, project: Project) -> None:
        self._folder = folder
        campaign = project.campaign
        entries = [[entry.command, entry.values] for entry in campaign.entries]
        plugins = [file.name for file in campaign.plugins]
        settings = [campaign.defaults, campaign.alpha, campaign.build, vars(project.overrides)]
        machine = [describe_environment(), platform.python_implementation(), software()]
        self._key = [entries, plugins, settings, project.subfolder, machine]
        checksummed.make_folder(folder, "; --results names another")

    def recall(self, commit: Commit) -> Record | None:
        return read_record(self._path(commit))

    def keep(self, commit: Commit, record: Record) -> None:
        data = {name: getattr(record, name) for name in Record.__dataclass_fields__}
        data["judged"] = record.judged and record.judged.to_dict()
        checksummed.write(self._path(commit), data, wrapped=True)
        shutil.rmtree(self.jobs_folder(commit), ignore_errors=True)

    def jobs_folder(self, commit: Commit) -> Path:
        """Where finished jobs wait until their commit is done, in case of Ctrl-C."""
        return self._path(commit).with_suffix("")

    def recall_rounds(self, old: Commit, new: Commit) -> dict[str, list[Rounds]]:
        return _read(self._path(old, new)) or {}

    def keep_rounds(self, old: Commit, new: Commit, rounds: dict[str, list[Rounds]]) -> None:
        checksummed.write(self._path(old, new), rounds, wrapped=True)

    def _path(self, *commits: Commit) -> Path:
        # By their files, so that a commit that was only reworded or moved is not measured again.
        trees = [commit.tree for commit in commits]
        return self._folder / f"{digest([trees, self._key])[:32]}.json"


def read_record(path: Path) -> Record | None:
    if (data := _read(path)) is None:
        return None
    judged = data.pop("judged")
    return Record(judged=judged and decode(judged, path), **data)


def _read(path: Path) -> dict[str, Any] | None:
    """None for a file that is missing or damaged, whose work is then done again."""
    try:
        return checksummed.read(path, wrapped=True)
    except HarnessError:
        return None
