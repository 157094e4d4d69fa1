"""Fresh draws of a sampler that has been validated, to compare with another version of it."""

import math
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.registry import is_built_in
from rngharness.core.results.report import Report
from rngharness.core.results.sample import Sample
from rngharness.inputs.kinds import PROCESS, REFERENCE
from rngharness.inputs.objects.opening import block_size, read_alike
from rngharness.inputs.objects.rows import DataRows
from rngharness.inputs.programs.process import ending_programs
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.tasks.request import Request
from rngharness.tasks.seeds import seed_of_sample

_KEPT_DRAWS = 10_000
_KEPT_NUMBERS = 1 << 18
_FIRST_READ = 16


def with_sample(report: Report, request: Request) -> Report:
    """The report with draws to keep, if its subject is seeded and may be edited."""
    subject, fingerprint = request.subject, report.details.get("fingerprint")
    ours = subject.origin == "name" and is_built_in(subject.target)
    # Only one that is named can be started again without the caller's objects noticing.
    if ours or not (subject.word and fingerprint) or report.details.get("interrupted"):
        return report
    # A slow sampler was tested on fewer draws, but a faulty one may have been stopped early.
    affordable = report.count * (4 if report.verdict == "fail" else 1)
    count = min(_KEPT_DRAWS, request.settings.amount or _KEPT_DRAWS, affordable)
    # The verdict does not depend on it, so it stands whatever happens here.
    with suppress(HarnessError):
        if stored := draw_sample(request, fingerprint, count, _KEPT_NUMBERS).encoded():
            return replace(report, details={**report.details, "sample": stored})
    return report


@ending_programs()
def draw_sample(request: Request, fingerprint: str, draws: int, numbers: int) -> Sample:
    """At most so many draws and numbers, on a seed that comes from the stream's `fingerprint`."""
    require(request.kind is not PROCESS, "a process cannot have a reference")
    seed = seed_of_sample(fingerprint, request.options.generator)
    require(seed is not None, "its generator takes no other seed")
    request = request.changed(seed=seed)
    with closing(request.open(raw=True)) as source:
        _set_row_shape(source, request)
        parts = [source.read(min(_FIRST_READ, draws)).values]
        shape = parts[0].shape[1:]
        size = max(math.prod(shape), 1)
        missing = min(draws, numbers // size) - len(parts[0])
        while missing > 0 and len(parts[-1]):
            parts.append(read_alike(source, min(missing, block_size(size)), shape).copy())
            missing -= len(parts[-1])
        kept = [part for part in parts if len(part)]
        require(kept, f"{request.subject.name} gave no draws")
        return Sample(np.concatenate(kept), request.options.precision or source.precision)


def _set_row_shape(source: DrawSource, request: Request) -> None:
    """Make a row one draw, however a program lays its numbers out."""
    if isinstance(source, DataRows) and source.row_shape is None:
        source.row_shape = request.null.shape or ()
        if request.kind is REFERENCE:
            with closing(request.open_reference(request.options.seed)) as reference:
                source.row_shape = reference.read(_FIRST_READ).values.shape[1:]
