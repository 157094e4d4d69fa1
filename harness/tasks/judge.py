"""From a request to its report, for the callers that may hold a request of any command."""

from rngharness.core.results.report import Report
from rngharness.inputs.programs.output import ran_short
from rngharness.tasks.request import Request


def judge(request: Request) -> Report:
    # Each is imported only for its own requests: validating brings scipy.stats.
    if request.command == "certify":
        from rngharness.tasks.certification import judge_generator

        return judge_generator(request)
    from rngharness.tasks.validation import judge_sampler

    return judge_sampler(request)


def judge_up_to(request: Request) -> Report:
    """Judge the request's amount or, for a program that ends before that, all of its output."""
    report = judge(request)
    if not ran_short(report):
        return report
    return judge(request.changed(seed=report.subject["seed"], level=None, bytes=None, draws=None))
