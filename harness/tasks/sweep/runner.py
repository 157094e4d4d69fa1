"""Judges a sweep's settings in turn, and then narrows the boundaries of any failure.

Alpha is divided equally among the planned settings and the most that narrowing may add. Each
setting has a seed of its own, so one that was chosen after seeing results is judged on fresh data.
"""

import secrets
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_DOWN, Context
from typing import Any, cast

from rngharness.core.checks import check_alpha, check_seed
from rngharness.core.command_line import is_command_line
from rngharness.core.errors import HarnessError
from rngharness.core.parameters import Setting, Sweep
from rngharness.core.results.reproduction import INTERRUPTED, Reproduction
from rngharness.core.results.stopping import deliver
from rngharness.tasks.binding import text_at
from rngharness.tasks.judgement import Judgement
from rngharness.tasks.request import Request
from rngharness.tasks.seeds import SWEEP_SEED_BITS, seed_of_setting
from rngharness.tasks.sweep.design import plan
from rngharness.tasks.sweep.integer_axes import axes_of
from rngharness.tasks.sweep.reach import Reach
from rngharness.tasks.sweep.record import SweepRecord
from rngharness.tasks.sweep.regions import NARROWED_REGIONS, find_regions
from rngharness.tasks.sweep.trial import Trial, label_of

_MOST_NARROWING = 60
_SINGLE_DRAWS = 50_000
# Enough to learn whether a setting is accepted. These runs are not judged.
_PROBING_DRAWS = 32


class SweepRunner:
    def __init__(self, request: Request, judge: Callable[[Request], Judgement]) -> None:
        """`judge` is called with the request at each setting."""
        self._request, self._judge_request = request, judge
        self._reach = reach = Reach(request)
        reach.check()
        self._alpha, self._progress = check_alpha(request.settings.alpha), request.settings.progress
        given = request.options.seed
        self._seed = secrets.randbits(SWEEP_SEED_BITS) if given is None else check_seed(given)
        self._amount = _default_amount(request, reach)
        self._axes = axes_of(request.sweeps, reach.annotation, self._accepts)
        self._planned, self._sampling = plan(self._axes)
        self._alone = len(self._planned) == 1
        self._room = 0 if self._alone or reach.is_on_files else _MOST_NARROWING
        self._share = self._alpha
        if not self._alone:
            share = self._alpha / (len(self._planned) + self._room)
            self._share = float(Context(2, ROUND_DOWN).create_decimal(share))
        self._trials: dict[str, Trial] = {}
        # Why some setting would give another result if it were run again.
        self._obstacle: str | None = None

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
            raise HarnessError("; ".join(filter(None, [_why_none(trials), self._reach.reminder])))
        seed = self._reported_seed(trials)
        obstacle = INTERRUPTED if interrupted else self._obstacle
        return SweepRecord(
            self._reach.name,
            self._reach.claim,
            self._reach.reminder,
            self._axes,
            self._planned,
            self._sampling,
            trials,
            find_regions(self._axes, trials) if regions is None else regions,
            self._alpha,
            self._share,
            seed,
            Reproduction.of(self._request.changed(seed=seed).call, obstacle, seed=seed),
            interrupted,
        )

    def _accepts(self, setting: Setting) -> bool:
        with suppress(HarnessError):
            probe = self._request.at(setting, draws=_PROBING_DRAWS, level=None, progress=None)
            deliver(self._judge_request(probe).report)
            return True
        return False

    def _judge_more(self, setting: Setting) -> Trial | None:
        if len(self._trials) >= len(self._planned) + self._room:
            return None
        return self._trials.get(label_of(setting)) or self._judge(setting)

    def _judge(self, setting: Setting) -> Trial:
        self._show_progress(max(len(self._planned), len(self._trials) + 1))
        try:
            own = {**self._amount, "alpha": self._share, "seed": self._seed_at(setting)}
            judgement = self._judge_request(self._request.at(setting, progress=None, **own))
        except HarnessError as error:
            undefined = error.keyword == "dist"
            return self._kept(Trial(setting, "undefined" if undefined else "refused", str(error)))
        except ArithmeticError as error:
            # Our own sums may give out at an extreme setting, which must not cost all the others.
            return self._kept(Trial(setting, "refused", f"the tests themselves raised {error!r}"))
        report, self._obstacle = judgement.report, self._obstacle or judgement.obstacle
        if report.details.get("interrupted"):
            if report.verdict == "fail":
                self._kept(self._trial(setting, judgement, own))
            raise KeyboardInterrupt
        return self._kept(self._trial(setting, judgement, own))

    def _trial(self, setting: Setting, judgement: Judgement, own: Mapping[str, Any]) -> Trial:
        report, reproduction = judgement.report, Reproduction.of(judgement.call, judgement.obstacle)
        if not is_command_line(reproduction.call):
            # Only a sweep of one setting can hand values to an object that has no spec.
            sweeps = tuple(Sweep(name, [value]) for name, value in setting.items())
            alone = replace(self._request, sweeps=sweeps)
            alone = alone.changed(**{**own, "seed": judgement.fixed["seed"]})
            reproduction = Reproduction.of(alone.call, judgement.obstacle)
        return Trial(setting, report.verdict, report.reason, report, reproduction)

    def _kept(self, trial: Trial) -> Trial:
        narrowing = len(self._trials) >= len(self._planned)
        return self._trials.setdefault(trial.label, replace(trial, narrowing=narrowing))

    def _seed_at(self, setting: Setting) -> int | None:
        """The seed depends on the sweep's and on the setting, not on which others are tried."""
        options = self._request.options
        generator = text_at(options.generator, setting)
        if self._alone or not isinstance(generator, str | None):
            return options.seed
        derived = seed_of_setting(self._seed, label_of(setting), generator)
        return options.seed if derived is None else derived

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


def _default_amount(request: Request, reach: Reach) -> dict[str, Any]:
    """The amount at each setting. No clock decides it, so that a seed fixes the whole sweep."""
    if request.settings.is_sized or reach.sampler.is_finite:
        return {}
    # A process is called once for each run, and its levels allow for that.
    if request.command == "validate" and reach.draws_singly:
        return {"draws": _SINGLE_DRAWS}
    return {"level": "quick"}


def _why_none(trials: Sequence[Trial]) -> str:
    if len({trial.reason for trial in trials}) == 1:
        return trials[0].reason
    middle = trials[len(trials) // 2]
    return f"no setting could be judged; at {middle.label}, {middle.reason}"
