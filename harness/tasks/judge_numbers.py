"""Judging draws that are numbers against their distribution."""

from dataclasses import replace

from rngharness.core.spec import parse_spec
from rngharness.engine.conclusion import conclude
from rngharness.engine.run import run_tests
from rngharness.inputs.kinds import VARIATES
from rngharness.inputs.variates.draw_sources import DataDraws, DrawSource
from rngharness.inputs.variates.feed import DrawFeed
from rngharness.stats.distributions.base import Distribution
from rngharness.tasks.details import details_of
from rngharness.tasks.judgement import Judgement
from rngharness.tasks.request import Request
from rngharness.tasks.selection import select_tests
from rngharness.tasks.tables import coder_for, in_terms_of, tests_for

_GEOMETRIC = (
    "geometric(p) counts the failures before a success, from 0. NumPy and SciPy count the trials, "
    "from 1, which is geom(p)."
)


def judge_numbers(request: Request, source: DrawSource, distribution: Distribution) -> Judgement:
    settings, settled = request.settings, {}
    source.coder = source.coder or coder_for(distribution)
    makers = select_tests(VARIATES, settings.suite, settings.test)
    count = settings.asked(VARIATES)
    if count is None and not (isinstance(source, DataDraws) and source.numbers.finite):
        count = source.affordable(VARIATES.levels["standard"])
        # The clock decides how many a slow function can afford.
        settled = {"draws": count} if count < VARIATES.levels["standard"] else {}
    feed = DrawFeed(source, distribution, count)
    run = run_tests(feed, tests_for(distribution, makers), settings.plan(count))
    report = conclude(run, "validate", {**source.describe(), "law": distribution.name})
    report = in_terms_of(distribution, source.coder, report)
    notes = [*report.notes, *feed.notes, *source.notes()]
    if report.verdict != "pass" and isinstance(source, DataDraws):
        notes.append(f"{source.count:,} values were read.")
    if report.verdict == "fail" and _counts_from_0_unasked(distribution.spec):
        notes.append(_GEOMETRIC)
    error = next((item for item in report.results if item.test == "approximation"), None)
    fingerprint = None if source.seed is None else feed.fingerprint
    details = {**report.details, **details_of(source.usage(), fingerprint, error)}
    report = replace(report, bytes=run.count * feed.bytes_per_draw, notes=notes, details=details)
    return Judgement(request, report, settled)


def _counts_from_0_unasked(dist: str | None) -> bool:
    if not (dist or "").startswith("geometric("):
        return False
    spec = parse_spec(str(dist))
    return len(spec.arguments) + len(spec.parameters) == 1
