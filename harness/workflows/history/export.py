"""A history's measurements as benchmarks of asv, named as those of our own suite are."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from rngharness.inputs.programs.command import is_program
from rngharness.workflows.asv.folder import AsvFolder
from rngharness.workflows.history.blame import cases_of
from rngharness.workflows.history.records import Record
from rngharness.workflows.history.repository import Commit, Repository
from rngharness.workflows.history.slowdowns import seconds_of
from rngharness.workflows.history.summary import noun_of

_FAMILIES = {"number": "Generators", "variate": "Samplers"}


def export(
    folder: AsvFolder, repository: Repository, commits: Sequence[Commit], records: Sequence[Record]
) -> None:
    timed = [case for case in cases_of(records) if any(case in one.times for one in records)]
    nouns = {case: noun_of(case, records) for case in timed}
    measured = [_measured(record, nouns) for record in records]
    subjects = {name: list(values) for name, values in measured[-1].items()}
    folder.describe(repository.work_tree, repository.branch_of(commits[-1]), subjects)
    for commit, values in zip(commits, measured, strict=True):
        folder.add(commit.hash, commit.date, values)


def _measured(record: Record, nouns: dict[str, str]) -> dict[str, dict[str, Any]]:
    """asv takes None for a failure, and NaN for a skip."""
    found: dict[str, dict[str, Any]] = defaultdict(dict)
    for case, noun in nouns.items():
        family = "Programs" if is_program(case) else _FAMILIES[noun]
        judged = record.cases.get(case)
        turns = record.times.get(case) if judged else None
        found[f"{family}.time_per_{noun}"][case] = turns
        relative = seconds_of(turns) / seconds_of(record.control) if turns else math.nan
        found[f"{family}.track_relative_time"][case] = relative
        if noun == "variate":
            uniforms = judged.uniforms.value if judged and judged.uniforms else math.nan
            found[f"{family}.track_uniforms_per_variate"][case] = uniforms
    return found
