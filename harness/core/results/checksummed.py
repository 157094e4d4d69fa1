"""Folders of JSON files that keep finished work, each with a checksum of its name and content.

A resume folder's entry is a result JSON with the checksum as one more key. A record of `history`
is `wrapped`: its keys are the user's own names, so they stand apart from the checksum, in "data".
"""

import hashlib
import json
from pathlib import Path
from typing import Any

from rngharness.core.errors import HarnessError
from rngharness.core.results.files import check_writable, write_atomically
from rngharness.core.results.json_file import read_object


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


def make_folder(folder: Path, remedy: str = "") -> None:
    """Refuse now a folder in which no work could be kept."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HarnessError(f"cannot make the folder {folder}: {error.strerror}{remedy}") from None
    check_writable(folder / "result.json")


def write(path: Path, data: dict[str, Any], *, wrapped: bool = False) -> None:
    stored = ({"data": data} if wrapped else data) | {"checksum": digest([path.name, data])}
    write_atomically(path, json.dumps(stored) + ("" if wrapped else "\n"))


def read(path: Path, *, wrapped: bool = False) -> dict[str, Any]:
    """The data that was written, provided that neither it nor the file's name has changed."""
    stored = read_object(path)
    checksum = stored.pop("checksum", None)
    data: dict[str, Any] = stored.get("data", {}) if wrapped else stored
    if checksum != digest([path.name, data]):
        raise HarnessError(f"{path} is damaged: its checksum does not match")
    return data
