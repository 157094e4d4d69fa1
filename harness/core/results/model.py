"""The small frozen pieces of a report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Verdict = Literal["pass", "fail", "inconclusive"]
Status = Literal["pass", "suspect", "fail", "caveat", "skipped"]


@dataclass(frozen=True)
class Result:
    """One statistic, judged.

    Attributes
    ----------
    test, suite, label : str
    status : {"pass", "suspect", "fail", "caveat", "skipped"}
        "caveat" is a failure that the purpose of the run tolerates.
    statistic, p_value : float or None
    evidence : float or None
        The p-value that the verdict used: two-sided, and valid far into the tail.
    adjusted_p : float or None
        The least alpha at which this statistic alone would fail the whole run.
    n : int
        The number of observations behind it.
    parameters : mapping
    reason : str or None
        Why it was skipped, or how it fared on fresh data.
    """

    test: str
    suite: str
    label: str
    status: Status
    statistic: float | None = None
    p_value: float | None = None
    evidence: float | None = None
    adjusted_p: float | None = None
    n: int = 0
    parameters: Mapping[str, Any] = field(default_factory=dict)
    reason: str | None = None


@dataclass(frozen=True)
class Finding:
    """What is wrong, in one plain sentence.

    Parameters
    ----------
    kind : str
        A word for programs to tell findings apart by, such as "period".
    text : str
        The sentence.
    facts : mapping, optional
        Its figures, which read as attributes: ``finding.period``.
    harm : str, optional
        The impact of the fault, in one sentence.
    test : str, optional
        The test that found it. The engine fills this in.
    harms_simulation : bool, optional
        Whether it can harm a simulation, or only makes the values predictable. `certify` fills
        this in.
    """

    kind: str
    text: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    harm: str | None = None
    test: str | None = None
    harms_simulation: bool | None = None

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["facts"][name]
        except KeyError:
            raise AttributeError(name) from None

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Measurement:
    """One statistic at one look, as `Test.measure` gives it.

    Parameters
    ----------
    label : str
        It is unique in its test, and the same at every look.
    statistic, p_value : float
    n : int
        The number of observations behind it.
    parameters : mapping, optional
        Further facts for the report.
    evidence : float, optional
        The p-value that the verdict uses, where that is not `p_value`: a two-sided one, say. Under
        the null hypothesis P(evidence <= x) <= x must hold, down to about x = 1e-12.
    weight : float, default 1
        Its Bonferroni weight within the test, fixed before the data. At 0 it is shown but not
        judged.
    randomised : bool, default True
        Whether it may depend on the random fill-in of whole or rounded numbers. In a very small
        sample, only the statistics that do not are judged.
    """

    label: str
    statistic: float
    p_value: float
    n: int
    parameters: Mapping[str, Any] = field(default_factory=dict)
    evidence: float | None = None
    weight: float = 1.0
    randomised: bool = True


@dataclass(frozen=True)
class Skip:
    """A statistic that cannot be judged, and why: "needs 4,096 values"."""

    label: str
    reason: str


# What a test gives at a look.
Measurements = Iterable[Measurement | Skip]
