"""Where a module lies, and what it is called there. Nothing here runs any file.

A module's home is the folder that would be on `sys.path`: it holds the outermost package.
"""

import stat
import sys
from collections.abc import Iterable, Iterator
from importlib.machinery import EXTENSION_SUFFIXES, FileFinder, ModuleSpec, SourceFileLoader
from pathlib import Path

PROJECT_MARKS = (".git", "pyproject.toml", "setup.py")
INSTALLED = {"site-packages", "dist-packages"}
_SUFFIXES = [*EXTENSION_SUFFIXES, ".py", ".pyc"]
# A part of a module's name that holds this is the exact name of a file or folder.
_DOT = "%2E"
# The folders of packages that an install calls by another name, by their home and that name.
renamed: dict[tuple[Path, str], Path] = {}


def marks_in(folder: Path) -> list[Path]:
    """The files that make `folder` the top of a project."""
    try:
        # Anyone may write to a folder such as /tmp, so a mark there means nothing.
        is_public = folder.stat().st_mode & stat.S_ISVTX
        return [] if is_public else list(filter(Path.exists, map(folder.joinpath, PROJECT_MARKS)))
    except OSError:
        return []


def is_package(folder: Path) -> bool:
    return (folder / "__init__.py").is_file() and folder.name != "src" and not marks_in(folder)


def is_installed(folder: Path) -> bool:
    return folder.name in INSTALLED and any(Path(entry).resolve() == folder for entry in sys.path)


def find_elsewhere(top: str) -> ModuleSpec | None:
    """What Python would import under a top-level name, were it not for us."""
    finders = [finder for finder in sys.meta_path if not hasattr(finder, "finds_users_modules")]
    specs = (finder.find_spec(top, None) for finder in finders if hasattr(finder, "find_spec"))
    return next(filter(None, specs), None)


def home_of_spec(spec: ModuleSpec) -> Path | None:
    """The home of a top-level module that Python has found; None if it is in no file."""
    places = spec.submodule_search_locations or ([str(spec.origin)] if spec.has_location else [])
    return next((Path(place).parent.resolve() for place in places), None)


def find_entry(folder: Path, part: str) -> Path | None:
    """The file of the module or package `part` in `folder`, or a namespace package's folder."""
    if (folder, part) in renamed:
        return renamed[folder, part] / "__init__.py"
    if _DOT in part:
        exact = folder / part.replace(_DOT, ".")
        return next(filter(Path.exists, [exact / "__init__.py", exact]), None)
    # A new finder each time, since one remembers what its folder held.
    spec = FileFinder(str(folder), (SourceFileLoader, _SUFFIXES)).find_spec(part)
    return None if spec is None else Path(spec.origin or folder / part)


def files_run(home: Path, name: str) -> Iterator[Path]:
    """The files that importing a dotted name from `home` runs, the outermost package's first."""
    for part in name.split("."):
        if (entry := find_entry(home, part)) is None:
            return
        if entry.is_file():
            yield entry
        home = renamed.get((home, part)) or home / part.replace(_DOT, ".")


def place_of(file: Path) -> tuple[Path, str]:
    """The home and the real name of a Python file."""
    if file.name == "__init__.py":
        return climbed(file.parent.parent, [file.parent.name])
    # A package or a compiled module of the same name would otherwise be found in its place.
    is_found = "." not in file.stem and find_entry(file.parent, file.stem) == file
    return climbed(file.parent, [file.stem if is_found else file.name])


def place_of_relative(file: Path, home: Path, level: int, name: str) -> tuple[Path, str]:
    """The home and the real name of what a relative import means, in a `file` from `home`.

    Where it leads out of the packages, the folder that it reaches is taken for a namespace package.
    """
    if level >= len(file.parents):
        raise ImportError("attempted relative import beyond the top of the file system")
    package, parts = file.parents[level - 1], name.split(".") if name else []
    if home in package.parents:
        return home, _dotted([*package.relative_to(home).parts, *parts])
    return climbed(package.parent, [package.name, *parts])


def climbed(folder: Path, parts: list[str]) -> tuple[Path, str]:
    while is_package(folder) and folder.name:
        folder, parts = folder.parent, [folder.name, *parts]
    return folder, _dotted(parts)


def _dotted(parts: Iterable[str]) -> str:
    return ".".join(part.replace(".", _DOT) for part in parts)
