"""What a sweep covered, what its passes rule out, and what it leaves open."""

import re
from collections.abc import Iterator, Sequence

from rngharness.core.units import listed
from rngharness.tasks.sweep.axis import Axis, written
from rngharness.tasks.sweep.record import SweepRecord, extent_text
from rngharness.tasks.sweep.regions import NARROWED_REGIONS
from rngharness.tasks.sweep.trial import Trial

_NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")
_MOST_SHARED = 8


def notes(record: SweepRecord) -> Iterator[str]:
    if len(record.planned) > 1:
        yield from _on_failures(record)
        yield from _on_coverage(record)
    judged = record.with_outcome("pass") or record.with_outcome("fail", "inconclusive")
    yield from (note for note, _ in _shared(judged))
    if record.regions and len(record.planned) > 1 and (whole := record.reproduction.line):
        yield f"The call under Reproduce repeats one setting. The whole sweep is: {whole}"


def ruled_out(record: SweepRecord) -> list[str]:
    """The notes that say what the settings' passes rule out."""
    return [note for note, is_bound in _shared(record.with_outcome("pass")) if is_bound]


def amount_text(trials: Sequence[Trial]) -> str:
    """Such as "1,000,000 draws each"."""
    unit = "arrivals" if trials[0].detail("arrivals") is not None else "draws"
    counts = [trial.detail("arrivals") or trial.detail("count") for trial in trials]
    least = "at least " if min(counts) < max(counts) else ""
    return f"{least}{min(counts):,} {unit}{' each' if len(trials) > 1 else ''}"


def _on_failures(record: SweepRecord) -> Iterator[str]:
    if record.regions and record.reminder:
        yield f"Note that {record.reminder}."
    if record.regions and (passed := record.with_outcome("pass")):
        yield (
            f"A boundary is where the fault becomes visible in {amount_text(passed[:1])}. It may "
            "go on, too small to see, among the settings that passed; more draws would tell."
        )
    if others := record.regions[NARROWED_REGIONS:]:
        trials = [trial for region in others for trial in region.trials]
        yield (
            f"There {'is 1 more region' if len(others) == 1 else f'are {len(others)} more regions'}"
            f" of failure, not narrowed, with {extent_text(trials)}."
        )
    if record.regions and record.interrupted:
        yield "The sweep was interrupted, so its regions may be larger and its boundaries closer."


def _on_coverage(record: SweepRecord) -> Iterator[str]:
    added = sum(trial.narrowing for trial in record.trials)
    more = f", and {added} more were added to narrow boundaries" if added else ""
    yield (
        f"{len(record.planned)} settings were planned{more}. Each has its own seed and an alpha "
        f"of {record.share:g}. Nothing is known of the values between them."
    )
    for axis in record.varied:
        if not axis.listed:
            yield _on_axis(axis)
    if record.sampling:
        yield record.sampling
    if undefined := record.with_outcome("undefined"):
        yield (
            f"The distribution is not defined at {len(undefined)} of the settings, with "
            f"{extent_text(undefined)}: {undefined[0].reason.rstrip('.')}."
        )


def _on_axis(axis: Axis) -> str:
    name, count = axis.name, len(axis.values())
    ends = f"from {written(axis.low)} to {written(axis.high)}"
    hint = axis.doubt and f" {axis.doubt}"
    if axis.whole and count == axis.high - axis.low + 1:
        return f"The plan gives {name} every whole value {ends}.{hint}"
    rounds = [written(value) for value in sorted(axis.round_values())]
    probes = f", with those at and on either side of {listed(rounds)}" if rounds else ""
    values = "whole values" if axis.whole else "values"
    return f"The plan gives {name} {count} {values} {ends}{probes}.{hint}"


def _shared(trials: Sequence[Trial]) -> Iterator[tuple[str, bool]]:
    """The settings' own notes, each with whether it bounds what a pass could have missed.

    Those that differ only in their figures are told once.
    """
    alike: dict[str, list[tuple[Trial, str]]] = {}
    for trial in trials:
        for note in trial.report.notes if trial.report else ():
            alike.setdefault(_NUMBER.sub("#", note), []).append((trial, note))
    for group in sorted(alike.values(), key=len, reverse=True)[:_MOST_SHARED]:
        count = len({trial for trial, _ in group})
        # Of bounds on what was missed or allowed, only the weakest holds at every setting.
        trial, note = max(group, key=lambda pair: _figures(pair[1]))
        same = len({text for _, text in group}) == 1
        where = f"At {trial.label}" + (f", and alike at {count - 1} more" if count > 1 else "")
        is_bound = note in (trial.detail("ruled_out") or ())
        if same or is_bound:
            kind = "settings that passed" if trial.outcome == "pass" else "settings"
            where = (
                f"At {'all' if count == len(trials) else f'{count} of the'} {len(trials)} {kind}"
            )
        alone = len(trials) == 1 and trial.outcome != "pass"
        yield note if alone else f"{where}: {note}", is_bound


def _figures(note: str) -> list[float]:
    return [float(number.replace(",", "")) for number in _NUMBER.findall(note)]
