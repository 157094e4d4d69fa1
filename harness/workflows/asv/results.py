"""The files in asv's results folder, as one row for each measurement."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from rngharness.core.errors import HarnessError
from rngharness.core.results.json_file import blaming, read_object
from rngharness.core.results.shapes import DamageError, conform, require
from rngharness.workflows.asv.order import Order, git_order

FORMAT = 2
_NOT_RESULTS = ("benchmarks.json", "machine.json")
_MACHINE_KEYS = {
    "machine": "machine",
    "processor": "cpu",
    "architecture": "arch",
    "cores": "num_cpu",
}
# asv tells a benchmark's kind by the start of its name.
_UNITS = {"time": "seconds", "timeraw": "seconds", "peakmem": "bytes", "mem": "bytes"}


@dataclass(frozen=True)
class AsvRun:
    """One commit, measured on one machine in one environment."""

    date: str
    commit: str
    machine: Mapping[str, Any]
    rows: Sequence[Mapping[str, Any]]


def read_runs(path: Path) -> tuple[list[AsvRun], Order]:
    """The runs in a result file, a machine's folder or the results folder, in git's order."""
    files = [path]
    if path.is_dir():
        folders = [marker.parent for marker in path.glob("*/machine.json")]
        folders += [path] if (path / "machine.json").exists() else []
        files = [f for d in folders for f in sorted(d.glob("*.json")) if f.name not in _NOT_RESULTS]
    if not files:
        raise HarnessError(
            f"{path} is a folder with no results of asv in it (`asv run --python=same` saves none "
            "without --set-commit-hash)"
        )
    runs = sorted(map(_read_run, files), key=lambda run: run.date)
    order = git_order(list(dict.fromkeys(run.commit for run in runs)), path)
    places = {commit: place for place, commit in enumerate(order.commits)}
    return sorted(runs, key=lambda run: places[run.commit]), order


def _read_run(path: Path) -> AsvRun:
    data = read_object(path)
    with blaming(path):
        require(data, ["version"], "")
        if data["version"] != FORMAT:
            raise HarnessError(
                f"{path} is in asv's format {data['version']!r}, and only {FORMAT} can be read; "
                "`asv update` converts older files"
            )
        require(data, ["commit_hash", "date", "params", "result_columns", "results"], "")
        params = conform(data["params"], Mapping[str, Any], "params")
        machine = {ours: params.get(theirs) for ours, theirs in _MACHINE_KEYS.items()}
        commit, date = conform(data["commit_hash"], str, "commit_hash"), _date(data["date"])
        shared = {
            "commit": commit,
            "date": date,
            "machine": str(machine["machine"]),
            "environment": str(data.get("env_name", "")),
        }
        columns = conform(data["result_columns"], Sequence[str], "result_columns")
        results = conform(data["results"], Mapping[str, Sequence[Any]], "results")
        rows = [
            row | shared
            for name, cells in sorted(results.items())
            # asv leaves out the columns that are null at the end of a row.
            for row in _rows(name, dict(zip(columns, cells, strict=False)))
        ]
    return AsvRun(date, commit, machine, rows)


def _date(milliseconds: Any) -> str:
    try:
        moment = datetime.fromtimestamp(conform(milliseconds, float, "date") / 1000, UTC)
    except (OverflowError, OSError, ValueError):
        raise DamageError("date is not a time") from None
    return moment.isoformat(timespec="seconds")


def _rows(name: str, cells: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    params = conform(cells.get("params") or [], Sequence[Sequence[str]], f"{name}'s params")
    count = math.prod(map(len, params))
    values, lows, highs = (
        _column(cells.get(key), count, f"{name}'s {key}")
        for key in ("result", "stats_q_25", "stats_q_75")
    )
    for choice, value, low, high in zip(
        itertools.product(*params), values, lows, highs, strict=False
    ):
        status = "failed" if value is None else "skipped" if math.isnan(value) else "measured"
        yield {
            "benchmark": name,
            "subject": ", ".join(text.strip("'") for text in choice),
            "status": status,
            "value": _finite(value),
            "low": _finite(low),
            "high": _finite(high),
            "unit": _UNITS.get(name.rpartition(".")[2].partition("_")[0], ""),
            "version": str(cells.get("version")),
        }


def _column(values: Any, count: int, place: str) -> Sequence[float | None]:
    """Null stands for a list of nulls."""
    if values is None and count <= 10**6:
        return [None] * count
    if not isinstance(values, list) or len(values) != count:
        raise DamageError(f"{place} does not match its parameters")
    return [v if isinstance(v, float) else conform(v, float | None, place) for v in values]


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
