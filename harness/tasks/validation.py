"""Judging a sampler or a process, at one setting or over a sweep."""

import time
from contextlib import closing
from dataclasses import replace

from rngharness.contracts.sampler import BrokenBoundError
from rngharness.contracts.sampling.laws import as_any_distribution
from rngharness.core.errors import HarnessError
from rngharness.core.results.model import Finding, Result
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import deliver
from rngharness.inputs.kinds import PROCESS, REFERENCE
from rngharness.inputs.programs.process import ending_programs
from rngharness.stats.acceptance import BROKEN_BOUND
from rngharness.stats.objects.base import ObjectDistribution
from rngharness.tasks.details import details_of
from rngharness.tasks.judge_numbers import judge_numbers
from rngharness.tasks.judge_objects import judge_against, judge_objects
from rngharness.tasks.judge_runs import judge_runs
from rngharness.tasks.judgement import Judgement
from rngharness.tasks.request import Request
from rngharness.tasks.sampling import with_sample


def judge_sampler(request: Request) -> Report:
    began = time.perf_counter()
    if request.sweeps:
        # Imported late, so that a run at one setting does not wait for them.
        from rngharness.tasks.sweep.runner import SweepRunner
        from rngharness.tasks.sweep.summary import summarise

        report = summarise(SweepRunner(request, _judge_setting).run())
    else:
        report = with_sample(_judge_setting(request).finished(), request)
    return deliver(replace(report, seconds=time.perf_counter() - began))


@ending_programs()
def _judge_setting(request: Request) -> Judgement:
    try:
        if request.kind is PROCESS:
            return judge_runs(request)
        return judge_against(request) if request.kind is REFERENCE else _judge_draws(request)
    except BrokenBoundError as error:
        return Judgement(request, _broken_bound(error, request))


def _judge_draws(request: Request) -> Judgement:
    with closing(request.open()) as source:
        if request.null.dist is None and source.dist is None:
            raise HarnessError(
                f"{source.name} states no distribution; name one with dist, as in "
                '--dist "gamma(a=2)", or give a --reference to compare it with'
            )
        distribution = request.null.distribution or as_any_distribution(source.dist)
        if isinstance(distribution, ObjectDistribution):
            return judge_objects(request, source, distribution)
        return judge_numbers(request, source, distribution)


def _broken_bound(error: BrokenBoundError, request: Request) -> Report:
    """The report on a method that found its own bound broken, and so would draw no more."""
    text = f"{str(error)[0].upper()}{str(error)[1:]}".rstrip(".") + "."
    of_process = request.kind is PROCESS
    suite, test = ("process", "thinning_rate") if of_process else ("variates", "acceptance_rate")
    return Report(
        "validate",
        "fail",
        text,
        {"name": request.subject.name, "seed": request.options.seed},
        request.settings.alpha,
        suites={suite: "fail"},
        results=[Result(test, suite, "the bound holds", "fail", p_value=0.0, adjusted_p=0.0)],
        findings=[Finding("envelope", text, {"x": error.x}, BROKEN_BOUND, test)],
        details={"count": 0, "interrupted": False, **details_of()},
    )
