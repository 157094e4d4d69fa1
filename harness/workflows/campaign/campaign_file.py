"""Reading a campaign's TOML file. Names are looked up later, in `planning`."""

import json
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rngharness.core.checks import expect, require
from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.errors import HarnessError
from rngharness.workflows.campaign.keys import AT_TOP, IN_ENTRY, INHERITED, check_table
from rngharness.workflows.campaign.places import Place

_LARGEST = 1 << 20


@dataclass(frozen=True)
class CampaignEntry:
    """One [[certify]] or [[validate]] table, with its values checked."""

    command: str
    values: Mapping[str, Any]
    place: Place = field(default_factory=Place)


@dataclass(frozen=True)
class Campaign:
    name: str
    folder: Path
    # With no entries, a campaign covers the whole registry.
    entries: tuple[CampaignEntry, ...] = ()
    defaults: Mapping[str, Any] = field(default_factory=dict)
    plugins: tuple[Path, ...] = ()
    alpha: float = DEFAULT_ALPHA
    place: Place = field(default_factory=Place)
    # A command for the shell, to be run before any job.
    build: str | None = None


def read_campaign(path: str | os.PathLike[str]) -> Campaign:
    expect("a campaign", path, "the path of a TOML file", isinstance(path, str | os.PathLike))
    top = Place(str(path), _read_text(path))
    try:
        data = tomllib.loads(top.text)
    except (ValueError, RecursionError) as error:
        raise HarnessError(f"{path} is not valid TOML: {error}") from None
    require(data, f"{path} is empty; begin with [[certify]] or [[validate]]")
    values = check_table(data, AT_TOP, top)
    folder = Path(path).absolute().parent.resolve()
    for name in values.get("plugins", ()):
        if not (name.endswith(".py") and (folder / name).is_file()):
            raise (top / "plugins").error(f"there is no Python file {name} in {folder}", name)
    entries = [
        _entry(command, table, top / command / index)
        for command in values
        if command in IN_ENTRY
        for index, table in enumerate(values[command])
    ]
    return Campaign(
        Path(path).name,
        folder,
        tuple(entries),
        {key: value for key, value in values.items() if key in INHERITED},
        tuple((folder / name).resolve() for name in values.get("plugins", ())),
        values.get("alpha", DEFAULT_ALPHA),
        top,
        values.get("build"),
    )


def _read_text(path: str | os.PathLike[str]) -> str:
    try:
        with Path(path).open("rb") as file:
            content = file.read(_LARGEST + 1)
    except OSError as error:
        raise HarnessError(f"cannot read {path}: {error.strerror}") from None
    require(len(content) <= _LARGEST, f"{path} is too large to be a campaign in TOML")
    try:
        # TOML begins with ASCII as JSON does, so the same look at its first bytes serves.
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise HarnessError(f"{path}, line {line}: this is not UTF-8; save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _entry(command: str, table: Mapping[str, Any], place: Place) -> CampaignEntry:
    values = check_table(table, IN_ENTRY[command], place)
    if "subject" not in values:
        raise place.error(f"[[{command}]] needs a subject")
    if "split" in values and "streams" not in values:
        raise (place / "split").error("split goes with streams, such as streams = 16")
    return CampaignEntry(command, values, place)
