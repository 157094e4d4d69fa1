"""Which commit made what worse, by the rules of `diff`. Commits are known here by their places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rngharness.workflows.history.records import Record
from rngharness.workflows.regression.changes import Change, changes


@dataclass(frozen=True)
class Step:
    """A change between two commits, which are neighbours unless those between could not run."""

    old: int
    new: int
    change: Change
    # Whether it built up over the commits between, none of which is to blame alone.
    gradual: bool = False


def cases_of(records: Sequence[Record]) -> list[str]:
    """Every case that ran at some commit, in the order of the campaign."""
    return list(dict.fromkeys(case for record in reversed(records) for case in record.cases))


def places_of(case: str, records: Sequence[Record]) -> list[int]:
    return [place for place, record in enumerate(records) if case in record.cases]


def steps(records: Sequence[Record]) -> Iterator[Step]:
    """Every change but those of time."""
    for case in cases_of(records):
        places = places_of(case, records)
        for old, new in pairwise(places):
            yield from (Step(old, new, one) for one in _changes(case, records[old], records[new]))
        # A commit that cannot run counts against the range only if no later one mends it.
        if (last := places[-1]) + 1 < len(records):
            broken = records[last + 1]
            text = f"{case} can no longer be run: {broken.problem(case).rstrip('.')}."
            if broken.unbuilt:
                text = f"It cannot be built: {broken.unbuilt.rstrip('.')}."
            yield Step(last, last + 1, Change(case, "error", "ran", "error", True, text))


def _changes(case: str, old: Record, new: Record) -> list[Change]:
    if (case, old) not in new.compared:
        before, after = old.cases[case], new.cases[case]
        # Other numbers go without saying beside a worse verdict, and are the price of a better.
        moved = before.verdict != after.verdict
        found = changes(case, replace(before, samples={}) if moved else before, after, None)
        new.compared[case, old] = [one for one in found if not (moved and one.kind == "stream")]
    return new.compared[case, old]


def in_doubt(records: Sequence[Record], run: str) -> set[int]:
    """The commits whose stored results are not to be relied on until they are seen again.

    A compiler or a library may have changed between two runs. So a regression counts only between
    results of the same run, and a failure only if the same run got the subject to work elsewhere.
    """
    doubted: set[int] = set()
    for step in steps(records):
        involved = range(step.old, step.new + 1)
        together = set.intersection(*(set(records[place].runs) for place in involved))
        if step.change.regression and not together:
            doubted.update(involved)
    for case in cases_of(records):
        worked = {one for place in places_of(case, records) for one in records[place].runs}
        doubted.update(p for p, record in enumerate(records) if worked.isdisjoint(record.runs))
    # What fails at the newest commit decides the verdict, and may have been an accident.
    for place in reversed(range(len(records))):
        if not (records[place].unbuilt or records[place].problems):
            break
        doubted.add(place)
    return {place for place in doubted if run not in records[place].runs}
