"""The one object that every command returns and every format renders."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from rngharness.core.results.environment import describe_environment
from rngharness.core.results.exhibits import Figure, Series, Table
from rngharness.core.results.files import write_atomically
from rngharness.core.results.formats import REPORT_FORMATS, format_of
from rngharness.core.results.model import Finding, Result, Verdict
from rngharness.core.thread_warnings import swapping_filters

if TYPE_CHECKING:
    import pandas as pd

# The version of the result JSON.
SCHEMA = 1


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True, repr=False)
class Report:
    """A verdict with its evidence, as every command returns it.

    Attributes
    ----------
    kind : str
        The command that made it, such as "certify".
    verdict : {"pass", "fail", "inconclusive"}
    reason : str
        Why, in plain words.
    subject : mapping
        At least its "name"; also the seed, and how the input was read.
    alpha : float or None
        The greatest chance that a sound subject fails.
    bytes : int
        The amount of data behind the verdict.
    suites : mapping
        A verdict for each suite that ran.
    results, findings : sequence of Result, sequence of Finding
        Every statistic; and what is wrong, the cause first. A pass has findings only as caveats.
    notes : sequence of str
        What a pass rules out, what was inferred and what was left unread.
    tables, figures : sequence of Table, sequence of Figure
    reports : sequence of Report
        One for each job of a campaign.
    details : mapping
        What belongs to this kind of report alone. Its keys read as attributes, as in
        ``report.period``, and stand at the top level of the JSON.
    command : str
        The command line or call that reproduces it.
    environment : mapping
        The versions and the machine.
    seconds : float
        How long it took.
    date : str or None
        When it was made, in ISO 8601 and UTC; None for a stored result that does not say.
    """

    kind: str
    verdict: Verdict
    reason: str
    subject: Mapping[str, Any]
    alpha: float | None = None
    bytes: int = 0
    suites: Mapping[str, Verdict] = field(default_factory=dict)
    results: Sequence[Result] = ()
    findings: Sequence[Finding] = ()
    notes: Sequence[str] = ()
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    reports: Sequence["Report"] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    command: str = ""
    environment: Mapping[str, Any] = field(default_factory=describe_environment)
    seconds: float = 0.0
    date: str | None = field(default_factory=_now)

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["details"][name]
        except KeyError:
            raise AttributeError(name) from None

    def to_dict(self) -> dict[str, Any]:
        """The result JSON as plain Python data."""
        return dict(encode(self))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each statistic; for a comparison or a diff, its rows."""
        with swapping_filters():
            return self._frame()

    def _frame(self) -> "pd.DataFrame":
        import pandas as pd

        if "rows" in self.details:
            return pd.DataFrame(self.details["rows"])
        columns = [column.name for column in fields(Result)]
        if self.reports:
            rows = [
                {"subject": job.subject["name"], **vars(result)}
                for job in self.reports
                for result in job.results
            ]
            return pd.DataFrame(rows, columns=["subject", *columns])
        if not self.results and self.tables:
            return pd.DataFrame(self.tables[0].rows, columns=list(self.tables[0].columns))
        return pd.DataFrame([vars(result) for result in self.results], columns=columns)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write atomically, in the format that the extension names."""
        write_atomically(path, format_of(path).render(self))

    def __repr__(self) -> str:
        return f"<Report {self.kind} {self.subject.get('name')}: {self.verdict}. {self.reason}>"

    def __str__(self) -> str:
        return REPORT_FORMATS.get("text").render(self)

    def _repr_html_(self) -> str:
        import html

        # A frame keeps the page's styles out of the notebook.
        page = html.escape(REPORT_FORMATS.get("html").render(self))
        return f'<iframe srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'


def encode(value: Any) -> Any:
    """Plain data for strict JSON: a number that is not finite becomes null."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, list | tuple):
        return [encode(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): encode(item) for key, item in value.items()}
    if not is_dataclass(value):
        return str(value)
    data = dict(vars(value))
    if isinstance(value, Report):
        details = data.pop("details")
        data = {"schema": SCHEMA, **data, **details}
    elif isinstance(value, Finding):
        facts = data.pop("facts")
        if value.harms_simulation is None:
            del data["harms_simulation"]
        data |= facts
    elif isinstance(value, Series) and value.style != "heat":
        del data["z"]
    return encode(data)
