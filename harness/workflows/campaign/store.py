"""The folder behind `--resume`: a result JSON for each finished job, named by what decides it."""

import hashlib
import importlib
import os
import re
import secrets
from functools import cache
from importlib.metadata import version
from pathlib import Path

from rngharness.core.errors import HarnessError
from rngharness.core.results import checksummed
from rngharness.core.results.checksummed import digest
from rngharness.core.results.report import Report
from rngharness.core.results.schema import decode
from rngharness.core.version import VERSION
from rngharness.workflows.campaign.job import Job

_PACKAGES = ("rngharness", "rngharness.generators", "rngharness.suites")
_SMALL_SAMPLE = 128


class Store:
    def __init__(self, folder: str | os.PathLike[str], alpha: float) -> None:
        self.folder = Path(folder)
        self._alpha = alpha
        self._digest_of = cache(_digest_of_file)
        self._keys: dict[str, str] = {}
        # How many entries were found that could not be trusted.
        self.damaged = 0
        if os.path.lexists(folder) and not os.path.isdir(folder):  # noqa: PTH112 - never raises
            raise HarnessError(f"cannot resume from {folder}: it is not a folder")
        checksummed.make_folder(self.folder)

    def recall(self, job: Job) -> Report | None:
        """The job's stored report, if there is one that still holds."""
        path = self._path(job)
        if not path.exists():
            return None
        try:
            report = read_entry(path)
        except HarnessError:
            self.damaged += 1
            return None
        return report if _holds_at(report, job.shares["alpha"]) else None

    def keep(self, job: Job, report: Report) -> None:
        checksummed.write(self._path(job), report.to_dict())

    def _path(self, job: Job) -> Path:
        # Worked out once, before the job runs: its files may be edited while it does.
        if job.label not in self._keys:
            code = sorted(map(self._digest_of, job.code or ()))
            contents = [*code, *map(self._digest_of, (*job.data, *job.programs))]
            unknowable = secrets.token_hex() if job.code is None else None
            call = [job.command, job.subject, sorted(job.options.items()), self._alpha]
            self._keys[job.label] = digest([call, contents, unknowable, VERSION, software()])[:24]
        name = re.sub(r"\W+", "-", job.subject, flags=re.ASCII).strip("-")[:40]
        return self.folder / f"{name}-{self._keys[job.label]}.json"


def read_entry(path: Path) -> Report:
    """The report in an entry, provided that neither its content nor its name has changed."""
    return decode(checksummed.read(path), path)


def _holds_at(report: Report, alpha: float) -> bool:
    """Whether a verdict stands at the share of alpha that a longer or shorter campaign gives."""
    if report.alpha == alpha:
        return True
    # In a small sample, what is judged and the adjusted p-values both depend on alpha.
    if report.details.get("count", _SMALL_SAMPLE) < _SMALL_SAMPLE:
        return False
    counted = [result for result in report.results if result.status != "caveat"]
    judged = [result.adjusted_p for result in counted if result.adjusted_p is not None]
    return report.verdict == ("fail" if min(judged, default=1) <= alpha else "pass")


def _digest_of_file(name: str) -> str:
    """A hash of the content; for a device or a pipe, which never repeats, one that is new."""
    try:
        if Path(name).is_file():
            with Path(name).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass  # the job will say why
    return secrets.token_hex()


@cache
def software() -> list[str]:
    """The libraries' versions, and our source: many commits share one version number."""
    folders = [Path(importlib.import_module(name).__path__[0]) for name in _PACKAGES]
    files = {file for folder in folders for file in folder.rglob("*.py")}
    source = digest(sorted(_digest_of_file(str(file)) for file in files))
    return [source, *map(version, ("numpy", "scipy", "numba"))]
