"""All that a sweep did, for `summary` and `maps` to tell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rngharness.core.parameters import Setting
from rngharness.core.results.reproduction import Reproduction
from rngharness.core.units import listed
from rngharness.tasks.sweep.axis import Axis, written
from rngharness.tasks.sweep.regions import Region
from rngharness.tasks.sweep.trial import Trial


@dataclass(frozen=True)
class SweepRecord:
    name: str
    claim: Mapping[str, str]
    # A likely slip in the arguments, to be told if the sweep fails.
    reminder: str | None
    axes: Sequence[Axis]
    planned: Sequence[Setting]
    # How the planned settings were sampled, if they were.
    sampling: str | None
    # In the order in which they were run.
    trials: Sequence[Trial]
    regions: Sequence[Region]
    alpha: float
    # The alpha of each setting.
    share: float
    seed: int | None
    reproduction: Reproduction
    interrupted: bool

    @property
    def varied(self) -> list[Axis]:
        return [axis for axis in self.axes if axis.low < axis.high] or list(self.axes[:1])

    @property
    def ordered(self) -> list[Trial]:
        return sorted(self.trials, key=lambda trial: tuple(trial.setting.values()))

    def with_outcome(self, *outcomes: str) -> list[Trial]:
        return [trial for trial in self.ordered if trial.outcome in outcomes]

    def adjusted_p(self, trial: Trial) -> float | None:
        """The least alpha at which this setting alone would fail the whole sweep."""
        least = trial.least_p
        return None if least is None else self.adjusted(least)

    def adjusted(self, p: float) -> float:
        return min(1.0, p / self.share * self.alpha)


def extent(trials: Sequence[Trial]) -> dict[str, list[float]]:
    """The least and the greatest value of each parameter."""
    columns = {name: [trial.setting[name] for trial in trials] for name in trials[0].setting}
    return {name: [min(values), max(values)] for name, values in columns.items()}


def extent_text(trials: Sequence[Trial]) -> str:
    """Such as "a from 0.1 to 10 and b=2"."""
    return listed(
        [
            f"{name} from {written(low)} to {written(high)}"
            if low < high
            else f"{name}={written(low)}"
            for name, (low, high) in extent(trials).items()
        ]
    )
