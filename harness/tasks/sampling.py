"""Fresh draws of a sampler that has been validated, to compare with another version of it."""

import hashlib
import math
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.registry import is_built_in
from rngharness.core.results.report import Report
from rngharness.core.results.sample import Sample
from rngharness.inputs.kinds import OBJECTS, VARIATES
from rngharness.inputs.objects.opening import block_size, read_alike
from rngharness.inputs.objects.rows import DataRows
from rngharness.inputs.options import Options
from rngharness.inputs.programs.process import ending_programs
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import Subject, is_data
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.inputs.variates.draw_sources import DrawSource
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.objects.base import ObjectDistribution
from rngharness.tasks.tables import coder_for

_KEPT_DRAWS = 10_000
_KEPT_NUMBERS = 1 << 18
_FIRST_READ = 16

Claim = Distribution | ObjectDistribution | Subject | None


def with_sample(
    report: Report, subject: Subject, claim: Claim, options: Options, asked: int | None
) -> Report:
    """The report with draws to keep, if its subject is seeded and may be edited."""
    fingerprint = report.details.get("fingerprint")
    ours = subject.origin == "name" and is_built_in(subject.target)
    if ours or not fingerprint or report.details.get("interrupted"):
        return report
    # A slow sampler was tested on fewer draws, but a faulty one may have been stopped early.
    affordable = report.count * (4 if report.verdict == "fail" else 1)
    count = min(_KEPT_DRAWS, asked or _KEPT_DRAWS, affordable)
    # The verdict does not depend on it, so it stands whatever happens here.
    with suppress(HarnessError):
        sample = draw_sample(subject, claim, options, fingerprint, count, _KEPT_NUMBERS)
        if stored := sample.encoded():
            return replace(report, details={**report.details, "sample": stored})
    return report


@ending_programs()
def draw_sample(
    subject: Subject, claim: Claim, options: Options, fingerprint: str, draws: int, numbers: int
) -> Sample:
    """At most so many draws and numbers. `claim` is the distribution or the reference.

    The seed comes from the stream's `fingerprint`. On one seed two versions of a sampler would
    give dependent draws, such as -log(u) and -log(1 - u), and a two-sample test would not hold.
    """
    options = replace(options, seed=_seed_from(fingerprint, options.generator))
    with closing(_open(subject, claim, options)) as source:
        parts = [source.read(min(_FIRST_READ, draws)).values]
        shape = parts[0].shape[1:]
        size = max(math.prod(shape), 1)
        missing = min(draws, numbers // size) - len(parts[0])
        while missing > 0 and len(parts[-1]):
            parts.append(read_alike(source, min(missing, block_size(size)), shape).copy())
            missing -= len(parts[-1])
        kept = [part for part in parts if len(part)]
        require(kept, f"{subject.name} gave no draws")
        return Sample(np.concatenate(kept), options.precision or source.precision)


def _seed_from(fingerprint: str, generator: Any) -> int:
    entropy = int.from_bytes(hashlib.sha256(f"sample {fingerprint}".encode()).digest())
    if generator is None:
        return 1 + entropy % 2**30
    seed = find_recipe(generator).seed_from(entropy) if isinstance(generator, str) else None
    if seed is None:
        raise HarnessError("its generator takes no other seed")
    return seed


def _open(subject: Subject, claim: Claim, options: Options) -> DrawSource:
    """So that a row is one draw, however a program lays its numbers out."""
    if is_data(subject.target) and isinstance(claim, Distribution):
        return VARIATES.open(subject, replace(options, coder=coder_for(claim)))
    reading = options.reading
    own = options if is_data(subject.target) else replace(options, reading=Reading())
    source = OBJECTS.open(subject, own)
    if isinstance(claim, ObjectDistribution):
        source.due_shape = claim.shape
    if isinstance(source, DataRows) and source.row_shape is None:
        source.row_shape = source.due_shape
        if isinstance(claim, Subject):
            theirs = Options(options.seed, reading if is_data(claim.target) else Reading())
            with closing(OBJECTS.open(claim, theirs)) as reference:
                source.row_shape = reference.read(_FIRST_READ).values.shape[1:]
    return source
