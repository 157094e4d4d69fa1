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
    # A sentence on what to do instead.
    remedy: str = ""

    @classmethod
    def of(cls, write_call: Callable[[], str], obstacle: str | None = None, **settled: Any) -> Self:
        """`settled` holds the keywords that the run chose for itself, such as its seed."""
        try:
            call = write_call()
            if not call.isprintable():
                raise UnnamedError("an argument holds a character that a report cannot show")
        except UnnamedError as error:
            if obstacle:
                return cls("", obstacle)
            added = [f"{key}={value!r}" for key, value in settled.items() if value is not None]
            more = f", with {listed(added)}," if added else ""
            return cls("", str(error), f"The same call{more} gives the same result.")
        return cls(call, obstacle, f"To run it again: {call}")

    @classmethod
    def of_call(
        cls, function: str, *subjects: Any, used: Collection[str] = (), **keywords: Any
    ) -> Self:
        return cls.of(lambda: written_call(function, subjects, keywords, used))

    @property
    def line(self) -> str:
        return "" if self.obstacle else self.call

    def added_to(self, report: Report, unseeded: Sequence[str] = ()) -> Report:
        """The report with the line, or else with the note on why it has none.

        `unseeded` names those of the report's several subjects whose draws no seed fixes.
        """
        if not self.obstacle:
            notes = [*report.notes]
            if unseeded:
                names = listed([*dict.fromkeys(unseeded)])
                notes.append(f"No seed fixes {names}, so the Reproduce line gives new draws there.")
            return replace(report, command=self.call, notes=notes)
        note = f"There is no Reproduce line, because {self.obstacle}. {self.remedy}".strip()
        details = {**report.details, "no_command": note}
        return replace(report, command="", notes=[*report.notes, note], details=details)
