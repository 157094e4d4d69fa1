"""The work of one run of `history`: what to measure, what to reuse and what to measure again."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from rngharness.core.errors import HarnessError
from rngharness.engine.plan import Progress
from rngharness.workflows.history.blame import Step, in_doubt
from rngharness.workflows.history.checkout import Project
from rngharness.workflows.history.measuring import measure
from rngharness.workflows.history.paired_timing import is_settled, replicate
from rngharness.workflows.history.records import Record, Records, Rounds
from rngharness.workflows.history.repository import Commit
from rngharness.workflows.history.slowdowns import slowdowns


class CommitScan:
    """After Ctrl-C it holds what was found until then."""

    def __init__(
        self,
        project: Project,
        commits: Sequence[Commit],
        store: Records,
        threshold: float,
        workers: int,
        progress: Progress | None,
    ) -> None:
        self._project, self._commits, self._store = project, commits, store
        self._threshold, self._workers, self._progress = threshold, workers, progress
        self.run = secrets.token_hex(8)
        # By the hash of a commit's files.
        self._known: dict[str, Record] = {}
        self.slower: list[Step] = []
        # The pairs of commits that were timed in turns, and why any could not be.
        self.paired_timings = 0
        self.unsettled: list[str] = []

    @property
    def records(self) -> list[Record]:
        """The records of the commits up to the first that is still to be done."""
        trees = takewhile(self._known.__contains__, (commit.tree for commit in self._commits))
        return [self._known[tree] for tree in trees]

    def carry_out(self) -> None:
        for place, commit in enumerate(self._commits):
            self._show(place, f"measuring {commit.short}")
            record = self._known.get(commit.tree) or self._store.recall(commit)
            self._known[commit.tree] = record or self._measure(commit)
        while doubted := in_doubt(self.records, self.run):
            commit = self._commits[max(doubted)]
            self._show(len(self._commits), f"checking {commit.short} again")
            self._known[commit.tree] = self._measure(commit)
        for step in slowdowns(self.records, self._threshold, self._time_in_turns):
            self.slower.append(step)

    def _measure(self, commit: Commit) -> Record:
        resume = self._store.jobs_folder(commit)
        record = measure(self._project, commit, self.run, resume, self._workers)
        earlier = self._known.get(commit.tree)
        if earlier and earlier.outcome == record.outcome:
            # Its times stay too, or suspicions that were settled would come and go.
            record = replace(earlier, runs=[*earlier.runs, self.run], problems=record.problems)
        self._store.keep(commit, record)
        return record

    def _time_in_turns(
        self, old: int, new: int, cases: Sequence[str]
    ) -> Mapping[str, Sequence[Rounds]]:
        """The replicates of each case: enough of them to settle whether `new` is slower."""
        before, after = self._commits[old], self._commits[new]
        if before.tree == after.tree:
            return {}
        self._show(len(self._commits), f"timing {before.short} and {after.short} in turns")
        self.paired_timings += 1
        known: dict[str, list[Rounds]] = {case: [] for case in cases}
        known |= self._store.recall_rounds(before, after)
        checked_out = self._project.checked_out
        try:
            while unsure := [c for c in cases if not is_settled(known[c], self._threshold)]:
                with checked_out(before) as older, checked_out(after) as newer:
                    for case, rounds in replicate([older, newer], unsure).items():
                        known[case].append(rounds)
                self._store.keep_rounds(before, after, known)
        except HarnessError as error:
            self.unsettled.append(f"{after.short} seems slower, but was not timed again: {error}.")
            return {}
        return {case: known[case] for case in cases}

    def _show(self, done: int, doing: str) -> None:
        if self._progress:
            self._progress(done, len(self._commits), f"of {len(self._commits):,} commits; {doing}")
