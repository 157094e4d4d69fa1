"""Which of the user's files a job's code consists of: to send to workers, and to notice edits."""

import ast
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from rngharness.core.importing import places, search


def with_local_imports(path: Path, working: Path | None = None) -> set[Path]:
    """A Python file, its packages, and the user's files that those import, however indirectly."""
    path, working = path.resolve(), working or Path.cwd()
    found: set[Path] = set()
    waiting = [path, *places.files_run(*places.place_of(path))]
    while waiting:
        file = waiting.pop()
        if file not in found and file.is_file():
            found.add(file)
            waiting.extend(_imported_by(file, working))
    return found


def files_at(place: str) -> set[Path]:
    """The files behind the part of a reference that comes before its colon."""
    if place.endswith(".py"):
        return with_local_imports(Path(place))
    if home := search.find_home([place], Path.cwd(), Path.cwd()):
        return set().union(*map(with_local_imports, places.files_run(home, place)))
    return files_of_module(place)


def files_of_module(name: str) -> set[Path]:
    """The files behind a module that has been imported; none for one typed into a notebook."""
    file = getattr(sys.modules.get(name), "__file__", None)
    if not file or not Path(file).is_file():
        return set()
    path = Path(file).resolve()
    home = places.place_of(path)[0]
    # Beside an installed package stand NumPy and the rest, which are not the user's.
    if home.name in places.INSTALLED:
        return set((home / path.relative_to(home).parts[0]).rglob("*.py")) | {path}
    return with_local_imports(path)


def _imported_by(file: Path, working: Path) -> Iterator[Path]:
    try:
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError):
        return  # importing it will say what is wrong
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _files_meant(file, working, alias.name, [])
        elif isinstance(node, ast.ImportFrom):
            name = "." * node.level + (node.module or "")
            yield from _files_meant(file, working, name, [alias.name for alias in node.names])
        elif isinstance(node, ast.Call) and node.args and _imports_by_name(node.func):
            if isinstance(node.args[0], ast.Constant):
                yield from _files_meant(file, working, str(node.args[0].value), [])
            else:  # the name is worked out when it runs
                yield from _neighbours(file)


def _imports_by_name(function: ast.expr) -> bool:
    return getattr(function, "attr", getattr(function, "id", "")) in ("import_module", "__import__")


def _files_meant(file: Path, working: Path, name: str, items: list[str]) -> Iterator[Path]:
    """Every file that `from name import items` might run."""
    plain, home = name.lstrip("."), None
    if level := len(name) - len(plain):
        with suppress(ImportError):
            home, plain = places.place_of_relative(file, places.place_of(file)[0], level, plain)
    names = [plain, *(f"{plain}.{item}" for item in items)]
    if plain and (home := home or search.find_home(names, file, working)):
        for found in {found for one in names for found in places.files_run(home, one)}:
            yield found
            if "*" in items and found.name == "__init__.py":
                yield from _neighbours(found)


def _neighbours(file: Path) -> Iterator[Path]:
    """The modules beside a file and, if it is in a package, all those beneath it."""
    is_in_package = places.place_of(file)[0] != file.parent
    return file.parent.glob("**/*.py" if is_in_package else "*.py")
