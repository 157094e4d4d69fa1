"""A verdict for every subject, and a harder look at whichever would win."""

from collections.abc import Sequence
from dataclasses import dataclass

from rngharness.core.units import power_of_two_at_most
from rngharness.engine.plan import Progress
from rngharness.workflows.comparison.ranking import rank
from rngharness.workflows.comparison.rows import Entry

# By default a slow subject is judged on less, so that its draws take about this many seconds.
# In a sweep, the seconds are for all of its values together.
_SECONDS = {"quick": 1.0, "standard": 5.0}
_LEAST_VARIATES = 1 << 14


@dataclass(frozen=True)
class Verifier:
    alpha: float
    # What the user asked for. With neither: quick for all, then standard for the leaders.
    level: str | None
    draws: int | None
    progress: Progress | None

    def decide(self, groups: Sequence[Sequence[Entry]]) -> list[list[Entry]]:
        """Each group of candidates, judged and in the order of rank."""
        entries = [entry for group in groups for entry in group if entry.running]
        # Each may be judged twice.
        alpha = self.alpha / (2 * max(len(entries), 1))
        for done, entry in enumerate(entries):
            self._tell(done, len(entries), "subjects judged")
            self._judge(entry, self._amount(entry, "quick", len(groups)), alpha)
        ordered = []
        for done, group in enumerate(groups):
            self._tell(done, len(groups), "leaders confirmed")
            ordered.append(self._confirm(group, alpha, len(groups)))
        return ordered

    def _confirm(self, group: Sequence[Entry], alpha: float, shares: int) -> list[Entry]:
        confirmed: set[str] = set()
        while True:
            ordered = rank(group)
            due = [e for e in ordered if e.row.rank == 1 and e.row.name not in confirmed]
            if not due:
                return ordered
            for entry in due:
                self._judge(entry, self._amount(entry, "standard", shares), alpha)
                confirmed.add(entry.row.name)

    def _judge(self, entry: Entry, amount: int, alpha: float) -> None:
        row = entry.row
        if amount <= (row.tested or 0):
            return
        with entry.guard():
            report = entry.candidate.judge(amount, alpha)
            if report is None:
                row.verdict = "inconclusive"
                row.reason = "It states no distribution; name one with dist."
            else:
                row.verdict, row.reason, row.tested = report.verdict, report.reason, amount

    def _amount(self, entry: Entry, usual_level: str, shares: int) -> int:
        candidate = entry.candidate
        if self.draws or self.level:
            return self.draws or candidate.amount_at(self.level or usual_level)
        affordable = int(_SECONDS[usual_level] * 1e9 / shares / (entry.row.ns_per_variate or 1))
        variates = max(power_of_two_at_most(affordable), _LEAST_VARIATES)
        return min(candidate.amount_at(usual_level), variates * candidate.amount_per_variate)

    def _tell(self, done: int, total: int, unit: str) -> None:
        if self.progress:
            self.progress(done, total, unit)
