"""A worker's context with the user's files, as it travels to another machine."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from rngharness.core.errors import users_code
from rngharness.core.importing.places import marks_in
from rngharness.workflows.campaign.context import Plugin, WorkerContext
from rngharness.workflows.campaign.user_files import with_local_imports

# An absolute path, its anchor first. A `Path` of Windows cannot be unpickled on Linux, nor the
# reverse.
Parts = tuple[str, ...]


@dataclass(frozen=True)
class Parcel:
    folder: Parts
    plugin_files: tuple[Parts, ...]
    import_roots: tuple[Parts, ...]
    sources: Mapping[Parts, bytes]
    plugins: tuple[Plugin, ...]
    version: str
    # What marks the top of a project, from which the files may import.
    marks: tuple[Parts, ...] = ()

    @classmethod
    def of(cls, context: WorkerContext, code: Iterable[str]) -> Self:
        """With the content of `code` and of every plug-in's files."""
        files = set(map(Path, code)).union(
            *(plugin.files for plugin in context.plugins),
            *(with_local_imports(path, context.folder) for path in context.plugin_files),
        )
        with users_code("reading the files for the workers"):
            sources = {path.parts: path.read_bytes() for path in files}
        folders = {folder for path in files for folder in path.parents}
        return cls(
            context.folder.parts,
            tuple(path.parts for path in context.plugin_files),
            tuple(path.parts for path in context.import_roots),
            sources,
            tuple(replace(plugin, files=frozenset()) for plugin in context.plugins),
            context.version,
            tuple(mark.parts for folder in folders for mark in marks_in(folder)),
        )

    def unpacked(self, scratch: Path) -> WorkerContext:
        """The context, with a copy of the files under `scratch` unless they are here as sent."""
        folder = Path(*self.folder)
        is_here = folder.is_absolute() and folder.is_dir()
        is_here = is_here and all(_holds(*source) for source in self.sources.items())

        def place(parts: Parts) -> Path:
            drive = re.sub(r"\W", "", parts[0])
            return Path(*parts) if is_here else scratch.joinpath(drive, *parts[1:])

        if not is_here:
            place(self.folder).mkdir(parents=True, exist_ok=True)
            for parts, content in self.sources.items():
                place(parts).parent.mkdir(parents=True, exist_ok=True)
                place(parts).write_bytes(content)
            for mark in self.marks:
                place(mark).touch()
        return WorkerContext(
            place(self.folder),
            tuple(map(place, self.plugin_files)),
            self.plugins,
            tuple(map(place, self.import_roots)),
            self.version,
        )


def _holds(parts: Parts, content: bytes) -> bool:
    try:
        return Path(*parts).read_bytes() == content
    except OSError:
        return False
