"""Which commits are slower. Their own times only raise a suspicion, which paired timing settles."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from rngharness.workflows.history.blame import Step, cases_of
from rngharness.workflows.history.paired_timing import is_slower, ratio_of
from rngharness.workflows.history.records import Record, Rounds
from rngharness.workflows.regression.changes import Change

# Times the commits at two places against each other, for some cases. It leaves out any that fail.
PairedTiming = Callable[[int, int, Sequence[str]], Mapping[str, Sequence[Rounds]]]


def seconds_of(turns: Sequence[float]) -> float:
    """The lower quartile, as noise only ever adds time."""
    return sorted(turns)[len(turns) // 4]


def slowdowns(
    records: Sequence[Record], threshold: float, time_in_turns: PairedTiming
) -> Iterator[Step]:
    timed = {
        case: [p for p, one in enumerate(records) if case in one.times and case in one.cases]
        for case in cases_of(records)
    }
    # What paired timing showed a commit's relative time to be, where its own was too long.
    corrected: dict[tuple[str, int], float] = {}

    def is_suspect(case: str, old: int, new: int, least: float) -> bool:
        before, after = records[old], records[new]
        raw = seconds_of(after.times[case]) / seconds_of(before.times[case])
        level = corrected.get((case, old)) or _relative(before, case)
        return raw > threshold or _relative(after, case) / level > least

    def settle(suspects: Mapping[tuple[int, int], list[str]], gradual: bool) -> Iterator[Step]:
        for (old, new), cases in suspects.items():
            for case, replicates in time_in_turns(old, new, cases).items():
                expected = _relative(records[old], case) * ratio_of(replicates)
                corrected[case, new] = min(expected, _relative(records[new], case))
                if is_slower(replicates, threshold):
                    yield Step(old, new, _change(case, replicates), gradual)

    blamed = set()
    for new in range(len(records)):
        suspects = defaultdict(list)
        for case, places in timed.items():
            if new in places[1:]:
                old = places[places.index(new) - 1]
                if is_suspect(case, old, new, math.sqrt(threshold)):
                    suspects[old, new].append(case)
        for step in settle(suspects, gradual=False):
            blamed.add(step.change.name)
            yield step
    # Many small steps add up, so the ends of the range are compared too.
    suspects = defaultdict(list)
    for case, places in timed.items():
        if len(places) > 2 and case not in blamed:
            ends = places[0], places[-1]
            if is_suspect(case, *ends, threshold):
                suspects[ends].append(case)
    yield from settle(suspects, gradual=True)


def _relative(record: Record, case: str) -> float:
    """The time over the control's, which a busy machine changes less."""
    return seconds_of(record.times[case]) / seconds_of(record.control)


def _change(case: str, replicates: Sequence[Rounds]) -> Change:
    ratio = ratio_of(replicates)
    old = statistics.median(old for rounds in replicates for old, _ in rounds) * 1e9
    before, after = (f"{float(f'{ns:.3g}'):,g} ns" for ns in (old, old * ratio))
    text = f"{case} takes {ratio:,.1f} times the time: {after}, where it took {before}."
    return Change(case, "time", before, after, True, text)
