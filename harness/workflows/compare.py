"""Compare the efficiency of samplers, processes or generators."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from time import perf_counter
from typing import Any, Unpack

from rngharness.core.checks import check_alpha, check_level, check_seed, require
from rngharness.core.defaults import DEFAULT_ALPHA, DEFAULT_GENERATOR, DEFAULT_SEED
from rngharness.core.errors import HarnessError
from rngharness.core.parameters import Sweep, parse_sweep, settings_of
from rngharness.core.results.exhibits import Figure, Table
from rngharness.core.results.report import Report
from rngharness.core.results.reproduction import Reproduction
from rngharness.core.units import parse_count, parse_seconds
from rngharness.engine.plan import Progress
from rngharness.inputs.kinds import VARIATES
from rngharness.inputs.options import Options
from rngharness.inputs.reading import Reading, ReadingKeywords, takes_reading
from rngharness.tasks.binding import claim_at
from rngharness.tasks.null import dist_as_text
from rngharness.tasks.scope import command_scope
from rngharness.workflows.comparison import exhibits, summary
from rngharness.workflows.comparison.candidates import MethodCandidate
from rngharness.workflows.comparison.counting import count
from rngharness.workflows.comparison.crossovers import Crossover, find_crossovers
from rngharness.workflows.comparison.distributions import assign_distributions
from rngharness.workflows.comparison.entries import make_entries
from rngharness.workflows.comparison.judging import Verifier
from rngharness.workflows.comparison.rows import Entry, Row
from rngharness.workflows.comparison.timing import race

_LEAST_SECONDS = 3.0
_SECONDS_EACH = 0.2


@takes_reading(samplers_only=False)
@command_scope()
def compare(
    *subjects: Any,
    sweep: str | Mapping[str, Any] | None = None,
    dist: Any = None,
    generator: str | None = None,
    seed: int | None = None,
    level: str | None = None,
    draws: int | str | None = None,
    time: float | str | None = None,
    alpha: float = DEFAULT_ALPHA,
    progress: Progress | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Report:
    """Rank samplers, processes or generators by their time per variate, and validate each.

    Parameters
    ----------
    *subjects : str, class, object or callable
        A distribution such as "normal" or "poisson(lam=30)", for all its methods; "generators" or
        "processes"; one spec or reference; a program "exec:./gen {seed}"; or the user's own
        sampler, function ``f(rng, size)`` or generator. Lists of these are taken too.
    sweep : str or mapping, optional
        A parameter to vary, as in "lam=1:1000" or ``{"lam": [1, 4, 15]}``.
    dist : distribution, str, mapping or callable, optional
        The distribution of any subject that states none, as for `validate`.
    generator : str, optional
        The spec of the generator that samplers run on; xoshiro256++ by default.
    seed : int, default 12345
        It is fixed, so that `diff` can compare the streams of two results.
    level : {"quick", "standard", "deep"}, optional
        How much of every subject to test. By default all are tested at the quick level, and the
        fastest again at the standard level.
    draws : int or str, optional
        How many draws of every sampler to test, in place of a level.
    time : float or str, optional
        How long to spend on timing; by default 0.2 s for each subject, and at least 3 s.
    alpha : float, default 1e-6
        The family-wise error rate: the greatest chance that any sound subject fails.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run; `total` may be None.
    **reading

    Returns
    -------
    Report
        Its `rows`, which ``to_frame()`` gives as a table, are in the order of rank. A subject that
        fails has no rank. The verdict is "pass" if there is a sound subject to choose.

    Examples
    --------
    >>> import rngharness as rh
    >>> def lopsided(rng, size):
    ...     return rng.random(size)
    >>> report = rh.compare(lopsided, "exponential.inversion", draws=10**4, time=0.1)
    >>> [(row["name"], row["rank"]) for row in report.rows]
    [('exponential.inversion', 1), ('lopsided', None)]
    """
    began = perf_counter()
    lists = (part if isinstance(part, list | tuple) else [part] for part in subjects)
    given = [item for part in lists for item in part]
    swept = None if sweep is None else parse_sweep(sweep)
    start = DEFAULT_SEED if seed is None else check_seed(seed)
    seconds = None if time is None else parse_seconds(time)
    check_alpha(alpha)
    amount = None if draws is None else parse_count(draws)
    verifier = Verifier(alpha, level and check_level(level), amount, progress)

    options = Options(start, Reading(**reading), generator=generator)
    entries = make_entries(given, swept, options, dist is not None)
    of_methods = entries[0].candidate.kind is VARIATES
    has_none = dist is None and draws is None
    require(of_methods or has_none, "dist and draws apply to samplers alone")
    on_generator = any(isinstance(entry.candidate, MethodCandidate) for entry in entries)
    groups: list[list[Entry]] = []
    notes: list[str] = []
    for setting in settings_of([swept] if swept else []):
        value = next(iter(setting.values()), None)
        groups.append([entry for entry in entries if entry.row.swept == value])
        notes += assign_distributions(groups[-1], claim_at("dist", dist, setting))
    _count_all(entries, progress)
    running = [entry for entry in entries if entry.running]
    reference = race(
        running, seconds or max(_LEAST_SECONDS, _SECONDS_EACH * len(running)), progress
    )
    try:
        groups = verifier.decide(groups)
    except KeyboardInterrupt:
        # It carries one subject's validation, which is no result of this command.
        raise KeyboardInterrupt from None

    rows = [entry.row for group in groups for entry in group]
    crossovers = find_crossovers(groups, swept) if swept else []
    reason, tables, figures = _present(rows, swept, crossovers)
    keywords = {"sweep": swept and swept.text, "dist": dist_as_text(dist), "generator": generator}
    keywords |= {"seed": seed, "level": level, "draws": draws, "time": time, **reading}
    keywords["alpha"] = None if alpha == DEFAULT_ALPHA else alpha
    reproduction = Reproduction.of_call(
        "compare", *given, used=[row.method for row in rows], **keywords
    )
    unseeded = [row.method for row in rows if row.error is None and row.digest is None]
    report = Report(
        "compare",
        summary.verdict_of(rows),
        reason,
        {
            "name": _title(given, entries),
            "seed": start,
            **({"generator": generator or DEFAULT_GENERATOR} if on_generator else {}),
        },
        alpha,
        findings=list(summary.findings_of(rows, summary.named_crossovers(crossovers))),
        notes=[*dict.fromkeys(notes), *summary.notes_on(rows, entries[0].candidate.kind.unit)],
        tables=tables,
        figures=figures,
        details={
            "rows": [row.as_dict() for row in rows],
            "crossovers": [asdict(crossover) for crossover in crossovers],
            "reference_ns": reference,
        },
        seconds=perf_counter() - began,
    )
    return reproduction.added_to(report, unseeded=unseeded)


def _count_all(entries: Sequence[Entry], progress: Progress | None) -> None:
    """Count each entry's uniforms, which also compiles it and tries its parameters."""
    for done, entry in enumerate(entries):
        if progress:
            progress(done, len(entries), "subjects prepared")
        if entry.running:
            with entry.guard():
                count(entry.candidate.start(), entry.row)
    if all(entry.row.error and entry.row.verdict is None for entry in entries):
        raise HarnessError(entries[0].row.error)


def _present(
    rows: Sequence[Row], sweep: Sweep | None, crossovers: Sequence[Crossover]
) -> tuple[str, list[Table], list[Figure]]:
    if all(row.ns_per_variate is None for row in rows):
        return summary.ranking_reason(rows), [], []
    if sweep is None:
        tables = exhibits.ranking_tables(rows)
        return summary.ranking_reason(rows), tables, [exhibits.ranking_figure(rows)]
    named = summary.named_crossovers(crossovers)
    return (
        summary.sweep_reason(rows, sweep, named),
        exhibits.sweep_tables(rows, sweep, crossovers),
        exhibits.sweep_figures(rows, sweep, named),
    )


def _title(given: Sequence[Any], entries: Sequence[Entry]) -> str:
    if all(isinstance(item, str) for item in given):
        return ", ".join(given)
    return ", ".join(dict.fromkeys(entry.row.method for entry in entries))
