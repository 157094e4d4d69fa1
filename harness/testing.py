"""Assertions for your own test suite.

Each takes about a second, or longer for a sweep, and fails a sound subject with a chance of at most
`alpha`, which is one in a million unless you say otherwise. Without a seed, one is drawn; a failure
reports it.
"""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.errors import HarnessError
from rngharness.core.results.report import Report

if TYPE_CHECKING:
    from rngharness.tasks.request import Request

__all__ = ["assert_distribution", "assert_random"]

_BYTES = "32MiB"
_DRAWS = 5 * 10**6
_SWEPT_DRAWS = 10**5
_FINDINGS_SHOWN = 3
_PREDICTABLE = 'This only makes the values predictable, which purpose="simulation" allows.'


def assert_random(
    source: Any, *, seed: int | None = None, alpha: float = DEFAULT_ALPHA, **options: Any
) -> Report:
    """Assert that a generator, or data from one, gives independent and equally likely values.

    Parameters
    ----------
    source : object
        Anything that `certify` takes. Data is read whole, and a generator for 32 MiB.
    seed : int, optional
        Without it, a seed is drawn and reported.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that a sound subject fails.
    **options
        Further keywords of `certify`. `bytes`, `level` or `time` changes the amount, and
        ``purpose="simulation"`` allows flaws that only make the values predictable.

    Returns
    -------
    Report
        The report of the pass.

    Raises
    ------
    AssertionError
        On a failure or an inconclusive result, with the finding and the call that reproduces it.

    Examples
    --------
    >>> import numpy as np
    >>> from rngharness.testing import assert_random
    >>> assert_random(np.random.default_rng(1)).verdict
    'pass'
    """
    from rngharness.tasks.request import Request
    from rngharness.tasks.scope import command_scope

    __tracebackhide__ = True
    with command_scope():
        request = Request.of("certify", source, seed=seed, alpha=alpha, **options)
        sized = request.settings.is_sized or request.subject.is_finite
        return _passed(request, {} if sized else {"bytes": _BYTES})


def assert_distribution(
    sampler: Any,
    dist: Any = None,
    *,
    seed: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    **options: Any,
) -> Report:
    """Assert that a sampler, or data from one, gives independent draws from a distribution.

    Parameters
    ----------
    sampler : object
        Anything that `validate` takes. Data is read whole, and a sampler of numbers for 5,000,000
        draws. Objects, and a sampler with a `reference`, are tested at the quick level. A `sweep`
        of numbers takes 100,000 draws at each setting.
    dist : object, optional
        The distribution, in any form that `validate` takes.
    seed : int, optional
        Without it, a seed is drawn and reported.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that a sound subject fails.
    **options
        Further keywords of `validate`. `draws` or `level` changes the amount.

    Returns
    -------
    Report
        The report of the pass.

    Raises
    ------
    AssertionError
        On a failure or an inconclusive result, with the finding and the call that reproduces it.

    Examples
    --------
    >>> from rngharness.testing import assert_distribution
    >>> assert_distribution(lambda rng, size: rng.exponential(size=size), "expon", seed=1).verdict
    'pass'
    """
    from rngharness.tasks.request import Request
    from rngharness.tasks.scope import command_scope

    __tracebackhide__ = True
    with command_scope():
        request = Request.of("validate", sampler, dist=dist, seed=seed, alpha=alpha, **options)
        return _passed(request, _default_amount(request))


def _default_amount(request: "Request") -> dict[str, Any]:
    from rngharness.tasks.sweep.reach import Reach

    if request.settings.is_sized or request.subject_at(request.middle).is_finite:
        return {}
    of_objects = False
    with suppress(HarnessError):  # the run makes an error or a verdict of it
        of_objects = bool(request.at(request.middle).stated_shape())
    if request.sweeps:
        # Where a draw is costly, the sweep chooses.
        return {} if of_objects or Reach(request).draws_singly else {"draws": _SWEPT_DRAWS}
    costly = of_objects or request.null.reference is not None
    return {"level": "quick"} if costly else {"draws": _DRAWS}


def _passed(request: "Request", default_amount: dict[str, Any]) -> Report:
    from rngharness.tasks.judge import judge, judge_up_to

    __tracebackhide__ = True
    report = judge_up_to(request.changed(**default_amount)) if default_amount else judge(request)
    if report.verdict == "pass":
        return report
    outcome = "failed" if report.verdict == "fail" else "could not be judged"
    tolerant = report.details.get("purpose") == "simulation"
    faults = [one for one in report.findings if one.harms_simulation or not tolerant]
    others = [finding.text for finding in faults if finding.text not in report.reason]
    predictable = faults and all(finding.harms_simulation is False for finding in faults)
    seed = report.subject.get("seed")
    lines = [
        f"{report.subject['name']} {outcome}{'' if seed is None else f' with seed {seed}'}: "
        f"{report.reason}",
        *(f"Also: {text}" for text in others[: _FINDINGS_SHOWN - 1]),
        *([_PREDICTABLE] if predictable else []),
        f"A sound subject fails with a chance of at most {report.alpha:g}.",
    ]
    lines.append(f"Reproduce: {report.command}" if report.command else report.no_command)
    raise AssertionError("\n".join(lines))
