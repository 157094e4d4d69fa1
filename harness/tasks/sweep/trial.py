"""What happened at one setting."""

from dataclasses import dataclass, field
from typing import Any, Literal

from rngharness.core.parameters import Setting
from rngharness.core.results.report import Report
from rngharness.core.results.reproduction import Reproduction
from rngharness.tasks.sweep.axis import written

# "undefined" is where the distribution refuses the parameters; "refused" is any other error.
Outcome = Literal["pass", "fail", "inconclusive", "refused", "undefined"]


@dataclass(frozen=True, eq=False)
class Trial:
    setting: Setting
    outcome: Outcome
    # The reason for the verdict, or the error.
    reason: str
    report: Report | None = None
    # The call that repeats this setting alone.
    reproduction: Reproduction = field(default_factory=Reproduction)
    # Whether it was added to narrow a boundary, rather than planned.
    narrowing: bool = False

    @property
    def command(self) -> str:
        return self.reproduction.line

    @property
    def label(self) -> str:
        return label_of(self.setting)

    @property
    def least_p(self) -> float | None:
        """The least p-value, adjusted within this setting."""
        results = self.report.results if self.report else ()
        return min((one.adjusted_p for one in results if one.adjusted_p is not None), default=None)

    def detail(self, key: str) -> Any:
        return self.report.details.get(key) if self.report else None


def label_of(setting: Setting) -> str:
    return ", ".join(f"{name}={written(value)}" for name, value in setting.items())
