"""Leading Python's own import machinery to the user's files."""

import importlib
import inspect
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from rngharness.core.importing import host, places, search
from rngharness.core.importing.importer import Importer
from rngharness.core.importing.loaders import NamespacePath, StandIn, spec_of
from rngharness.core.importing.names import PRIVATE, folder_of
from rngharness.core.importing.scope import Scope, claims, scope_with, scopes


class Finder:
    finds_users_modules = True

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.startswith(PRIVATE):
            return _private_spec(name, path, is_reload=target is not None)
        if scopes and path is None and name not in claims:
            _claim_for_caller(name)
        if (claim := claims.get(name.partition(".")[0])) is None:
            host.imported_at[name] = time.time()
            return None
        scope, home = claim
        if (known := scope.name_of(home, name)) != name:
            return _stand_in(name, partial(importlib.import_module, known))
        return _spec(name, name, path, scope, home)


def _private_spec(name: str, path: Sequence[str] | None, is_reload: bool) -> ModuleSpec | None:
    label, *rest = name.removeprefix(PRIVATE).split(".", 2)
    scope = scope_with(label)
    if len(rest) < 2:
        # One of the two packages that stand above the real name.
        sys.modules.update(scope.unloaded)
        spec = ModuleSpec(name, None, loader_state=scope, is_package=True)
    else:
        home, real = folder_of(rest[0]), rest[1]
        if scope.has_claimed(home, real.partition(".")[0]):
            scope.close()  # this is a child, and the command has ended in its parent
        if is_reload or name not in sys.modules:
            return _spec(name, real, path, scope, home)
    if (module := sys.modules.pop(name, None)) is not None:
        return _stand_in(name, lambda: module)
    return spec


def _spec(
    name: str, real: str, path: Sequence[str] | None, scope: Scope, home: Path
) -> ModuleSpec | None:
    package, _, last = real.rpartition(".")
    folders = map(Path, path or ()) if package else [home]
    entries = [entry for folder in folders if (entry := places.find_entry(folder, last))]
    for file in filter(Path.is_file, entries):
        earlier = getattr(scope.modules.get(file), "__name__", name)
        if earlier != name and earlier in sys.modules:
            return _stand_in(name, partial(scope.modules.__getitem__, file))
        return spec_of(name, file, Importer(scope, home, file))
    if not entries:
        return None
    spec = ModuleSpec(name, None)
    spec.submodule_search_locations = NamespacePath(map(str, entries))
    if not package and (other := places.find_elsewhere(last)) and other.origin is None:
        spec.submodule_search_locations.extend(other.submodule_search_locations or ())
    return spec


def _claim_for_caller(top: str) -> None:
    """Let a library that the user's code has called, such as pickle, find that code's modules."""
    if top in search.LIBRARIES:
        return
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if isinstance(importer := frame.f_builtins.get("__import__"), Importer):
            home = search.find_home([top], importer.file, importer.scope.working)
            # A library that is bound to our copy in place of an installed one would stay so.
            is_ours = (home, top) in importer.scope.names and not host.exists
            if home and (is_ours or not places.find_elsewhere(top)):
                importer.scope.name_of(home, top)
                claims.setdefault(top, (importer.scope, home))
                return


def _stand_in(name: str, get: Callable[[], ModuleType]) -> ModuleSpec:
    loader: Any = StandIn(get)
    return ModuleSpec(name, loader)
