"""The course that every structure test takes: a fixed schedule of searches on short windows."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test
from rngharness.core.arrays import Integers
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import pvalues

# Once a round has given a p-value this small, further rounds could only repeat it.
_CONCLUSIVE = 1e-60
# The share of held-out trials that a rule must get right before it is named as the cause.
_CONVINCING_SHARE = 0.75
# By how much a rule may beat chance on trials whose parts were mixed up.
_CONTROL_MARGIN = 0.25
# A tolerated find gets a statistic of its own once its p-value is this small.
_WORTH_TELLING = 1e-3
_P_VALUE = attrgetter("p_value")


@dataclass(frozen=True)
class SearchResult:
    """What one round found. Its p-value allows for everything that the round tried."""

    p_value: float = 1.0
    statistic: float = 0.0
    finding: Finding | None = None
    # How far the search went, in the test's own terms; 0 if it covered only a special case.
    reach: int = 0
    # Other finds of the round, with no smaller p-values. They count if this one is tolerated.
    others: Sequence["SearchResult"] = ()


@dataclass
class Round:
    """One search on `length` consecutive values, which end no earlier than position `after`."""

    # Takes a stretch of a block, in the form that `search` wants.
    cut: Callable[[Block, slice], Integers]
    search: Callable[[Integers], SearchResult]
    length: int
    # At the end of a file the window can be short; with fewer values than this it is no use.
    least: int
    after: int = 0
    held: int = 0
    _pieces: list[Integers] = field(default_factory=list)

    def collect(self, block: Block) -> None:
        """Keep this round's part of the block."""
        end = max(self.after, self.length) - block.start
        part = slice(max(end - self.length, 0), min(end, len(block)))
        if part.start < part.stop:
            self._pieces.append(self.cut(block, part))
            self.held += part.stop - part.start

    def run(self) -> SearchResult:
        return self.search(np.concatenate(self._pieces))


class SearchTest(Test[Stream, Block]):
    """Reports the least p-value so far, with a Bonferroni correction for the number of rounds."""

    suite = "structure"
    label: ClassVar[str]

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._waiting = list(self.schedule())
        opening = (round_ for round_ in self._waiting if round_.after <= round_.length)
        self._least = min((round_.least for round_ in opening), default=None)
        self._best = SearchResult()
        self._is_tolerated: Callable[[Finding], bool] = lambda finding: False
        self._best_tolerated = SearchResult()
        self._rounds = 0
        self._seen = 0
        self.reach = 0

    @abstractmethod
    def schedule(self) -> Iterable[Round]:
        """The rounds for this stream, the plainest explanation first; none if none could work."""

    def tolerate(self, is_tolerated: Callable[[Finding], bool]) -> None:
        """Report such findings apart, so that they neither end the search nor hide the others."""
        self._is_tolerated = is_tolerated

    def update(self, block: Block) -> None:
        self._seen += len(block)
        waiting = []
        for round_ in self._waiting:
            round_.collect(block)
            if round_.held == round_.length:
                self._run(round_)
            else:
                waiting.append(round_)
        self._waiting = waiting if self._best.p_value > _CONCLUSIVE else []

    def finish(self) -> None:
        for round_ in self._waiting:
            self._run(round_)
        self._waiting = []

    def measure(self) -> Measurements:
        if self._least is None:
            return [Skip(self.label, f"does not apply to a range of {self.stream.size:,} values")]
        if not self._rounds:
            return [Skip(self.label, f"needs {self._least:,} values")]
        measurements = [self._measurement(self.label, self._best)]
        # Neither p-value is below the least of all the rounds, so the second costs no alpha.
        if self._best_tolerated.p_value < _WORTH_TELLING:
            label = f"{self.label}, predictable only"
            measurements.append(self._measurement(label, self._best_tolerated))
        return measurements

    def _measurement(self, label: str, best: SearchResult) -> Measurement:
        p_value = pvalues.least_of(best.p_value, self._rounds)
        parameters = {"searches": self._rounds, **(best.finding.facts if best.finding else {})}
        return Measurement(label, best.statistic, p_value, self._seen, parameters)

    def explain(self, measurement: Measurement) -> Finding:
        best = self._best if measurement.label == self.label else self._best_tolerated
        return best.finding or super().explain(measurement)

    def reaches(self, threshold: float, p_value: float) -> bool:
        """Whether a search went some way, and a find with that p-value would have failed."""
        return self.reach > 0 and pvalues.least_of(p_value, self._rounds) <= threshold

    def mebibytes(self, amount: int) -> int:
        """How many values fill that much memory."""
        return (amount << 20) // self.stream.dtype().itemsize

    def _run(self, round_: Round) -> None:
        if round_.held >= round_.least and self._best.p_value > _CONCLUSIVE:
            result = round_.run()
            self._rounds += 1
            self.reach = max(self.reach, result.reach)
            for find in (result, *result.others):
                if not (find.finding and self._is_tolerated(find.finding)):
                    self._best = min(self._best, find, key=_P_VALUE)
                else:
                    self._best_tolerated = min(self._best_tolerated, find, key=_P_VALUE)


def confirmation(
    hits: NDArray[np.bool_], chance: float, control: NDArray[np.bool_] | None = None
) -> float:
    """A binomial test of a rule on held-out trials, in each of which a hit has that `chance`.

    A rule that mostly fails gets 1: beating chance now and then is a symptom of some other fault.
    So does one that also fits the `control`, since it says only that the values hardly vary.
    """
    right = int(hits.sum())
    is_trivial = control is not None and control.mean() > chance + _CONTROL_MARGIN
    if is_trivial or right < _CONVINCING_SHARE * len(hits):
        return 1.0
    return float(pvalues.binomial_tails(right, len(hits), min(chance, 1.0))[1])
