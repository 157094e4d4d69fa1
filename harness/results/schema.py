"""The result JSON: strict when written, checked when read."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rngharness.errors import HarnessError
from rngharness.results.exhibits import Figure, Series, Table
from rngharness.results.model import Finding, Result
from rngharness.results.report import Report

SCHEMA = 1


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
    data = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Report):
        details = data.pop("details")
        data = {"schema": SCHEMA, **data, **details}
    elif isinstance(value, Finding):
        facts = data.pop("facts")
        data |= facts
    return encode(data)


def _split(data: Mapping[str, Any], target: Any, rest: str) -> dict[str, Any]:
    names = {field.name for field in fields(target)} - {rest}
    known = {key: value for key, value in data.items() if key in names}
    return known | {rest: {k: v for k, v in data.items() if k not in names and k != "schema"}}


def decode(data: Mapping[str, Any]) -> Report:
    parts = _split(data, Report, "details")
    parts["results"] = [Result(**item) for item in data["results"]]
    parts["findings"] = [Finding(**_split(item, Finding, "facts")) for item in data["findings"]]
    parts["tables"] = [Table(**item) for item in data["tables"]]
    parts["figures"] = [
        Figure(**(item | {"series": [Series(**series) for series in item["series"]]}))
        for item in data["figures"]
    ]
    parts["reports"] = [decode(item) for item in data["reports"]]
    return Report(**parts)


def read_report(path: str | os.PathLike[str]) -> Report:
    try:
        return decode(json.loads(Path(path).read_bytes()))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise HarnessError(f"cannot read {path}: {error}") from None
