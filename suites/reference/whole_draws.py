"""Whole draws that one side has given more often than the other."""

import numpy as np

from rngharness.contracts.reference import CodedDraws, ReferenceHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.reference.fisher import Difference, excess_p
from rngharness.suites.reference.base import NO_STAGE, ReferenceTest, told

# At most this many draws of each side are remembered, and as many then tested.
_MOST_DRAWS = 1 << 19
_LABELS = ("the sampler's favourites", "the reference's favourites")


@register_test
class ReferenceWholeDraws(ReferenceTest):
    """Outcomes that one side favours or never reaches, and draws that repeat.

    The draws so far pick the outcomes that each side has given more often than the other. Fisher's
    exact test, one-sided, then asks whether later draws of that side favour them still.

    References
    ----------
    Fisher, R. A. (1935). The logic of inductive inference. Journal of the Royal Statistical
        Society 98(1), 39-82.
    """

    name = "reference_whole_draws"

    def __init__(self, stream: ReferenceHypothesis) -> None:
        super().__init__(stream)
        self._seen: list[list[Array]] = [[], []]
        self._favourites: list[Array] = []
        # For each side's favourites, how many fresh draws of each side were among them.
        self._hits, self._fresh = np.zeros((2, 2), np.int64), [0, 0]

    def choose(self) -> None:
        if self.sizes[0] > _MOST_DRAWS:
            return
        both = np.concatenate([*self._seen[0], *self._seen[1]])
        outcomes, places = np.unique(both, return_inverse=True)
        signs = np.repeat([self.sizes[1], -self.sizes[0]], self.sizes)
        lead = np.bincount(places, signs)
        self._favourites = [outcomes[lead > 0], outcomes[lead < 0]]
        self._hits[:], self._fresh = 0, [0, 0]

    def take(self, side: int, draws: CodedDraws) -> None:
        if self.sizes[side] <= _MOST_DRAWS:
            self._seen[side].append(draws.hashes)
        if self._favourites and self._fresh[side] < _MOST_DRAWS:
            ordered = np.sort(draws.hashes)
            for whose, favourites in enumerate(self._favourites):
                if len(favourites):
                    nearest = favourites.take(np.searchsorted(favourites, ordered), mode="clip")
                    self._hits[whose, side] += np.count_nonzero(nearest == ordered)
            self._fresh[side] += len(draws)

    def measure(self) -> Measurements:
        sizes = self._fresh[0], self._fresh[1]
        for whose, label in enumerate(_LABELS):
            if not all(sizes):
                yield Skip(label, NO_STAGE)
                continue
            hits = self._hits[whose].tolist()
            own = self.tally(hits[whose], 0, sizes[whose])
            p_value = excess_p(int(own.sure), own.n, hits[1 - whose], sizes[1 - whose])
            found = self.found[label] = Difference(whose, (hits[0], hits[1]), sizes, p_value)
            yield Measurement(label, found.shares[0] - found.shares[1], p_value, sizes[0])

    def finding(self, label: str, found: Difference) -> Finding:
        whose = ("its own", "the reference's")[found.index]
        event = f"the sampler gives an outcome that {whose} earlier draws favoured"
        more = ("; it may repeat itself, or reach too few outcomes", "")[found.index]
        return told("repeat", event, found, more)
