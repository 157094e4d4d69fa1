"""A result of any kind, reduced to a baseline for each subject: the figures that `diff` checks."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from rngharness.core.results.report import Report
from rngharness.core.results.sample import Sample
from rngharness.core.user_objects import without_parameters
from rngharness.inputs.programs.command import is_program
from rngharness.inputs.resolve import names_a_file
from rngharness.workflows.asv.report import is_relative, name_of

RANK = {"pass": 0, "inconclusive": 1, "fail": 2}
# What makes two subjects of one name give the same stream.
_STREAM_KEYS = ("seed", "generator", "streams", "split")
# A fingerprint covers this many values, or all that there were.
_FINGERPRINTED = 1024
# The variates assumed to be behind a count of uniforms that does not say.
_FEW_VARIATES = 10_000


@dataclass(frozen=True)
class Estimate:
    """A cost, with the interval that its noise spans."""

    value: float
    low: float
    high: float
    unit: str = ""


class StreamKey(NamedTuple):
    """What seeded a stream, such as "seed 1", and its setting if it is one of a sweep's."""

    seeding: str
    setting: str | None = None


@dataclass(frozen=True)
class Baseline:
    verdict: str | None = None
    reason: str = ""
    error: str | None = None
    # The code that ran, which several cases share if they differ in parameters or options.
    code: str | None = None
    # Whether either verdict was expected, so that only chance may separate two seeds.
    borderline: bool = False
    suites: Mapping[str, str] = field(default_factory=dict)
    # For each stream tested, by what seeded it: a hash of its start, if it can be reproduced.
    streams: Mapping[StreamKey, str | None] = field(default_factory=dict)
    stream_may_change: bool = False
    is_sampler: bool = False
    # For some of those streams: how to get draws that are independent of any other stream's.
    samples: Mapping[StreamKey, Callable[[], Sample]] = field(default_factory=dict)
    # For a sweep: the verdict at each setting.
    settings: Mapping[str, str] = field(default_factory=dict)
    uniforms: Estimate | None = None
    # A time or an amount of memory, and the version of the code that measured it.
    cost: Estimate | None = None
    method: str = ""
    # How long some fixed work took beside it, which tells a busy machine from slow code.
    reference: float | None = None
    # Exact figures from theory, for which higher is better.
    merits: Mapping[str, int] = field(default_factory=dict)


def baselines(report: Report) -> dict[str, Baseline]:
    rows = report.details.get("rows", ())
    if report.kind == "run":
        return _of_campaign(report)
    if report.kind == "compare":
        return {row["name"]: _of_compared(row, report) for row in rows}
    if report.kind == "asv":
        return _of_commit([row for row in rows if _run_of(row) == _run_of(rows[-1])])
    return {report.subject["name"]: _of_single(report)}


def _of_single(report: Report) -> Baseline:
    details = report.details
    merits = {"the period": details.get("period")} | {
        f"nu^2 in dimension {row.get('dimension')}": row.get("nu2")
        for row in details.get("spectral") or ()
    }
    return Baseline(
        report.verdict,
        report.reason,
        details.get("error"),
        _code_of(report.subject["name"]),
        borderline=details.get("expected") == "any",
        suites=report.suites,
        streams=_streams_of(report),
        stream_may_change=details.get("stream_may_change", False),
        is_sampler=report.kind == "validate" and "horizon" not in report.subject,
        samples=_samples_of(report),
        settings={str(row["setting"]): str(row.get("verdict")) for row in _settings_of(report)},
        uniforms=_uniforms(details.get("uniforms_per_variate"), details.get("count")),
        merits={name: value for name, value in merits.items() if isinstance(value, int)},
    )


def _of_campaign(report: Report) -> dict[str, Baseline]:
    cases = defaultdict(list)
    for job in report.reports:
        cases[job.details.get("case", job.subject["name"])].append(job)
    found = {case: _of_case(jobs) for case, jobs in cases.items()}
    for finding in report.findings:
        case = str(finding.facts.get("case"))
        if finding.kind == "systematic" and case in found:
            found[case] = replace(found[case], verdict="fail", reason=finding.text)
    return found


def _of_case(jobs: Sequence[Report]) -> Baseline:
    """A subject counts as on its worst seed, leaving out a doubt that the others dispelled."""
    settled = [
        job
        for job in jobs
        if not (job.verdict == "inconclusive" and job.details.get("as_expected"))
    ]
    worst = max(settled or jobs, key=lambda j: (bool(j.details.get("error")), RANK[j.verdict]))
    streams = {key: value for job in jobs for key, value in _streams_of(job).items()}
    samples = {key: value for job in jobs for key, value in _samples_of(job).items()}
    return replace(_of_single(worst), streams=streams, samples=samples)


def _of_compared(row: Mapping[str, Any], report: Report) -> Baseline:
    uniforms = row.get("uniforms_per_variate")
    return Baseline(
        row.get("verdict"),
        error=row.get("error"),
        code=_code_of(row["name"]),
        streams={_stream_of(report): row.get("digest")},
        is_sampler="generator" in report.subject,
        uniforms=_uniforms(uniforms, row.get("variates"), row.get("uniforms_error")),
        cost=_estimate(row.get("ns_per_variate"), row.get("ns_low"), row.get("ns_high"), "ns"),
        reference=report.details.get("reference_ns"),
    )


def _of_commit(rows: Sequence[Mapping[str, Any]]) -> dict[str, Baseline]:
    """A relative time is not judged itself: it checks the time of the same class and subject."""

    def family(row: Mapping[str, Any]) -> tuple[str, str]:
        return row["benchmark"].rpartition(".")[0], row["subject"]

    relative = {family(row): row["value"] for row in rows if is_relative(row)}
    return {
        name_of(row): _of_benchmark(row, relative.get(family(row)))
        for row in rows
        if row["status"] != "skipped" and not is_relative(row)
    }


def _of_benchmark(row: Mapping[str, Any], relative: float | None) -> Baseline:
    if row["status"] == "failed":
        return Baseline(error="the benchmark failed")
    # Noise only ever adds time, so the lower quartile is steadier than asv's median.
    measured = _estimate(row["low"] or row["value"], row["low"], row["high"], row["unit"])
    if row["benchmark"].endswith(".track_uniforms_per_variate"):
        return Baseline(uniforms=measured, method=row["version"])
    reference = measured.value / relative if measured and relative else None
    return Baseline(cost=measured, method=row["version"], reference=reference)


def _code_of(name: str) -> str:
    """A spec or a reference without its parameters. A file or a program keeps its whole name."""
    return name if is_program(name) or names_a_file(name) else without_parameters(name)


def _run_of(row: Mapping[str, Any]) -> list[str]:
    return [row["commit"], row["machine"], row["environment"]]


def _settings_of(report: Report) -> list[Mapping[str, Any]]:
    return [row for row in report.details.get("rows", ()) if "setting" in row]


def streams_with_rows(report: Report) -> dict[StreamKey, Mapping[str, Any]]:
    """Each stream, with the details of its run. A sweep has a stream for each setting."""
    swept = {_stream_of(report, row): row for row in _settings_of(report)}
    return swept or {_stream_of(report): report.details}


def _streams_of(report: Report) -> dict[StreamKey, str | None]:
    return {stream: row.get("fingerprint") for stream, row in streams_with_rows(report).items()}


def _samples_of(report: Report) -> dict[StreamKey, Callable[[], Sample]]:
    stored = report.details.get("sample")
    return {_stream_of(report): partial(Sample.decoded, stored)} if stored else {}


def _stream_of(report: Report, row: Mapping[str, Any] | None = None) -> StreamKey:
    given = {key: report.subject.get(key) for key in _STREAM_KEYS}
    facts = [f"{key} {value}" for key, value in given.items() if value is not None]
    count = (row or report.details).get("count")
    if count is not None and count < _FINGERPRINTED:
        facts.append(f"count {count}")
    return StreamKey(", ".join(facts), str(row["setting"]) if row else None)


def _estimate(
    value: float | None, low: float | None, high: float | None, unit: str = ""
) -> Estimate | None:
    if value is None or value <= 0:
        return None
    return Estimate(value, value if low is None else low, value if high is None else high, unit)


def _uniforms(mean: float | None, count: int | None, error: float | None = None) -> Estimate | None:
    """Uniforms per variate within five standard errors, which a change of seed does not cross."""
    if mean is None:
        return None
    # Trials until acceptance are geometric, so their spread is below their mean.
    bound = mean / math.sqrt(count if count and count > 0 else _FEW_VARIATES)
    margin = 5 * max(bound, error or 0)
    return _estimate(mean, mean - margin, mean + margin)
