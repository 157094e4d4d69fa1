"""Writing measurements as asv stores them, so that `asv publish` makes its site of them."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from asv_runner.statistics import compute_stats

from rngharness.core.errors import HarnessError
from rngharness.core.results.environment import describe_environment
from rngharness.core.results.files import write_atomically
from rngharness.workflows.asv.results import FORMAT

_STATISTICS = ("ci_99_a", "ci_99_b", "q_25", "q_75", "number", "repeat")
_COLUMNS = ("result", "params", "version", *(f"stats_{name}" for name in _STATISTICS), "samples")
_ENVIRONMENT = "rngharness"
_VERSION = "1"

# By benchmark and subject: the samples of a time, a value that is tracked, or None for a failure.
Measured = Mapping[str, Mapping[str, Sequence[float] | float | None]]


@dataclass(frozen=True)
class AsvFolder:
    """Holds asv.conf.json and the results. Those of other commits and machines are kept."""

    path: Path

    @property
    def settings(self) -> Path:
        return self.path / "asv.conf.json"

    def describe(self, repository: Path, branch: str, subjects: Mapping[str, list[str]]) -> None:
        """Write the settings, this machine, and the subjects of each benchmark."""
        settings = {"project": repository.name, "repo": str(repository), "dvcs": "git"}
        _write(self.settings, settings | {"branches": [branch], "version": 1})
        benchmarks = {name: _benchmark(name, names) for name, names in subjects.items()}
        _write(self.path / "results" / "benchmarks.json", benchmarks | {"version": FORMAT})
        _write(self._of_machine("machine.json"), _machine() | {"version": 1})

    def add(self, commit: str, date: int, measured: Measured) -> None:
        python = ".".join(describe_environment()["python"].split(".")[:2])
        data = {
            "commit_hash": commit,
            "env_name": _ENVIRONMENT,
            "date": 1000 * date,
            "params": _machine() | {"python": python},
            "python": python,
            "requirements": {},
            "env_vars": {},
            "result_columns": _COLUMNS,
            "results": {name: _cells(values) for name, values in measured.items()},
            "durations": {},
            "version": FORMAT,
        }
        _write(self._of_machine(f"{commit[:8]}-{_ENVIRONMENT}.json"), data)

    def _of_machine(self, name: str) -> Path:
        return self.path / "results" / _machine()["machine"] / name


def _machine() -> dict[str, str]:
    """Named by its processor, since a CI runner has a new host name each time."""
    ours = describe_environment()
    words = re.findall(r"[A-Za-z0-9]+", f"{ours['processor']} {ours['cores']} cores")
    facts = {"os": "system", "arch": "architecture", "cpu": "processor", "num_cpu": "cores"}
    return {"machine": "-".join(words)} | {key: str(ours[name]) for key, name in facts.items()}


def _benchmark(name: str, subjects: Sequence[str]) -> dict[str, Any]:
    is_time = ".time_" in name
    return {
        "name": name,
        "type": "time" if is_time else "track",
        "unit": "seconds" if is_time else "uniforms" if "uniforms" in name else "NumPy normals",
        "params": [list(map(repr, subjects))],
        "param_names": ["subject"],
        "code": "",
        "version": _VERSION,
    }


def _cells(values: Mapping[str, Sequence[float] | float | None]) -> list[Any]:
    samples = [one if isinstance(one, Sequence) else None for one in values.values()]
    summaries: list[tuple[Any, Mapping[str, float]]] = [
        compute_stats(turns, 1) if turns else (value, {})
        for turns, value in zip(samples, values.values(), strict=True)
    ]
    cells = [[value for value, _ in summaries], [list(map(repr, values))], _VERSION]
    if not any(samples):
        return cells
    return [*cells, *([stats.get(key) for _, stats in summaries] for key in _STATISTICS), samples]


def _write(path: Path, data: Mapping[str, Any]) -> None:
    text = json.dumps(data)
    try:
        if path.is_file() and path.read_bytes() == text.encode():
            return
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HarnessError(f"cannot write {path}: {error.strerror}") from None
    write_atomically(path, text)
