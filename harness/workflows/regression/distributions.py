"""Whether a sampler whose stream changed still has the distribution that it had."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rngharness.core.errors import HarnessError
from rngharness.core.results.sample import Sample
from rngharness.workflows.regression.baseline import Baseline, StreamKey

# Of a sweep, at most so many settings are compared.
_MOST_SETTINGS = 12


@dataclass(frozen=True)
class Comparison:
    outcome: Literal["changed", "same", "unknown"]
    # What was found, or what the test could have found, or why there is no answer.
    text: str


def compare_streams(
    base: Baseline, new: Baseline, streams: Sequence[StreamKey], alpha: float
) -> Comparison | None:
    """By the draws that both sides have for these changed streams; None if they have none."""
    shared = [stream for stream in streams if stream in base.samples and stream in new.samples]
    if not shared:
        return None
    # Every seed has the same distribution, where every setting has its own.
    chosen = shared[:: math.ceil(len(shared) / _MOST_SETTINGS)] if base.settings else shared[:1]
    found = []
    for stream in chosen:
        try:
            one = compare_samples(
                base.samples[stream](), new.samples[stream](), alpha / len(chosen)
            )
        except HarnessError as error:
            one = Comparison("unknown", f"There is no sample to compare: {error}.")
        if base.settings:
            one = Comparison(one.outcome, f"At {stream.setting}: {one.text}")
        if one.outcome == "changed":
            return one
        found.append(one)
    first = next((one for one in found if one.outcome == "unknown"), found[0])
    extent = f"{len(chosen)} of the {len(streams)} changed settings were compared. "
    return Comparison(first.outcome, extent + first.text) if base.settings else first


def compare_samples(base: Sample, new: Sample, alpha: float) -> Comparison:
    """By `validate`, with the base as its reference. The two must be independent."""
    # Imported late: most diffs need neither SciPy's distributions nor any kernel.
    from rngharness.tasks.validate import validate

    before, after = (math.prod(sample.draws.shape[1:]) for sample in (base, new))
    if before != after:
        return Comparison("changed", f"A draw holds {after:,} values, where it held {before:,}.")
    precision = new.precision or base.precision
    report = validate(new.draws, reference=base.draws, alpha=alpha, precision=precision)
    if report.verdict == "fail":
        return Comparison("changed", f"With the base as the reference: {report.reason}")
    if report.verdict == "inconclusive":
        return Comparison("unknown", report.reason)
    sizes = f"{len(new.draws):,} draws were compared with {len(base.draws):,} of the base."
    return Comparison("same", " ".join([sizes, *report.details["ruled_out"][:1]]))
