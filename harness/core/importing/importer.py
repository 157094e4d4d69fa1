"""From a reference, or an import in the user's code, to a module."""

import builtins
import importlib
import sys
from collections.abc import Sequence
from functools import cached_property
from importlib.util import resolve_name
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any

from rngharness.core.importing import host, places, search
from rngharness.core.importing.scope import Scope, claims, import_scope
from rngharness.core.importing.search import put_first


def import_name(name: str) -> ModuleType:
    """The host's module of this name, or else the working folder's, or else an installed one."""
    with import_scope() as scope:
        top = name.partition(".")[0]
        is_hosts = host.exists and top in sys.modules and top not in claims
        home = None if is_hosts else _beside_script(name) or _home_of([name], scope.working, scope)
        if home is None and top not in search.LIBRARIES:
            scope.stop_hiding_installed()
        return importlib.import_module(scope.name_of(home, name) if home else name)


def _beside_script(name: str) -> Path | None:
    """The folder of the host's script, if it has this module. Python would look there first."""
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    if not (script and host.exists):
        return None
    folder = Path(script).resolve().parent
    return folder if sys.path[:1] == [str(folder)] and any(places.files_run(folder, name)) else None


def import_file(file: Path) -> ModuleType:
    """The module in a Python file, imported after the packages that hold it."""
    home, name = places.place_of(file)
    if places.is_installed(home):
        return importlib.import_module(name)
    with import_scope() as scope:
        # A script that is named after a library is more likely to use it than to be a copy of it.
        known = scope.name_of(home, name, hides_installed=file.parent != home)
        package, _, last = known.rpartition(".")
        if known == name and not scope.has_claimed(home, name.partition(".")[0]):
            # Its package is shared, but the file runs afresh, in a copy of its parent.
            known = scope.private_name(home, name)
            if package:
                copy = ModuleType(package)
                vars(copy).update(vars(importlib.import_module(package)))
                sys.modules.setdefault(scope.private_name(home, package), copy)
        elif file.parent != home and file.name != "__init__.py":
            try:
                importlib.import_module(package)
            except Exception:
                # A script may have no need of its package. If it has, it meets the error again.
                known = scope.name_of(file.parent, last, hides_installed=False)
        return importlib.import_module(known)


class Importer:
    """The `__import__` of one of the user's modules."""

    def __init__(self, scope: Scope, home: Path, file: Path) -> None:
        self.scope, self.file, self._home = scope, file, home
        # An import within a function may be run for every draw.
        self._places: dict[tuple[Any, ...], tuple[Path | None, str]] = {}
        self._path_before: list[str] | None = list(sys.path)

    def __call__(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        # C code, which passes an empty list, goes on to read `sys.modules` under the real name.
        if fromlist == [] and not level:
            return builtins.__import__(name)
        key = (name, tuple(fromlist or ()), level)
        if key not in self._places:
            self._places[key] = self._place_of(*key)
        home, real = self._places[key]
        if home is None:
            module = builtins.__import__(name, globals, locals, fromlist)
            return self._importlib if module is importlib else module
        module = builtins.__import__(self.scope.name_of(home, real), globals, locals, fromlist)
        return module if fromlist else sys.modules[self.scope.name_of(home, real.partition(".")[0])]

    def watch_path(self, *, has_run: bool = False) -> None:
        """Note the folders that the module has put at the front of the path while it was run."""
        if (before := self._path_before) is not None:
            # By identity, since an equal entry may have been there already.
            new = takewhile(lambda entry: not any(entry is old for old in before), sys.path)
            folders = [*(Path(entry).resolve() for entry in new), *put_first.get(self.file, ())]
            put_first[self.file] = list(dict.fromkeys(folders))
            self._path_before = None if has_run else before

    def _place_of(self, name: str, fromlist: Sequence[str], level: int) -> tuple[Path | None, str]:
        if level:
            return places.place_of_relative(self.file, self._home, level, name)
        self.watch_path()
        names = [name, *(f"{name}.{item}" for item in fromlist)]
        return _home_of(names, self.file, self.scope), name

    @cached_property
    def _importlib(self) -> ModuleType:
        """`importlib`, but with an `import_module` that follows the same rule."""
        module = ModuleType("importlib")
        vars(module).update(vars(importlib), import_module=self._import_module)
        vars(module)["__getattr__"] = lambda name: getattr(importlib, name)
        return module

    def _import_module(self, name: str, package: str | None = None) -> ModuleType:
        name = resolve_name(name, package) if package else name
        plain = name.lstrip(".")
        return self(plain, fromlist=["__name__"], level=len(name) - len(plain))


def _home_of(names: list[str], start: Path, scope: Scope) -> Path | None:
    home, top = search.find_home(names, start, scope.working), names[0].partition(".")[0]
    if home is None and top in claims and (other := places.find_elsewhere(top)):
        return places.home_of_spec(other)  # the installed one is meant, but a copy has its name
    return home
