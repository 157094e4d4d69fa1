"""What regressed between two results."""

import os
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import asdict

from rngharness.core.checks import check_threshold
from rngharness.core.defaults import DEFAULT_ALPHA, DEFAULT_THRESHOLD
from rngharness.core.errors import HarnessError
from rngharness.core.results.exhibits import Table
from rngharness.core.results.model import Finding
from rngharness.core.results.report import Report
from rngharness.core.results.reproduction import Reproduction
from rngharness.core.units import counted
from rngharness.workflows.asv.report import with_order_of
from rngharness.workflows.load import load
from rngharness.workflows.regression.baseline import Baseline, baselines
from rngharness.workflows.regression.changes import (
    NOT_KNOWN,
    Change,
    Regression,
    changes,
    regressions_among,
)

_MACHINE_KEYS = ("machine", "processor", "architecture", "system", "cores")

Stored = Report | str | os.PathLike[str]


def diff(base: Stored, new: Stored, *, threshold: float = DEFAULT_THRESHOLD) -> Report:
    """Say what regressed between two results of the same command.

    Where a sampler gives other numbers from the same seed, its draws are compared with the base's,
    to tell whether its distribution changed too. Nothing that a result names is ever run.

    Parameters
    ----------
    base, new : Report or path
        Reports, results saved as JSON, or result files or folders of asv. A campaign's .toml file
        is run first, in its own folder, and gives far more draws to compare than a result keeps.
    threshold : float, default 1.5
        How many times slower counts as a regression, if that is also beyond the noise.

    Returns
    -------
    Report
        The verdict "fail" means a regression. Its `findings` name each, with one for all the signs
        that a subject's output went wrong. Its `rows` hold every change, improvements included.

    Examples
    --------
    >>> import rngharness as rh
    >>> base = rh.validate(lambda rng, size: rng.random(size), "uniform", seed=1, draws=10**4)
    >>> new = rh.validate(lambda rng, size: rng.random(size) ** 2, "uniform", seed=1, draws=10**4)
    >>> [(finding.kind, finding.kinds) for finding in rh.diff(base, new).findings]
    [('verdict', ['verdict', 'stream'])]
    """
    began = time.perf_counter()
    check_threshold(threshold)
    with ExitStack() as stack:
        (before, old), (after, current) = (_with_baselines(given, stack) for given in (base, new))
        if before.kind != after.kind:
            raise HarnessError(f"cannot compare a result of {before.kind} with one of {after.kind}")
        if "sha256" in before.subject and "sha256" in after.subject:
            old = dict(zip(current, old.values(), strict=False))  # two files, whatever their names
        obstacle = _why_not_timed(before, after)
        found = list(_compare(old, current, None if obstacle else threshold))
    regressions = regressions_among(found, old)
    worse = [change for one in regressions for change in one.changes]
    found = worse + [change for change in found if not change.regression]
    doubts = [c.text for c in found if (c.kind, c.new) == ("distribution", NOT_KNOWN)]
    given = None if threshold == DEFAULT_THRESHOLD else threshold
    report = Report(
        "diff",
        "fail" if regressions else "pass" if old and not doubts else "inconclusive",
        doubts[0] if doubts and not regressions else _reason(regressions, len(old)),
        {"name": f"{_name(base)} -> {_name(new)}", "compared": before.kind},
        findings=[_finding(one) for one in regressions],
        notes=[
            *_notes_on_changes(found, regressions, old, current),
            *_notes(old, current, obstacle),
        ],
        tables=[_table(found, regressions)] if found else [],
        details={"rows": [asdict(change) for change in found]},
        seconds=time.perf_counter() - began,
    )
    report = with_order_of([before, after], report)
    return Reproduction.of_call("diff", base, new, threshold=given).added_to(report)


def _with_baselines(given: Stored, stack: ExitStack) -> tuple[Report, dict[str, Baseline]]:
    if isinstance(given, str | os.PathLike) and os.fspath(given).lower().endswith(".toml"):
        # Imported late: two stored results need none of what runs a campaign.
        from rngharness.workflows.regression.campaign_run import CampaignRun

        campaign_run = stack.enter_context(closing(CampaignRun(given)))
        return campaign_run.report, campaign_run.baselines()
    report = _opened(given)
    return report, baselines(report)


def _opened(given: Stored) -> Report:
    if not isinstance(given, Report | str | os.PathLike):
        raise HarnessError(f"diff takes a report or the path of a result, not {given!r:.60}")
    return given if isinstance(given, Report) else load(given)


def _name(given: Stored) -> str:
    return str(given.subject["name"]) if isinstance(given, Report) else os.fspath(given)


def _why_not_timed(base: Report, new: Report) -> str | None:
    if not all(any(map(report.environment.get, _MACHINE_KEYS)) for report in (base, new)):
        return "a result does not say what machine it is from"
    for key in _MACHINE_KEYS:
        before, after = base.environment.get(key), new.environment.get(key)
        if before != after:
            return f"the results are from different machines ({key}: {before}, then {after})"
    return None


def _compare(
    base: Mapping[str, Baseline], new: Mapping[str, Baseline], threshold: float | None
) -> Iterator[Change]:
    unmatched = [name for name in new if name not in base]
    for name, before in base.items():
        # A campaign names the amount of data only once it tests a subject with several.
        longer = re.compile(rf"{re.escape(name)}(, (level|bytes|draws) \w+)+")
        heir = name if name in new else next(filter(longer.fullmatch, unmatched), None)
        if heir is None:
            text = f"{name} is missing from the new result."
            yield Change(name, "vanished", before.verdict or "present", "missing", True, text)
        else:
            unmatched = [other for other in unmatched if other != heir]
            yield from changes(name, before, new[heir], threshold, DEFAULT_ALPHA / len(base))
    for name in unmatched:
        text = f"{name} is new."
        yield Change(name, "added", "missing", new[name].verdict or "present", False, text)


def _finding(regression: Regression) -> Finding:
    lead, kinds = regression.lead, dict.fromkeys(change.kind for change in regression.changes)
    return Finding(lead.kind, lead.text, {"subject": lead.name, "kinds": list(kinds)})


def _reason(regressions: list[Regression], subjects: int) -> str:
    if regressions:
        count, text = len({one.code for one in regressions}), regressions[0].lead.text
        return text if count == 1 else f"{count} regressions. {text}"
    if not subjects:
        return "The base result holds nothing to compare with."
    return f"Nothing regressed in {counted(subjects, 'subject')}."


def _notes_on_changes(
    found: list[Change],
    regressions: list[Regression],
    base: Mapping[str, Baseline],
    new: Mapping[str, Baseline],
) -> Iterator[str]:
    """The changes that no finding tells of. No comparison of draws clears a wrong subject."""
    wrong = {one.code for one in regressions if one.is_wrong}
    of_draws = [c for c in found if c.kind in ("stream", "distribution")]
    of_draws = [c for c in of_draws if base[c.name].code not in wrong]
    yield from (change.text for change in of_draws if not change.regression)
    yield from (change.text for one in regressions for change in one.lesser)
    changed = [c.name for c in of_draws if c.kind == "stream" and c.name in new]
    sampled = {name for name in changed if base[name].samples.keys() & new[name].samples.keys()}
    if unsampled := [name for name in changed if name not in sampled and new[name].is_sampler]:
        others = f" and {len(unsampled) - 1} more" if unsampled[1:] else ""
        yield (
            f"The distribution of {unsampled[0]}{others} was not compared, since a result holds no "
            "draws of it. A diff of two campaign files draws them afresh."
        )


def _notes(
    base: Mapping[str, Baseline], new: Mapping[str, Baseline], obstacle: str | None
) -> Iterator[str]:
    pairs = [(base[name], new[name]) for name in base if name in new]
    if not any(before.cost and after.cost for before, after in pairs):
        yield "Speed was not compared: only the compare command and asv measure it."
    elif obstacle:
        yield f"Timings were not compared: {obstacle}."
    if reseeded := sum(
        bool(a.streams) and a.streams.keys().isdisjoint(b.streams) for a, b in pairs
    ):
        yield f"The seeds differ for {reseeded} of the subjects, so their output was not compared."
    if rewritten := sum(bool(a.method and b.method) and a.method != b.method for a, b in pairs):
        yield f"The benchmark itself changed for {rewritten} of the figures, which were left out."


def _table(found: list[Change], regressions: list[Regression]) -> Table:
    marks = {change: "part of the above" for one in regressions for change in one.changes}
    marks |= {one.lead: "yes" for one in regressions}
    rows = [[c.name, c.kind, c.base, c.new, marks.get(c, "no")] for c in found]
    return Table("Changes", ["subject", "change", "base", "new", "regression"], rows)
