"""Validate a sampler, or data from one, against its distribution."""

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
def validate(
    sampler: Any,
    dist: Any = None,
    *,
    reference: Any = None,
    generator: Any = None,
    seed: int | None = None,
    draws: int | str | None = None,
    level: str | None = None,
    alpha: float = DEFAULT_ALPHA,
    acceptance: float | None = None,
    precision: str | None = None,
    sweep: Sweeps = None,
    suite: Names = None,
    test: Names = None,
    keep_going: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Report:
    """Judge whether a sampler, or data from one, gives independent draws from a distribution.

    Parameters
    ----------
    sampler : str, path, array, Sampler or callable
        A spec such as "normal.box_muller", a reference "file.py:name", a function such as
        ``f(rng, size)``, ``f(size)`` or ``f()``, a program "exec:./sampler {seed}", or saved draws.
    dist : distribution, str, mapping or callable, optional
        The null hypothesis: a distribution from `scipy.stats` or its spec, a table
        ``{value: probability}``, or a CDF. For draws that are objects, one of SciPy's multivariate
        distributions, or a spec such as "permutation(n=52)" or "subset(n=49, k=6)". A registered
        sampler states its own.
    reference : str, path, array, Sampler or callable, optional
        In place of `dist`, another sampler or saved draws, of any shape, whose distribution the
        sampler should have.
    generator : str or generator object, optional
        What the sampler runs on. By default that is xoshiro256++ for a registered sampler, and
        ``numpy.random.default_rng(seed)`` for any other function.
    seed : int, optional
        Without it, a seed is drawn and reported.
    draws : int or str, optional
        How many draws to test, in place of the level's.
    level : {"quick", "standard", "deep"}, optional
        Test 10^6, 2 * 10^7 or 10^9 draws; of objects, 2 * 10^5, 2 * 10^6 or 10^8. By default
        data is read whole, and a sampler at the standard level.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that a sound subject fails.
    acceptance : float, optional
        The theoretical acceptance rate of a rejection method, which then returns
        ``(proposals, accepted)`` or ``(variates, trials)``.
    precision : str, optional
        What the draws really hold, where their type does not say: "32 bits", "float32",
        "bfloat16" or "2 decimals".
    sweep : mapping, str or list of str, optional
        Parameters to vary under one alpha, each over a range or a list: ``{"lam": "1e-3:1e17"}``
        or ``"lam=1,10,100"``. The values go to the sampler and into ``{lam}`` in any text, and
        `dist` may be a function of them. `level` or `draws` is then for each setting.
    suite, test : str or list of str, optional
        The suites and tests to run in place of the default suites. A name may carry parameters.
    keep_going : bool, default False
        Whether to run every test to the end, rather than stop at the first failure.
    threads : int, optional
        One for each core by default. The number changes no result.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.
    **reading

    Returns
    -------
    Report
        The verdict and its findings, with `uniforms_per_variate` and `acceptance_rate` where they
        were counted.

    Raises
    ------
    HarnessError
        For wrong usage, unreadable input or a crash in the user's code.
    KeyboardInterrupt
        On Ctrl-C, with the results so far as its `report`.

    Examples
    --------
    >>> import rngharness as rh
    >>> def draw(rng, size):
    ...     return rng.gamma(2, 3, size)
    >>> rh.validate(draw, "gamma(a=2, scale=3)", seed=1, draws=10**5).verdict
    'pass'
    >>> rh.validate(draw, "gamma(a=3, scale=2)", seed=1, draws=10**5).verdict
    'fail'
    >>> def shuffle(rng, size):
    ...     return rng.random((size, 52)).argsort()
    >>> rh.validate(shuffle, "permutation(n=52)", seed=1, draws=10**4).verdict
    'pass'
    """
    request = Request.of(
        "validate",
        sampler,
        dist=dist,
        reference=reference,
        generator=generator,
        seed=seed,
        draws=draws,
        level=level,
        alpha=alpha,
        acceptance=acceptance,
        precision=precision,
        sweep=sweep,
        suite=suite,
        test=test,
        keep_going=keep_going,
        threads=threads,
        progress=progress,
        **reading,
    )
    return judge_sampler(request)
