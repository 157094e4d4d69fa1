"""The map of a sweep's settings, as pictures and as a table."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from rngharness.core.results.exhibits import Figure, Role, Series, Table
from rngharness.tasks.sweep.axis import Axis, written
from rngharness.tasks.sweep.record import SweepRecord, extent_text
from rngharness.tasks.sweep.trial import Trial

# In the order of drawing, so that failures lie on top.
_MARKS: tuple[tuple[str, Role, tuple[str, ...]], ...] = (
    ("not judged", "limit", ("refused", "undefined", "inconclusive")),
    ("pass", "data", ("pass",)),
    ("fail", "alarm", ("fail",)),
)
_MOST_PAIRS = 6
_MOST_EVIDENCE = 50
_WIDE = 20


class _Scale(NamedTuple):
    """How a parameter is drawn, where a plot's own axes are only linear or logarithmic."""

    label: str
    kind: Literal["linear", "log"] = "linear"
    place: Callable[[float], float] = float
    remark: str = ""


def maps(record: SweepRecord) -> Iterator[Figure]:
    if len(record.trials) < 2:
        return
    if len(record.varied) == 1:
        yield _along(record, record.varied[0])
    for pair in itertools.islice(itertools.combinations(record.varied, 2), _MOST_PAIRS):
        yield _across(record, *pair)


def settings_table(record: SweepRecord) -> Table:
    """Along one parameter, each stretch of like outcomes; for several, each outcome and region."""
    groups: list[Sequence[Trial]]
    if len(record.varied) == 1:
        groups = [list(run) for _, run in itertools.groupby(record.ordered, lambda t: t.outcome)]
    else:
        groups = [region.trials for region in record.regions]
        others = ("refused", "undefined", "inconclusive", "pass")
        groups += filter(None, map(record.with_outcome, others))
    rows = [(group[0].outcome, len(group), extent_text(group)) for group in groups]
    caption = "The CSV and the JSON have a row for each setting, with the call that repeats it."
    return Table("Settings", ("verdict", "settings", "values"), rows, caption)


def _along(record: SweepRecord, axis: Axis) -> Figure:
    scale = _scale(axis, record.trials)

    def evidence(trial: Trial) -> float:
        p = record.adjusted_p(trial)
        return 0.0 if p is None else round(abs(math.log10(max(p, 10.0**-_MOST_EVIDENCE))), 2)

    series = _marks(record, lambda trial: scale.place(trial.setting[axis.name]), evidence)
    threshold = Series(
        "line", [scale.place(axis.low)], [-math.log10(record.alpha)], "alpha", "limit"
    )
    return Figure(
        "Map of the settings",
        "Each mark is one setting, and a sound sampler stays under the dotted line. The height is "
        f"the evidence when the setting was decided, cut off at {_MOST_EVIDENCE}, and not the size "
        f"of the fault.{scale.remark}",
        [*series, threshold],
        scale.label,
        "-log10 of the adjusted p",
        x_scale=scale.kind,
    )


def _across(record: SweepRecord, first: Axis, second: Axis) -> Figure:
    across, up = _scale(first, record.trials), _scale(second, record.trials)
    hidden = " The other parameters vary too, so marks may overlap." * (len(record.varied) > 2)
    return Figure(
        f"Map of the settings: {first.name} and {second.name}",
        f"Each mark is one setting, and a cross is a failure.{hidden}{across.remark}{up.remark}",
        _marks(
            record,
            lambda trial: across.place(trial.setting[first.name]),
            lambda trial: up.place(trial.setting[second.name]),
        ),
        across.label,
        up.label,
        across.kind,
        up.kind,
        square=True,
    )


def _marks(
    record: SweepRecord, x: Callable[[Trial], float], y: Callable[[Trial], float]
) -> list[Series]:
    return [
        Series("points", [*map(x, trials)], [*map(y, trials)], label, role)
        for label, role, outcomes in _MARKS
        if (trials := record.with_outcome(*outcomes))
    ]


def _scale(axis: Axis, trials: Sequence[Trial]) -> _Scale:
    name, low, high = axis.name, axis.low, axis.high
    if low >= 0 and high <= 1 and 1 in axis.limits:
        label = f"the odds, {name} / (1 - {name})"
        scale = _by_ratio(axis, trials, label, lambda p: p / (1 - p) if p < 1 else math.inf)
    elif low > 1 and 1 in axis.limits:
        scale = _by_ratio(axis, trials, f"{name} - 1", lambda value: value - 1)
    elif low >= 0 and high >= _WIDE * (low or 1):
        scale = _by_ratio(axis, trials, name, float)
    elif high <= 0 and low <= _WIDE * (high or -1):
        scale = _by_ratio(axis, trials, f"-{name}", lambda value: -float(value))
    elif low < 0 < high and max(-low, high) > 5 * _WIDE:
        label = f"log10(1 + |{name}|), with its sign"
        scale = _Scale(label, place=lambda value: math.copysign(math.log10(1 + abs(value)), value))
    else:
        scale = _Scale(name)
    return scale


def _by_ratio(
    axis: Axis, trials: Sequence[Trial], label: str, change: Callable[[float], float]
) -> _Scale:
    """A log scale, on which an end at 0 or infinity is drawn a decade beyond the rest."""
    values = {axis.low, axis.high, *(trial.setting[axis.name] for trial in trials)}
    inner = [place for place in map(change, values) if 0 < place < math.inf] or [1.0]
    least, most = min(inner) / 10, max(inner) * 10
    ends = [end for end in (axis.low, axis.high) if not 0 < change(end) < math.inf]
    remark = "".join(f" {axis.name}={written(end)} is drawn at the edge." for end in ends)
    return _Scale(label, "log", lambda value: min(max(change(value), least), most), remark)
