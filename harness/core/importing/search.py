"""Which of the user's files a module's name leads to. Nothing here runs any of them.

A module's home is the folder that would be on `sys.path`: it holds the outermost package.
"""

import filecmp
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from importlib.machinery import EXTENSION_SUFFIXES, FileFinder, ModuleSpec, SourceFileLoader
from pathlib import Path

PROJECT_MARKS = (".git", "pyproject.toml", "setup.py")
# What we import, however indirectly. No file of the user's stands in for one of these.
LIBRARIES = sys.stdlib_module_names | {
    *("__main__", "rngharness", "numpy", "scipy", "numba", "llvmlite", "sympy", "mpmath"),
    *("pandas", "dateutil", "pytz", "tzdata", "six", "pyarrow", "openpyxl", "et_xmlfile"),
    *("matplotlib", "mpl_toolkits", "PIL", "contourpy", "cycler", "fontTools", "kiwisolver"),
    *("packaging", "pyparsing", "jinja2", "markupsafe", "click", "colorama", "rich", "pygments"),
    *("markdown_it", "mdurl", "typing_extensions", "asv_runner", "importlib_metadata", "zipp"),
    *("yaml", "cffi", "torch", "jax"),
}
INSTALLED = {"site-packages", "dist-packages"}
_SUFFIXES = [*EXTENSION_SUFFIXES, ".py", ".pyc"]
# A part of a module's name that holds this is the exact name of a file or folder.
_DOT = "%2E"
# The path as it was before any of the user's code had run.
first_path = list(sys.path)
# The folders that each of the user's files has put at the front of the path as it was run.
put_first: dict[Path, list[Path]] = {}


def find_home(names: list[str], start: Path, working: Path) -> Path | None:
    """The user's folder that serves an import; None if it is left to Python.

    `names` are the modules that the import may mean, all within one top-level name. `start` is the
    importing file, or else a folder.
    """
    top, beside = names[0].partition(".")[0], start if start.is_dir() else start.parent
    if top in LIBRARIES and (top in sys.modules or find_elsewhere(top)):
        return None
    around = list(_folders_around(beside, working))
    tops = [folder for folder in around if marks_in(folder) or folder == working]
    own = [beside, _climbed(beside, [])[0]]
    added = [one for one in _added_to_path(beside) if tops and one.is_relative_to(tops[0])]
    enclosing = [up.parent for up in (beside, *beside.parents) if up.name == top]
    folders = [*put_first.get(start, ()), *own, *added, *around, *enclosing]
    homes = [folder for folder in folders if find_entry(folder, top) and not is_installed(folder)]
    other = find_elsewhere(top)
    with_code = [home for home in homes if any(any(files_run(home, name)) for name in names)]
    home = min(with_code or homes, key=_is_package, default=None)
    if other is None:
        return home
    # lib/torchvision.py, or a script that imports its own name, is a wrapper and not a copy.
    is_wrapper = home and (_is_package(home) or start == home / f"{top}.py")
    if home is None or is_wrapper or not with_code:
        return _own_version_of(other, tops, start if start != beside else None)
    is_inside = start.is_relative_to(home / top)
    return None if not is_inside and _is_build_of(other, home / top, tops) else home


def _added_to_path(beside: Path) -> list[Path]:
    """The folders that the user's code has added to `sys.path`, the nearest to `beside` first."""
    added = [Path(entry).resolve() for entry in sys.path if entry not in first_path]
    return sorted(added, key=lambda one: -len({one, *one.parents} & {*beside.parents}))


def _own_version_of(found: ModuleSpec, tops: list[Path], importer: Path | None) -> Path | None:
    """The home, in the checkout with these `tops`, of what Python has found in another.

    An editable install may lead anywhere in a checkout, as in a repository of several packages.
    Scripts in two checkouts may also each add a folder to the path, and each means the nearer.
    """
    theirs = home_of_spec(found)
    if theirs is None or INSTALLED & {*theirs.parts}:
        return None
    added = _added_to_path(importer.parent) if importer else []
    their_tops = filter(marks_in, [theirs, *theirs.parents])
    twins = [ours / theirs.relative_to(one) for one in their_tops for ours in tops]
    homes = [*twins, *(added if theirs in added else ())]
    is_copy = (home for home in homes if any(files_run(home, found.name)) or home in added)
    return next(
        (home for home in is_copy if find_entry(home, found.name) not in (None, importer)), None
    )


def _is_build_of(found: ModuleSpec, package: Path, tops: list[Path]) -> bool:
    """Whether `pip install .` made it from this very package, adding compiled modules."""
    site = home_of_spec(found)
    if site is None or site.name not in INSTALLED or not package.is_dir():
        return False
    origins = (file.read_text() for file in site.glob("*.dist-info/direct_url.json"))
    if not any(
        re.search(re.escape(top.as_uri()) + '("|/dist/)', text) for text in origins for top in tops
    ):
        return False
    built = site / package.name
    compiled = (file for file in built.rglob("*") if file.name.endswith(tuple(EXTENSION_SUFFIXES)))
    sources = [str(file.relative_to(package)) for file in package.rglob("*.py")]
    is_same = filecmp.cmpfiles(package, built, sources, shallow=False)[0] == sources
    return is_same and any(not (package / file.relative_to(built)).exists() for file in compiled)


def _folders_around(start: Path, working: Path) -> Iterator[Path]:
    """From `start` up to the repository's top: its packages, their home, and each project's top."""
    is_wanted = True
    for folder in (start, *start.parents):
        marks = marks_in(folder)
        if is_wanted or marks or folder == working:
            yield from (folder, folder / "src")
        if folder / ".git" in marks:
            yield from (working, working / "src") if working.is_relative_to(folder) else ()
            return
        is_wanted = is_wanted and (_is_package(folder) or folder.name == "src")


def marks_in(folder: Path) -> list[Path]:
    """The files that make `folder` the top of a project."""
    try:
        # Anyone may write to a folder such as /tmp, so a mark there means nothing.
        is_public = folder.stat().st_mode & stat.S_ISVTX
        return [] if is_public else list(filter(Path.exists, map(folder.joinpath, PROJECT_MARKS)))
    except OSError:
        return []


def _is_package(folder: Path) -> bool:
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
        home = home / part.replace(_DOT, ".")


def place_of(file: Path) -> tuple[Path, str]:
    """The home and the real name of a Python file."""
    if file.name == "__init__.py":
        return _climbed(file.parent.parent, [file.parent.name])
    # A package or a compiled module of the same name would otherwise be found in its place.
    is_found = "." not in file.stem and find_entry(file.parent, file.stem) == file
    return _climbed(file.parent, [file.stem if is_found else file.name])


def place_of_relative(file: Path, home: Path, level: int, name: str) -> tuple[Path, str]:
    """The home and the real name of what a relative import means, in a `file` from `home`.

    Where it leads out of the packages, the folder that it reaches is taken for a namespace package.
    """
    if level >= len(file.parents):
        raise ImportError("attempted relative import beyond the top of the file system")
    package, parts = file.parents[level - 1], name.split(".") if name else []
    if home in package.parents:
        return home, _dotted([*package.relative_to(home).parts, *parts])
    return _climbed(package.parent, [package.name, *parts])


def _climbed(folder: Path, parts: list[str]) -> tuple[Path, str]:
    while _is_package(folder) and folder.name:
        folder, parts = folder.parent, [folder.name, *parts]
    return folder, _dotted(parts)


def _dotted(parts: Iterable[str]) -> str:
    return ".".join(part.replace(".", _DOT) for part in parts)
