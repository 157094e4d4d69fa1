"""Validate a sampler, or data from one, against its distribution."""

import time
from contextlib import closing
from dataclasses import replace
from typing import Any

from rngharness.contracts.sampler import BrokenBoundError
from rngharness.core.checks import refuse_for, require
from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.error_state import usual_error_state
from rngharness.core.errors import HarnessError
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import deliver
from rngharness.engine.conclusion import conclude
from rngharness.engine.plan import Progress
from rngharness.engine.run import run_tests
from rngharness.inputs.kinds import OBJECTS, PROCESS, VARIATES, identify, kinds_for
from rngharness.inputs.options import Options
from rngharness.inputs.programs.process import ending_programs
from rngharness.inputs.reading import Reading
from rngharness.inputs.variates.draw_sources import DataDraws, DrawSource
from rngharness.inputs.variates.feed import DrawFeed
from rngharness.stats.objects.base import ObjectDistribution
from rngharness.stats.objects.conversion import as_any_distribution
from rngharness.tasks.sampling import with_sample
from rngharness.tasks.selection import Names, select_tests
from rngharness.tasks.settings import RunSettings
from rngharness.tasks.sweep.run import Sweeps, run_sweep
from rngharness.tasks.tables import coder_for, in_terms_of, tests_for
from rngharness.tasks.validate_objects import judge_against, judge_objects, resolve_reference
from rngharness.tasks.validate_process import judge_runs
from rngharness.tasks.validation import broken_bound, details_of, reproducing_line, shared_flags


@usual_error_state()
@ending_programs()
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
    format: str | None = None,
    column: int | str | None = None,
    sheet: int | str | None = None,
    progress: Progress | None = None,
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
    format : str, optional
        How data is written, such as "f64" or "csv", where that cannot be inferred.
    column : int or str, optional
        The column of a table or the field of JSON, by name or counted from 1.
    sheet : int or str, optional
        The sheet of a workbook, by name or counted from 1.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.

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
    if sweep:
        return run_sweep(validate, dict(locals()))
    began = time.perf_counter()
    settings = RunSettings(level, alpha, suite, test, keep_going, threads, progress, draws)
    reading = Reading(format, column=column, sheet=sheet)
    options = Options(
        seed, reading, generator=generator, acceptance=acceptance, precision=precision
    )
    subject, kind = identify(sampler, kinds_for("validate"), files="first")
    require(dist is None or reference is None, "give either dist or reference, not both")
    distribution = None if dist is None else as_any_distribution(dist)
    other = None if reference is None else resolve_reference(reference)
    try:
        if kind is PROCESS:
            refuse_for("a process", dist=dist, precision=precision, reference=reference)
            report = judge_runs(kind.open(subject, options), settings)
        elif other is not None:
            refuse_for("a run with a reference", acceptance=acceptance)
            report = judge_against(subject, other, options, settings)
        else:
            if isinstance(distribution, ObjectDistribution):
                source = OBJECTS.open(subject, options)
            else:
                source = kind.open(subject, replace(options, coder=coder_for(distribution)))
            source.precision = precision or source.precision
            report = _judge(source, distribution, settings)
    except BrokenBoundError as error:
        report = broken_bound(error, subject.name, seed, alpha, "variates", "acceptance_rate")
    # Only one that is named can be started again without the caller's objects noticing.
    if isinstance(sampler, str) and kind is not PROCESS:
        report = with_sample(report, subject, distribution or other, options, settings.amount)
    claim = distribution and (distribution.spec or distribution.name)
    flags: dict[str, Any] = {"dist": claim, "reference": other and other.name}
    flags |= shared_flags(report, options, settings)
    named = (distribution is None or distribution.spec) and (other is None or other.word)
    nameable = named and isinstance(generator, str | None)
    command = reproducing_line("validate", subject, nameable, **flags)
    return deliver(replace(report, command=command, seconds=time.perf_counter() - began))


def _judge(source: DrawSource, dist: Any, settings: RunSettings) -> Report:
    with closing(source):
        if dist is None and source.dist is None:
            raise HarnessError(
                f"{source.name} states no distribution; name one with dist, as in "
                '--dist "gamma(a=2)", or give a --reference to compare it with'
            )
        distribution = dist or as_any_distribution(source.dist)
        if isinstance(distribution, ObjectDistribution):
            source.due_shape = distribution.shape
            return judge_objects(source, distribution, settings)
        source.coder = source.coder or coder_for(distribution)
        makers = select_tests(VARIATES, settings.suite, settings.test)
        count = settings.asked(VARIATES)
        if count is None and not (isinstance(source, DataDraws) and source.numbers.finite):
            count = source.affordable(VARIATES.levels["standard"])
        feed = DrawFeed(source, distribution, count)
        run = run_tests(feed, tests_for(distribution, makers), settings.plan(count))
        report = conclude(run, "validate", {**source.describe(), "law": distribution.name})
        report = in_terms_of(distribution, source.coder, report)
        notes = [*report.notes, *feed.notes, *source.notes()]
        if report.verdict != "pass" and isinstance(source, DataDraws):
            notes.append(f"{source.count:,} values were read.")
    error = next((item for item in report.results if item.test == "approximation"), None)
    fingerprint = None if source.seed is None else feed.fingerprint
    details = {**report.details, **details_of(source.usage(), fingerprint, error)}
    return replace(report, bytes=run.count * feed.bytes_per_draw, notes=notes, details=details)
