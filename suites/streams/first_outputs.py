"""The first outputs of many seeds, which are all that a program with a seed for each task sees."""

import math

import numpy as np

from rngharness.contracts.block import Block
from rngharness.contracts.fill_in import key_of
from rngharness.contracts.parallel import Interleaved
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import pvalues
from rngharness.suites.streams.base import StreamsTest, unique_length
from rngharness.suites.streams.combinations import COMBINATIONS, repeats_p_value

_SPREAD, _STEPS, _DUPLICATES = "spread", "steps between seeds", "equal openings"
# The first values whose spread and steps are judged.
_PLACES = 4
_CELLS = 16
# Seeding is slow beside drawing: one seed for so many values read, within these limits.
_VALUES_PER_SEED = 1 << 13
_LEAST_SEEDS, _MOST_SEEDS = 256, 1 << 14
_IMPACT = "A program that seeds each task in turn and draws a few numbers gets a biased sample."


@register_test
class FirstOutputs(StreamsTest):
    """Seeds whose first outputs are bunched, follow a pattern, or coincide.

    Our own design. It looks for the patterns across nearby seeds that Matsumoto et al. describe.

    References
    ----------
    Matsumoto, M., Wada, I., Kuramoto, A. and Ashihara, H. (2007). Common defects in initialization
        of pseudorandom number generators. ACM Transactions on Modeling and Computer Simulation
        17(4), article 15.
    """

    name = "first_outputs"
    depth = 21

    def __init__(self, stream: Interleaved) -> None:
        super().__init__(stream)
        self._length = max(_PLACES, unique_length(stream))
        self._openings = np.empty((0, self._length), stream.dtype)
        self._indices: list[int] = []
        self._seen = 0
        self.streams.prepare_openings()

    def update(self, block: Block) -> None:
        self._seen += len(block)

    def measure(self) -> Measurements:
        if not self.streams.seeded:
            yield Skip(_SPREAD, "streams made by jumping have no seeds of their own")
            return
        wanted = min(max(_LEAST_SEEDS, self._seen // _VALUES_PER_SEED), _MOST_SEEDS)
        indices, rows = self.streams.openings(wanted - len(self._indices), self._length)
        self._indices += indices
        self._openings = np.concatenate([self._openings, rows])
        if len(self._indices) < _LEAST_SEEDS:
            yield Skip(_SPREAD, f"needs {_LEAST_SEEDS} seeds")
            return
        by_place = self._openings[:, :_PLACES].T
        block = Block(self.stream, 0, by_place.ravel(), key=key_of(by_place))
        yield self._spread(block)
        yield self._steps(block)
        yield self._duplicates()

    def _spread(self, block: Block) -> Measurement:
        cells = block.fractions().reshape(_PLACES, -1) // (2**32 // _CELLS)
        fits = [pvalues.fit(np.bincount(row, minlength=_CELLS)) for row in cells]
        place = min(range(_PLACES), key=lambda place: fits[place].p_far)
        worst = fits[place]
        p_value = pvalues.least_of(worst.p_far, _PLACES)
        # Doubled to allow for discreteness, which can make Pearson's tail too thin.
        evidence = min(1.0, 2 * p_value)
        facts = {"output": place + 1}
        return Measurement(_SPREAD, worst.statistic, p_value, worst.n, facts, evidence)

    def _steps(self, block: Block) -> Measurement:
        lanes = block.lanes.reshape(_PLACES, -1)
        outcomes = []
        for combination in COMBINATIONS:
            for end, values in combination.bytes_of(lanes, self.stream).items():
                repeats = np.count_nonzero(values[:, 1:] == values[:, :-1], axis=1)
                most, trials = int(repeats.max()), values.shape[1] - 1
                facts = {"output": int(repeats.argmax()) + 1, "combination": combination.name}
                p_value = repeats_p_value(most, trials)
                outcomes.append((p_value, most / trials, facts | {"byte": end}))
        least, share, facts = min(outcomes, key=lambda outcome: outcome[0])
        p_value = pvalues.least_of(least, _PLACES * len(outcomes))
        return Measurement(_STEPS, share, p_value, len(self._indices), facts)

    def _duplicates(self) -> Measurement:
        n = len(self._indices)
        first_with: dict[bytes, int] = {}
        pairs = [
            [earlier, index]
            for index, opening in zip(self._indices, self._openings, strict=True)
            if (earlier := first_with.setdefault(opening.tobytes(), index)) != index
        ]
        if not pairs:
            return Measurement(_DUPLICATES, 0, 1.0, n)
        p_value = math.comb(n, 2) / self.stream.size**self._length
        return Measurement(_DUPLICATES, len(pairs), p_value, n, {"streams": pairs[0]})

    def explain(self, measurement: Measurement) -> Finding:
        facts = dict(measurement.parameters)
        if measurement.label == _DUPLICATES:
            predicate = (
                f"open with the same values; of {measurement.n:,} streams, "
                f"{measurement.statistic:,.0f} repeat an earlier one"
            )
            return self.finding(facts["streams"], predicate)
        first, last = self._indices[0], self._indices[-1]
        subject = f"Output {facts['output']} of streams {first} to {last}"
        if measurement.label == _SPREAD:
            text = f"{subject} is not spread evenly over the range."
        else:
            text = (
                f"{subject} follows the seed: the {facts['byte']} byte of its "
                f"{facts['combination']} stays the same in {measurement.statistic:.1%} of steps "
                "from seed to seed, where chance gives 0.4%."
            )
        return Finding("streams", text, facts | {"streams": [first, last]}, _IMPACT)
