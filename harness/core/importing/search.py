"""Which of the user's folders serves an import. Nothing here runs any file."""

import sys
from collections.abc import Iterator
from pathlib import Path

from rngharness.core.importing.installs import is_build_of, own_version_of
from rngharness.core.importing.places import (
    climbed,
    files_run,
    find_elsewhere,
    find_entry,
    home_of_spec,
    is_installed,
    is_package,
    marks_in,
)

# What we import, however indirectly. No file of the user's stands in for one of these.
LIBRARIES = sys.stdlib_module_names | {
    *("__main__", "rngharness", "numpy", "scipy", "numba", "llvmlite", "sympy", "mpmath"),
    *("pandas", "dateutil", "pytz", "tzdata", "six", "pyarrow", "openpyxl", "et_xmlfile"),
    *("matplotlib", "mpl_toolkits", "PIL", "contourpy", "cycler", "fontTools", "kiwisolver"),
    *("packaging", "pyparsing", "jinja2", "markupsafe", "click", "colorama", "rich", "pygments"),
    *("markdown_it", "mdurl", "typing_extensions", "asv_runner", "importlib_metadata", "zipp"),
    *("yaml", "cffi", "torch", "jax"),
}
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
    around, added = list(_folders_around(beside, working)), _added_to_path(beside)
    tops = [folder for folder in dict.fromkeys(around) if marks_in(folder) or folder == working]
    # In the order that the manual gives.
    folders = [
        *put_first.get(start, ()),
        *(beside, climbed(beside, [])[0]),
        *(folder for folder in added if tops and folder.is_relative_to(tops[0])),
        *around,
        *(up.parent for up in (beside, *beside.parents) if up.name == top),
    ]
    homes = [folder for folder in folders if find_entry(folder, top) and not is_installed(folder)]
    with_code = [home for home in homes if any(any(files_run(home, name)) for name in names)]
    if (pythons := find_elsewhere(top)) is None:
        return min(with_code or homes, key=is_package, default=None)

    # lib/torchvision.py, or a script that imports its own name, is a wrapper and not a copy.
    copies = (one for one in with_code if not is_package(one) and start != one / f"{top}.py")
    home = next(copies, None) or own_version_of(pythons, tops)
    if home is None and start != beside and home_of_spec(pythons) in added:
        # Scripts in two checkouts may each add a folder to the path, and each means the nearer.
        return next((one for one in added if find_entry(one, top) not in (None, start)), None)
    if home is None or start == home / f"{top}.py":
        return None
    is_outside = not start.is_relative_to(home / top)
    return None if is_outside and is_build_of(pythons, home / top, tops) else home


def _added_to_path(beside: Path) -> list[Path]:
    """The folders that the user's code has added to `sys.path`, the nearest to `beside` first."""
    added = [Path(entry).resolve() for entry in sys.path if entry not in first_path]
    added = [folder for folder in added if not is_installed(folder)]
    return sorted(added, key=lambda one: -len({one, *one.parents} & {*beside.parents}))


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
        is_wanted = is_wanted and (is_package(folder) or folder.name == "src")
