"""Certify a uniform generator, or data from one."""

from typing import Any, Unpack

from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.results.report import Report
from rngharness.engine.plan import Progress
from rngharness.inputs.reading import ReadingKeywords, takes_reading
from rngharness.tasks.certification import judge_generator
from rngharness.tasks.request import Request
from rngharness.tasks.scope import command_scope
from rngharness.tasks.selection import Names


@takes_reading(samplers_only=False)
@command_scope()
def certify(
    source: Any,
    *,
    seed: int | None = None,
    level: str | None = None,
    bytes: int | str | None = None,
    time: float | str | None = None,
    purpose: str = "any",
    alpha: float = DEFAULT_ALPHA,
    suite: Names = None,
    test: Names = None,
    keep_going: bool = False,
    threads: int | None = None,
    streams: int | None = None,
    split: str | None = None,
    progress: Progress | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Report:
    """Judge whether a generator, or data from one, gives independent and equally likely values.

    Parameters
    ----------
    source : str, path, bytes, array, generator object or callable
        A spec such as "lcg(a=17, c=43, m=100)", a reference "file.py:name", a program
        "exec:./gen {seed}", a file, or "-" for standard input; one of NumPy's or Python's
        generators; a function ``f(n)`` of a count; or a function ``make(seed)`` that returns one
        of those.
    seed : int, optional
        For a source that takes one. Without it, a seed is drawn and reported.
    level : {"quick", "standard", "deep"}, optional
        Test 64 MiB, 1 GiB or 64 GiB. By default data is read whole, and a generator for 1 GiB.
    bytes : int or str, optional
        An amount such as "4GiB", in place of the level's.
    time : float or str, optional
        Stop after this many seconds, or after a time such as "5m".
    purpose : {"any", "simulation"}, default "any"
        For "simulation", a flaw that only makes the values predictable is a caveat on a pass: it
        is among the `findings`, with `harms_simulation` False.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that a sound subject fails.
    suite, test : str or list of str, optional
        The suites and tests to run in place of the default suites. A name may carry parameters.
    keep_going : bool, default False
        Whether to run every test to the end, rather than stop at the first failure.
    threads : int, optional
        One for each core by default. The number changes no result.
    streams : int, optional
        Test this many parallel streams of the generator together.
    split : {"seeds", "spawn", "jump"}, optional
        How the streams are made; by consecutive seeds by default. "jump(N)" sets the distance.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.
    **reading

    Returns
    -------
    Report
        Its `verdict` is "pass", "fail" or "inconclusive", and its `findings` say what is wrong.

    Raises
    ------
    HarnessError
        For wrong usage, unreadable input or a crash in the user's code.
    KeyboardInterrupt
        On Ctrl-C, with the results so far as its `report`.

    Examples
    --------
    >>> import rngharness as rh
    >>> rh.certify("pcg64", seed=1, bytes="1MiB").verdict
    'pass'
    >>> report = rh.certify("lcg(a=17, c=43, m=100)", seed=27)
    >>> report.verdict, report.findings[0].period
    ('fail', 4)
    """
    request = Request.of(
        "certify",
        source,
        seed=seed,
        level=level,
        bytes=bytes,
        time=time,
        purpose=purpose,
        alpha=alpha,
        suite=suite,
        test=test,
        keep_going=keep_going,
        threads=threads,
        streams=streams,
        split=split,
        progress=progress,
        **reading,
    )
    return judge_generator(request)
