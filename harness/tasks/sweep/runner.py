"""Judges a sweep's settings in turn, and then narrows the boundaries of any failure.

Alpha is divided equally among the planned settings and the most that narrowing may add. Each
setting has a seed of its own, so one that was chosen after seeing results is judged on fresh data.
"""

import hashlib
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_DOWN, Context
from typing import Any, cast

from rngharness.core.checks import check_alpha, check_seed
from rngharness.core.errors import HarnessError
from rngharness.core.parameters import Setting, Sweep
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import Interrupted
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.tasks.sweep.calls import SweepCalls, UndefinedError
from rngharness.tasks.sweep.design import plan
from rngharness.tasks.sweep.integer_axes import axes_of
from rngharness.tasks.sweep.record import SweepRecord
from rngharness.tasks.sweep.regions import NARROWED_REGIONS, find_regions
from rngharness.tasks.sweep.trial import Trial, label_of

_MOST_NARROWING = 60
_SEED_BITS = 31
_SINGLE_DRAWS = 50_000


class SweepRunner:
    def __init__(self, calls: SweepCalls, sweeps: Sequence[Sweep]) -> None:
        self._calls, self._sweeps = calls, sweeps
        keywords = calls.keywords
        self._alpha, self._progress = check_alpha(keywords["alpha"]), keywords["progress"]
        given = keywords["seed"]
        self._seed = secrets.randbits(_SEED_BITS) if given is None else check_seed(given)
        self._amount = _default_amount(calls)
        self._axes = axes_of(calls, sweeps)
        self._planned, self._sampling = plan(self._axes)
        self._alone = len(self._planned) == 1
        on_files = any(side.is_files for side in calls.sides)
        self._room = 0 if self._alone or on_files else _MOST_NARROWING
        self._share = self._alpha
        if not self._alone:
            share = self._alpha / (len(self._planned) + self._room)
            self._share = float(Context(2, ROUND_DOWN).create_decimal(share))
        self._trials: dict[str, Trial] = {}

    def run(self) -> SweepRecord:
        regions, interrupted = None, False
        try:
            for setting in self._planned:
                self._judge(setting)
            regions = find_regions(self._axes, list(self._trials.values()))
            for region in regions[:NARROWED_REGIONS]:
                region.narrow(self._axes, self._judge_more)
            self._show_progress(len(self._trials))
        except KeyboardInterrupt:
            interrupted = True
        trials = list(self._trials.values())
        if not interrupted and not any(trial.report for trial in trials):
            raise HarnessError("; ".join(filter(None, [_why_none(trials), self._calls.reminder])))
        seed = self._reported_seed(trials)
        given = {sweep.parameter: sweep.span or sweep.values for sweep in self._sweeps}
        return SweepRecord(
            self._calls.sampler.name,
            self._calls.claim,
            self._calls.reminder,
            self._axes,
            self._planned,
            self._sampling,
            trials,
            find_regions(self._axes, trials) if regions is None else regions,
            self._alpha,
            self._share,
            seed,
            self._calls.command(given, seed=seed),
            interrupted,
        )

    def _judge_more(self, setting: Setting) -> Trial | None:
        if len(self._trials) >= len(self._planned) + self._room:
            return None
        return self._trials.get(label_of(setting)) or self._judge(setting)

    def _judge(self, setting: Setting) -> Trial:
        self._show_progress(max(len(self._planned), len(self._trials) + 1))
        try:
            own = {**self._amount, "alpha": self._share, "seed": self._seed_at(setting)}
            report = self._calls.run(setting, progress=None, **own)
        except HarnessError as error:
            undefined = isinstance(error, UndefinedError)
            return self._kept(Trial(setting, "undefined" if undefined else "refused", str(error)))
        except ArithmeticError as error:
            # Our own sums may give out at an extreme setting, which must not cost all the others.
            return self._kept(Trial(setting, "refused", f"the tests themselves raised {error!r}"))
        except Interrupted as interruption:
            if interruption.report.verdict == "fail":
                self._kept(self._trial(setting, interruption.report, own))
            raise
        return self._kept(self._trial(setting, report, own))

    def _trial(self, setting: Setting, report: Report, own: Mapping[str, Any]) -> Trial:
        command = report.command
        if not command.startswith("rngharness "):
            # Only a sweep of one setting can hand values to an object that has no spec.
            alone = {name: [value] for name, value in setting.items()}
            command = self._calls.command(alone, **{**own, "seed": report.subject.get("seed")})
        return Trial(setting, report.verdict, report.reason, report, command)

    def _kept(self, trial: Trial) -> Trial:
        narrowing = len(self._trials) >= len(self._planned)
        return self._trials.setdefault(trial.label, replace(trial, narrowing=narrowing))

    def _seed_at(self, setting: Setting) -> int | None:
        """It depends on the sweep's seed and the setting, not on which others are tried."""
        given: int | None = self._calls.keywords["seed"]
        generator = self._calls.filled("generator", setting)
        if self._alone or not isinstance(generator, str | None):
            return given
        digest = hashlib.sha256(f"{self._seed} {label_of(setting)}".encode()).digest()
        seed = int.from_bytes(digest) % (1 << _SEED_BITS)
        if generator is None:
            return seed
        recipe = find_recipe(generator)
        derived: int | None = recipe.seed_from(seed)
        return given if derived is None else derived

    def _reported_seed(self, trials: Sequence[Trial]) -> int | None:
        """The sweep's seed, if the draws depended on it."""
        used = {t: t.report.subject.get("seed") for t in trials if t.report}
        if self._alone and used:
            return cast("int | None", used[trials[0]])
        ours = (seed is not None and seed == self._seed_at(t.setting) for t, seed in used.items())
        return self._seed if any(ours) or not used else None

    def _show_progress(self, total: int) -> None:
        if self._progress:
            self._progress(len(self._trials), total, "settings")


def _default_amount(calls: SweepCalls) -> dict[str, Any]:
    """For each setting. It does not depend on the clock, so that a seed fixes the whole sweep."""
    given = calls.keywords["level"] is not None or calls.keywords["draws"] is not None
    if given or calls.sampler.subject.is_finite:
        return {}
    # A process is called once for each run, and its levels allow for that.
    if "dist" in calls.keywords and any(side.draws_singly for side in calls.sides):
        return {"draws": _SINGLE_DRAWS}
    return {"level": "quick"}


def _why_none(trials: Sequence[Trial]) -> str:
    if len({trial.reason for trial in trials}) == 1:
        return trials[0].reason
    middle = trials[len(trials) // 2]
    return f"no setting could be judged; at {middle.label}, {middle.reason}"
