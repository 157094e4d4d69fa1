"""The rules by which one subject has got worse, got better or stayed as it was."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.workflows.regression.baseline import RANK, Baseline, Estimate, StreamKey
from rngharness.workflows.regression.distributions import compare_streams

# A rise in uniforms per variate that is smaller than this is not worth a red build.
_UNIFORMS_RATIO = 1.005
# On another seed, chance moves the edge of a sweep's failing region by up to this many settings,
# as a part of those that passed.
_LOST_BY_CHANCE = 0.1
# What became of a distribution whose comparison ended in a doubt or an error.
NOT_KNOWN = "not known"
# The kinds of change, the gravest first: a subject is wrong, is gone, costs more, or only differs.
_WRONG = ("error", "verdict", "region", "distribution", "theory")
_GRAVITY = (*_WRONG, "vanished", "time", "memory", "cost", "uniforms", "stream")


@dataclass(frozen=True)
class Change:
    name: str
    kind: str
    base: str
    new: str
    regression: bool
    text: str


@dataclass(frozen=True)
class Regression:
    """Changes for the worse in one subject's code that make one finding, the gravest first."""

    code: str
    changes: list[Change]

    @property
    def lead(self) -> Change:
        return self.changes[0]

    @property
    def is_wrong(self) -> bool:
        return self.lead.kind in _WRONG

    @property
    def lesser(self) -> list[Change]:
        """The others that are worth telling. Other numbers go without saying beside wrong ones."""
        others = [change for change in self.changes if change.text != self.lead.text]
        return [change for change in others if not self.is_wrong or change.kind != "stream"]


def regressions_among(found: Iterable[Change], base: Mapping[str, Baseline]) -> list[Regression]:
    """All the signs that one subject's output went wrong make one. Other kinds stay apart."""
    groups: dict[tuple[str, str], list[Change]] = {}
    worse = (change for change in found if change.regression)
    for change in sorted(worse, key=lambda change: _GRAVITY.index(change.kind)):
        code = base[change.name].code or change.name
        is_wrong = change.kind in _WRONG or (change.kind == "stream" and (code, "wrong") in groups)
        groups.setdefault((code, "wrong" if is_wrong else change.kind), []).append(change)
    return [Regression(code, group) for (code, _), group in groups.items()]


def changes(
    name: str, base: Baseline, new: Baseline, threshold: float | None, alpha: float = DEFAULT_ALPHA
) -> Iterator[Change]:
    """What changed. With no `threshold`, costs are not compared. `alpha` is for a distribution."""
    if new.error or base.error:
        if not base.error:
            text = f"{name} no longer finishes: {new.error}."
            yield Change(name, "error", base.verdict or "ran", "error", True, text)
        elif not new.error:
            text = f"{name} finishes again, with the verdict {new.verdict}."
            yield Change(name, "error", "error", new.verdict or "ran", False, text)
        return
    yield from _verdicts(name, base, new)
    yield from _settings(name, base, new)
    yield from _streams(name, base, new, alpha)
    yield from _merits(name, base, new)
    if base.method == new.method:
        if base.uniforms and new.uniforms:
            yield from _uniforms(name, base.uniforms, new.uniforms)
        if threshold and base.cost and new.cost:
            yield from _cost(name, base.cost, new.cost, threshold, _drift(base, new))


def _verdicts(name: str, base: Baseline, new: Baseline) -> Iterator[Change]:
    same_data = base.streams == new.streams and all(base.streams.values())
    if base.verdict and new.verdict and base.verdict != new.verdict:
        redrawn = base.streams.keys() != new.streams.keys() or _redrawn_as_declared(base, new)
        by_chance = new.borderline and redrawn
        worse = RANK[new.verdict] > RANK[base.verdict] and not by_chance
        text = f"{name} went from {base.verdict} to {new.verdict}. {new.reason}".strip()
        yield Change(name, "verdict", base.verdict, new.verdict, worse, text)
    elif same_data:
        # On other data, chance decides which of a flawed subject's suites fail.
        for suite, verdict in new.suites.items():
            if verdict == "fail" and base.suites.get(suite) == "pass":
                text = f"{name} now fails the suite {suite} too."
                yield Change(name, "verdict", f"{suite}: pass", f"{suite}: fail", True, text)


def _settings(name: str, base: Baseline, new: Baseline) -> Iterator[Change]:
    """Two sweeps with one verdict may still differ in where they pass."""
    if base.verdict != new.verdict:
        return
    shared = [setting for setting in base.settings if setting in new.settings]
    passed = [setting for setting in shared if base.settings[setting] == "pass"]
    lost = [setting for setting in passed if new.settings[setting] != "pass"]
    won = [one for one in shared if new.settings[one] == "pass" != base.settings[one]]
    if lost:
        same_seed = not base.streams.keys().isdisjoint(new.streams)
        same_draws = same_seed and not _redrawn_as_declared(base, new)
        worse = same_draws or len(lost) > max(1, _LOST_BY_CHANCE * len(passed))
        text = f"{name} no longer passes at {len(lost)} of the settings, the first being {lost[0]}."
        yield Change(name, "region", "pass", new.settings[lost[0]], worse, text)
    if won:
        text = f"{name} now passes at {len(won)} more of the settings, the first being {won[0]}."
        yield Change(name, "region", base.settings[won[0]], "pass", False, text)


def _changed_streams(base: Baseline, new: Baseline) -> list[StreamKey]:
    return [
        stream
        for stream, before in base.streams.items()
        if before and new.streams.get(stream) not in (None, before)
    ]


def _redrawn_as_declared(base: Baseline, new: Baseline) -> bool:
    """Then chance has its say again, as on another seed."""
    return new.stream_may_change and bool(_changed_streams(base, new))


def _streams(name: str, base: Baseline, new: Baseline, alpha: float) -> Iterator[Change]:
    if not (streams := _changed_streams(base, new)):
        return
    seeding, setting = streams[0]
    text = f"{name} gives other numbers than before from the same {seeding or 'seed'}"
    text += f", at {setting}" if setting else ""
    text += ", as its entry allows." if new.stream_may_change else "."
    found = compare_streams(base, new, streams, alpha)
    if found and found.outcome == "changed":
        # A sampler that was wrong cannot be put right in any other way.
        mended = base.verdict == "fail" and new.verdict == "pass"
        account = f"The distribution of {name} changed. {found.text}"
        yield Change(name, "distribution", "", "changed", not mended, account)
        text += " Its distribution changed too."
    elif found and found.outcome == "same" and not _judged_otherwise(base, new):
        account = f"No change was found in the distribution of {name}. {found.text}"
        yield Change(name, "distribution", "", "no change found", False, account)
        text += " Only the numbers changed: no change was found in its distribution."
    elif found and found.outcome == "unknown":
        account = f"Whether the distribution of {name} changed is not known. {found.text}"
        yield Change(name, "distribution", "", NOT_KNOWN, False, account)
    before, after = (str(one.streams[streams[0]])[:8] for one in (base, new))
    yield Change(name, "stream", before, after, not new.stream_may_change, text)


def _judged_otherwise(base: Baseline, new: Baseline) -> bool:
    """Whether a verdict moved, which outweighs a comparison of two samples that finds nothing."""
    moved = (new.settings.get(setting, was) != was for setting, was in base.settings.items())
    return base.verdict != new.verdict or any(moved)


def _merits(name: str, base: Baseline, new: Baseline) -> Iterator[Change]:
    for merit, before in base.merits.items():
        after = new.merits.get(merit, before)
        if after != before:
            text = f"For {name}, {merit} went from {before} to {after}."
            yield Change(name, "theory", str(before), str(after), after < before, text)


def _uniforms(name: str, base: Estimate, new: Estimate) -> Iterator[Change]:
    more = _exceeds(new, base, _UNIFORMS_RATIO)
    if more or _exceeds(base, new, _UNIFORMS_RATIO):
        before, after = f"{base.value:.4g}", f"{new.value:.4g}"
        text = f"{name} uses {after} uniforms per variate, where it used {before}."
        yield Change(name, "uniforms", before, after, more, text)


def _cost(
    name: str, base: Estimate, new: Estimate, threshold: float, drift: float
) -> Iterator[Change]:
    worse = _exceeds(new, base, threshold, drift)
    if worse or _exceeds(base, new, threshold, 1 / drift):
        kind = {"bytes": "memory", "": "cost"}.get(new.unit, "time")
        text = (
            f"{name} takes {new.value / base.value:.2g} times the {kind}: {_shown(new)}, where it "
            f"took {_shown(base)}."
        )
        yield Change(name, kind, _shown(base), _shown(new), worse, text)


def _drift(base: Baseline, new: Baseline) -> float:
    """How much longer the same fixed work took in the new run."""
    before, after = base.reference or 0, new.reference or 0
    return min(max(after / before, 1e-3), 1e3) if before > 0 and after > 0 else 1.0


def _exceeds(high: Estimate, low: Estimate, ratio: float, drift: float = 1) -> bool:
    """Whether a rise is beyond both the threshold and the noise, once `drift` is allowed for."""
    # An idler machine can hide part of a slowdown, but half of one must show in the raw times.
    least = max(ratio * drift, math.sqrt(ratio))
    return high.value > low.value * least and high.low > low.high * max(1, drift)


def _shown(cost: Estimate) -> str:
    if cost.unit == "bytes":
        return f"{cost.value / 2**20:.4g} MiB"
    if cost.unit == "seconds":
        return f"{cost.value * 1e9:.4g} ns" if cost.value < 1e-5 else f"{cost.value:.3g} s"
    return f"{cost.value:.4g} {cost.unit}".strip()
