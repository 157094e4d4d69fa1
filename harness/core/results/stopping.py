"""The exceptions that carry the results so far."""

from rngharness.core.errors import HarnessError
from rngharness.core.results.report import Report


class StoppedError(HarnessError):
    """An error part way through, carrying the results so far."""

    def __init__(self, message: str, report: Report) -> None:
        super().__init__(message)
        self.report = report


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, carrying the results so far. It still stops a caller's own loop."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report


def deliver(report: Report, obstacle: BaseException | None = None) -> Report:
    """Return a finished report; after an error or Ctrl-C, raise with it, to stop the caller too."""
    if isinstance(obstacle, HarnessError):
        raise StoppedError(str(obstacle), report)
    if report.details.get("interrupted"):
        raise Interrupted(report)
    return report
