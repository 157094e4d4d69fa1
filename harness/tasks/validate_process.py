"""Validate a Poisson process, or arrival times from one, against its rate."""

from typing import Any, Unpack

from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.parameters import Sweeps
from rngharness.core.results.report import Report
from rngharness.engine.plan import Progress
from rngharness.inputs.reading import ReadingKeywords, takes_reading
from rngharness.tasks.request import Request
from rngharness.tasks.scope import command_scope
from rngharness.tasks.selection import Names
from rngharness.tasks.validation import judge_sampler


@takes_reading(samplers_only=True)
@command_scope()
def validate_process(
    process: Any,
    rate: Any = None,
    horizon: float | None = None,
    *,
    period: float | None = None,
    sweep: Sweeps = None,
    generator: Any = None,
    seed: int | None = None,
    draws: int | str | None = None,
    level: str | None = None,
    alpha: float = DEFAULT_ALPHA,
    suite: Names = None,
    test: Names = None,
    keep_going: bool = False,
    threads: int | None = None,
    gaps: bool = False,
    progress: Progress | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Report:
    """Judge whether arrival times are those of a Poisson process with a given rate.

    Parameters
    ----------
    process : str, path, array, list of arrays or callable
        A function ``f(rng)`` that returns one run's arrival times, in order; the spec of a
        registered process; a list of runs; or recorded times.
    rate : float, list of (start, rate), callable or str, optional
        The rate under the null hypothesis: a constant, steps, a function of time, or a file of
        steps. A registered process states its own.
    horizon : float, optional
        The time at which a run ends. Without it, one recorded run ends at its last arrival.
    period : float, optional
        The time after which the rate repeats.
    sweep : mapping, str or list of str, optional
        Parameters to vary under one alpha, as for `validate`. The values go to the process and
        into ``{name}`` in the text of `rate`, which may also be a function of them.
    generator : str or generator object, optional
        What the process runs on. By default that is xoshiro256++ for a registered process, and
        ``numpy.random.default_rng(seed)`` for any other function.
    seed : int, optional
        Without it, a seed is drawn and reported.
    draws : int or str, optional
        How many arrivals to expect in all, in place of the level's.
    level : {"quick", "standard", "deep"}, optional
        Test about 10^5, 2 * 10^6 or 10^8 arrivals. By default recorded times are read whole, and
        a process at the standard level.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that a sound subject fails.
    suite, test : str or list of str, optional
        The suites and tests to run in place of the default suites. A name may carry parameters.
    keep_going : bool, default False
        Whether to run every test to the end, rather than stop at the first failure.
    threads : int, optional
        One for each core by default. The number changes no result.
    gaps : bool, default False
        Whether recorded values are the gaps between arrivals, rather than their times.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.
    **reading

    Returns
    -------
    Report
        The verdict and its findings, with the numbers of `runs` and `arrivals`.

    Raises
    ------
    HarnessError
        For wrong usage, unreadable input or a crash in the user's code.
    KeyboardInterrupt
        On Ctrl-C, with the results so far as its `report`.

    Examples
    --------
    >>> import numpy as np
    >>> import rngharness as rh
    >>> def arrivals(rng):
    ...     return np.sort(rng.uniform(0, 10, rng.poisson(30)))
    >>> rh.validate_process(arrivals, rate=3, horizon=10, seed=1, draws=10**4).verdict
    'pass'
    >>> rh.validate_process(arrivals, [(0, 2), (5, 4)], horizon=10, seed=1, draws=10**4).verdict
    'fail'
    """
    request = Request.of(
        "validate_process",
        process,
        rate=rate,
        horizon=horizon,
        period=period,
        sweep=sweep,
        generator=generator,
        seed=seed,
        draws=draws,
        level=level,
        alpha=alpha,
        suite=suite,
        test=test,
        keep_going=keep_going,
        threads=threads,
        gaps=gaps,
        progress=progress,
        **reading,
    )
    return judge_sampler(request)
