"""Two commits timed again in turns, which alone can show that one is slower.

Each round times both within a few hundredths of a second, so that whatever else the machine is
doing slows both alike.
"""

import math
import statistics
from collections.abc import Sequence
from functools import partial

from rngharness.core.checks import require
from rngharness.workflows.history import timers
from rngharness.workflows.history.checkout import CommitCopy
from rngharness.workflows.history.records import Rounds

ROUNDS = 20
# A process can be slow all its life, by where its memory happens to lie. So a slowdown has to
# show in this many replicates, each in new processes.
REPLICATES = 2


def ratio_of(replicates: Sequence[Rounds]) -> float:
    return statistics.median(new / old for rounds in replicates for old, new in rounds)


def is_slower(replicates: Sequence[Rounds], threshold: float) -> bool:
    shown = sum(_shows_slowdown(rounds, threshold) for rounds in replicates)
    return shown >= REPLICATES and ratio_of(replicates) > threshold


def _shows_slowdown(rounds: Rounds, threshold: float) -> bool:
    """Past the threshold in the median round, and half way there in three rounds of four."""
    lower, median, _ = statistics.quantiles([new / old for old, new in rounds], n=4)
    return median > threshold and lower > math.sqrt(threshold)


def is_settled(replicates: Sequence[Rounds], threshold: float) -> bool:
    """A replicate that is too close or too noisy to tell earns one more."""
    if not replicates:
        return False
    cleared = ratio_of(replicates) <= math.sqrt(threshold)
    return cleared or is_slower(replicates, threshold) or len(replicates) > REPLICATES


def replicate(copies: Sequence[CommitCopy], cases: Sequence[str]) -> dict[str, Rounds]:
    """Time each case in the older and in the newer copy, round after round."""
    plans = [{job.case: job for job in reversed(copy.plan()[0])} for copy in copies]
    found: dict[str, Rounds] = {}
    for case in cases:
        require(all(case in plan for plan in plans), f"{case} could not be run again")
        pairs = [(copy, plan[case]) for copy, plan in zip(copies, plans, strict=True)]
        first, second = (c.call(partial(timers.calibrate, job), job.timeout) for c, job in pairs)
        calibration = first.shared_with(second)
        rounds = []
        for index in range(ROUNDS):
            # Each goes first in half of the rounds.
            step = -1 if index % 2 else 1
            turns = [
                copy.call(partial(timers.take_turn, job, calibration), job.timeout)
                for copy, job in pairs[::step]
            ]
            rounds.append(turns[::step])
        found[case] = rounds
    return found
