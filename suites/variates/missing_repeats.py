"""Too few repeats: draws without replacement, where each cell has too many values to show it."""

from collections.abc import Callable

import numpy as np

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array, Floats
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.core.units import counted
from rngharness.stats.distributions.partition import RANKS, Partition
from rngharness.stats.pvalues import poisson_tails
from rngharness.stats.words import figure
from rngharness.suites.variates.base import VariateTest

_MOST_KEPT = 1 << 20
# A pool that is shuffled afresh now and then lacks repeats only within stretches of these lengths.
_STRETCHES = {f"repeats within {n:,} draws": n for n in (1 << 8, 1 << 12, 1 << 16)}
_ALL = "repeats"
# With fewer repeats due than this, even none would be no evidence.
_LEAST_DUE = 5


def _numbering(partition: Partition) -> Callable[[Floats], Floats] | None:
    """A function that counts off the possible values, in order; None if there are too many."""
    atoms, granularity = partition.dist.atoms, partition.granularity
    if atoms is not None and len(atoms) > 1:
        halfway = atoms[:-1] + np.diff(atoms) / 2
        return lambda x: np.searchsorted(halfway, x).astype(np.float64)
    if granularity.integer:
        return np.floor
    if (rounding := granularity.rounding) and not rounding.significant:
        return lambda x: np.rint(x * 10.0**rounding.digits)
    if granularity.float_type.eps > 2.0**-52:
        return lambda x: np.sign(x) * np.abs(x).astype(np.float32).view(np.int32)
    return None


def _judged(label: str, n: float, repeats: float, due: float) -> Measurement | Skip:
    if due < _LEAST_DUE:
        return Skip(label, "too few repeats are due")
    # The Poisson bound holds from one below the mean.
    p_value = float(poisson_tails(repeats, due)[0]) if repeats <= due - 1 else 1.0
    return Measurement(label, repeats, p_value, int(n), {"expected": float(due)})


@register_test
class MissingRepeats(VariateTest):
    """Values that recur too seldom, as when a sampler draws without replacement.

    The lower tail of the collision test, on the first 2^20 draws. Given how many draws fall in
    each of 256 classes, repeats are fewest if the values of a class are equally likely. Their
    number is then a sum of independent indicators, whose lower tail is at most Poisson's.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "missing_repeats"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        partition = self.partition
        self._number = _numbering(partition)
        starts = np.searchsorted(partition.ranks, np.arange(RANKS + 1))
        self._mass = np.diff(partition.cells.cumulative[starts])
        # For each class, at least as many values as it has.
        self._sizes = np.full(RANKS, np.inf)
        if self._number:
            inner = (starts[:-1] > 0) & (starts[1:] < len(partition.cells)) & (np.diff(starts) > 0)
            ends = partition.edges[np.clip(starts - 1, 0, len(partition.edges) - 1)]
            with np.errstate(all="ignore"):
                steps = np.nan_to_num(np.diff(self._number(ends)), nan=np.inf, posinf=np.inf)
                self._sizes[inner] = steps[inner] + 1
        most_due = (np.square(_MOST_KEPT * self._mass) / self._sizes).sum() / 2
        self._wanted = most_due >= _LEAST_DUE and self._classes(min(_STRETCHES.values())).any()
        # For each length of stretch: the draws counted so far, their repeats and those due.
        self._totals = {label: np.zeros(3) for label in _STRETCHES}
        self._numbers: list[Floats] = []
        self._ranks: list[Array] = []
        self._measured: list[Measurement | Skip] = []

    def _classes(self, length: int) -> Array:
        """The classes in which a repeat is rare enough in so many draws to be worth counting."""
        roomy = self._sizes > np.maximum(length * self._mass, 16)
        return np.asarray(roomy & np.isfinite(self._sizes))

    def update(self, block: Draws) -> None:
        if self._number and self._wanted and (room := _MOST_KEPT - self.n):
            with np.errstate(over="ignore"):
                self._numbers.append(self._number(block.x[:room]))
            self._ranks.append(block.ranks[:room])
            self.n += len(self._numbers[-1])
            self._measured = []

    def measure(self) -> Measurements:
        if not self.n:
            yield Skip(
                _ALL, "needs a distribution with many values, but few enough that some recur"
            )
            return
        if not self._measured:
            numbers, ranks = np.concatenate(self._numbers), np.concatenate(self._ranks)
            for label, length in _STRETCHES.items():
                fresh = slice(int(self._totals[label][0]), self.n - self.n % length)
                self._totals[label] += self._counted(numbers[fresh], ranks[fresh], length)
                if 2 * length <= self.n:
                    self._measured.append(_judged(label, *self._totals[label]))
            self._measured.append(_judged(_ALL, *self._counted(numbers, ranks, self.n)))
        yield from self._measured

    def _counted(self, numbers: Floats, ranks: Array, length: int) -> tuple[int, int, float]:
        """The number of draws, of repeats within each stretch of `length`, and of those due."""
        used, rows = self._classes(length), len(numbers) // length
        if not used.any():
            return len(numbers), 0, 0.0
        places = ranks.reshape(rows, length) + RANKS * np.arange(rows)[:, None]
        counts = np.bincount(places.ravel(), minlength=rows * RANKS).reshape(rows, RANKS)[:, used]
        sizes = self._sizes[used]
        due = float((counts + sizes * np.expm1(counts * np.log1p(-1 / sizes))).sum())
        ordered = np.sort(np.where(used[ranks], numbers, np.nan).reshape(rows, length))
        return len(numbers), int(np.count_nonzero(ordered[:, 1:] == ordered[:, :-1])), due

    def explain(self, measurement: Measurement) -> Finding:
        measured = (each for each in self._measured if isinstance(each, Measurement))
        # One fault shows at several lengths, and is told at the one that shows it best.
        measurement = min(measured, key=lambda each: each.p_value)
        repeats, due = int(measurement.statistic), measurement.parameters["expected"]
        length = _STRETCHES.get(measurement.label)
        text = (
            f"Values recur too seldom, as if drawn without replacement: {measurement.n:,} draws "
            f"have {counted(repeats, 'repeat') if repeats else 'no repeats'}"
            f"{f' within stretches of {length:,}' if length else ''}, where about {figure(due)} "
            "are due."
        )
        harm = "Resampling and collision counts vary too little, so error bars are too narrow."
        return Finding("no_repeats", text, {"count": repeats, "expected": due}, harm)
