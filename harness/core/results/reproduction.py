"""A report's Reproduce line, or else the note that says why it has none."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from rngharness.core.command_line import written_call
from rngharness.core.expressions import UnnamedError
from rngharness.core.results.report import Report
from rngharness.core.units import listed

INTERRUPTED = "the run was interrupted"


@dataclass(frozen=True)
class Reproduction:
    # The call that was made; empty if it cannot be written down.
    call: str = ""
    # Why there is no call that gives the same result; None if there is one.
    obstacle: str | None = None

    @classmethod
    def of(cls, write_call: Callable[[], str], obstacle: str | None = None) -> Self:
        try:
            call = write_call()
        except UnnamedError as error:
            return cls("", obstacle or str(error))
        if not call.isprintable():
            return cls("", obstacle or "an argument holds a character that a report cannot show")
        return cls(call, obstacle)

    @classmethod
    def of_call(
        cls, function: str, *subjects: Any, used: Collection[str] = (), **keywords: Any
    ) -> Self:
        return cls.of(lambda: written_call(function, subjects, keywords, used))

    @property
    def line(self) -> str:
        return "" if self.obstacle else self.call

    def added_to(self, report: Report, remedy: str = "", unseeded: Sequence[str] = ()) -> Report:
        """The report with the line, or else with a note that ends in the sentence `remedy`.

        `unseeded` names those of the report's several subjects whose draws no seed fixes.
        """
        if not self.obstacle:
            notes = [*report.notes]
            if unseeded:
                names = listed([*dict.fromkeys(unseeded)])
                notes.append(f"No seed fixes {names}, so the Reproduce line gives new draws there.")
            return replace(report, command=self.call, notes=notes)
        remedy = f"To run it again: {self.call}" if self.call else remedy
        note = f"There is no Reproduce line, because {self.obstacle}. {remedy}".strip()
        details = {**report.details, "no_command": note}
        return replace(report, command="", notes=[*report.notes, note], details=details)
