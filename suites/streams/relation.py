"""Nearly exact relations between neighbouring streams, which correlation cannot see."""

import math

import numpy as np

from rngharness.contracts.block import Block
from rngharness.contracts.parallel import Interleaved
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Ints
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import pvalues
from rngharness.suites.streams.base import StreamsTest, share_of
from rngharness.suites.streams.combinations import ALONE, COMBINATIONS, Combiner, repeats_p_value

_LEAST_TRIALS = 8
# A relation shows at once, so after this many values one in so many is enough.
_IN_FULL = 1 << 18
_ONE_IN = 64


@register_test
class Relation(StreamsTest):
    """Neighbouring streams whose difference, sum or xor is nearly constant.

    Our own design. Binomial tests look for the kind of dependence between nearby seeds that
    Matsumoto et al. describe.

    References
    ----------
    Matsumoto, M., Wada, I., Kuramoto, A. and Ashihara, H. (2007). Common defects in initialization
        of pseudorandom number generators. ACM Transactions on Modeling and Computer Simulation
        17(4), article 15.
    """

    name = "stream_relation"
    depth = 23

    def __init__(self, stream: Interleaved) -> None:
        super().__init__(stream)
        self._last = np.empty((0, self.count), stream.dtype)
        self._combinations = [item for item in COMBINATIONS if item.span <= self.count]
        # By combination and end of the word: for each run of neighbours, the repeated bytes.
        self._repeats: dict[tuple[Combiner, str], Ints] = {}
        self._trials = 0

    def update(self, block: Block) -> None:
        one_in = _ONE_IN if self._trials >= _LEAST_TRIALS else 1
        rows = share_of(self.rows.take(block.lanes), block.start, _IN_FULL, one_in)
        rows = np.concatenate([self._last, rows])
        self._last = rows[-1:].copy()
        self._trials += max(0, len(rows) - 1)
        for combination in self._combinations:
            for end, values in combination.bytes_of(rows, self.stream).items():
                repeats = np.count_nonzero(values[1:] == values[:-1], axis=0)
                self._repeats[combination, end] = self._repeats.get((combination, end), 0) + repeats

    def measure(self) -> Measurements:
        for combination, end in self._repeats:
            if combination is ALONE:
                continue
            label = f"{combination.name}, {end} byte"
            if self._trials < _LEAST_TRIALS:
                yield Skip(label, f"needs {_LEAST_TRIALS + 1} values from each stream")
                continue
            repeats = self._unexplained(combination, end)
            first = int(repeats.argmax())
            most = int(repeats[first])
            p_value = pvalues.least_of(repeats_p_value(most, self._trials), len(repeats))
            streams = list(range(first, first + combination.span))
            facts = {"streams": streams, "combination": combination.name, "byte": end}
            yield Measurement(label, most / self._trials, p_value, self._trials, facts)

    def _unexplained(self, combination: Combiner, end: str) -> Ints:
        """The repeats; none where the streams repeat about as often by themselves.

        A stuck bit, say, shows in every combination, but it is for the other suites to name.
        """
        repeats, alone = self._repeats[combination, end], self._repeats[ALONE, end]
        least = np.lib.stride_tricks.sliding_window_view(alone, combination.span).min(axis=1)
        by_chance = self._trials / 256
        explained = (least > by_chance + math.sqrt(by_chance)) & (repeats < 4 * least)
        return np.where(explained & (repeats < self._trials), 0, repeats)

    def explain(self, measurement: Measurement) -> Finding:
        facts = dict(measurement.parameters)
        predicate = (
            f"are locked together: the {facts['byte']} byte of their {facts['combination']} stays "
            f"the same in {measurement.statistic:.1%} of steps, where chance gives 0.4%"
        )
        return self.finding(facts.pop("streams"), predicate, **facts)
