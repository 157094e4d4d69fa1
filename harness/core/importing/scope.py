"""Which names the user's modules have, and for how long."""

import os
import sys
import threading
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from rngharness.core.importing import host
from rngharness.core.importing.loaders import rename
from rngharness.core.importing.names import PRIVATE, folder_of, label_of, names_under, new_label
from rngharness.core.importing.places import find_elsewhere, home_of_spec
from rngharness.core.importing.search import LIBRARIES, first_path

T = TypeVar("T")

# The real top-level names that we have taken, each with the scope and the home that it leads to.
claims: dict[str, tuple["Scope", Path]] = {}
scopes: "weakref.WeakValueDictionary[str, Scope]" = weakref.WeakValueDictionary()
_current: ContextVar["Scope | None"] = ContextVar("scope", default=None)
_naming = threading.RLock()


class Scope:
    """The user's modules of one command. Each of them is run once."""

    def __init__(self, label: str) -> None:
        self.label, self.working = label, folder_of(label)
        # Only the process that runs the command takes real names, and only while it runs.
        self.running_in: int | None = None
        self.is_permanent = False
        # The name that each top-level module has here, by its home and its real name.
        self.names: dict[tuple[Path, str], str] = {}
        self.unloaded: dict[str, ModuleType] = {}
        self.holders = 1
        # By their files, so that one which has two names is still run once.
        self.modules: dict[Path, ModuleType] = {}
        # The real names that two homes have. Each is held only during a call of the user's code.
        self.contested: set[str] = set()
        self.has_started_children = False

    def name_of(self, home: Path, name: str, *, hides_installed: bool = True) -> str:
        """The name under which to import the module that has this home and this real name."""
        top, dot, rest = name.partition(".")
        with _naming:
            if (home, top) not in self.names:
                if any(name == top for _, name in self.names):
                    self.contested.add(top)
                    self.give_back([top])
                if self._is_free(home, top, hides_installed):
                    self.claim(home, top)
                else:
                    is_shared = _is_shared(home, top)
                    self.names[home, top] = top if is_shared else self.private_name(home, top)
            return self.names[home, top] + dot + rest

    def private_name(self, home: Path, name: str) -> str:
        return f"{PRIVATE}{self.label}.{label_of(home)}.{name}"

    def claim(self, home: Path, top: str) -> None:
        claims[top], self.names[home, top] = (self, home), top
        _tell_children()

    def has_claimed(self, home: Path, top: str) -> bool:
        return claims.get(top) == (self, home) and self.names.get((home, top)) == top

    def close(self) -> None:
        self.running_in = None
        self.give_back([*claims])

    def give_back(self, tops: Iterable[str]) -> None:
        """Free these real names, and keep their modules under their private ones."""
        with _naming:
            for top in tops:
                scope, home = claims.get(top, (None, Path()))
                if scope is not self or (self.running_in and _is_being_imported(top)):
                    continue
                for name in names_under(top):
                    private = self.private_name(home, name)
                    rename(sys.modules.setdefault(private, sys.modules.pop(name)), name, private)
                self.names[home, top] = self.private_name(home, top)
                del claims[top]
                _tell_children()
                if self.has_started_children:
                    self.has_started_children = False
                    _end_reusable_pool()

    def stop_hiding_installed(self) -> None:
        """An installed module is named, and it must import what is installed, not our copies."""
        for home, top in self.names.copy():
            if (other := find_elsewhere(top)) and home_of_spec(other) != home.resolve():
                self.contested.add(top)
        self.give_back(self.contested.copy())

    def release(self) -> None:
        """Let the modules be freed once nothing holds them. An import by name brings them back."""
        self.holders -= 1
        if self.names and not self.holders:
            package = PRIVATE + self.label
            self.unloaded = {name: sys.modules.pop(name) for name in names_under(package)}
            parent, _, attribute = package.rpartition(".")
            vars(sys.modules[parent]).pop(attribute, None)

    def _is_free(self, home: Path, top: str, hides_installed: bool) -> bool:
        import multiprocessing

        is_taken = top in sys.modules or top in claims or top in LIBRARIES
        # A pool that is running already would not know the name, or know another module by it.
        if is_taken or self.running_in != os.getpid() or multiprocessing.active_children():
            return False
        if (other := find_elsewhere(top)) is None or home_of_spec(other) == home.resolve():
            return True
        return hides_installed and not host.exists


def scope_with(label: str) -> Scope:
    with _naming:
        return scopes.setdefault(label, Scope(label))


@contextmanager
def import_scope(*, permanent: bool = False) -> Iterator[Scope]:
    """Within this, each of the user's files is run once. An inner scope is part of the outer.

    The modules of a `permanent` scope keep their real names, and later scopes share them.
    """
    if (outer := _current.get()) is not None and not permanent:
        yield outer
        return
    free_lent_names()
    scope = scope_with(new_label())
    scope.running_in, scope.is_permanent = os.getpid(), permanent
    token = _current.set(scope)
    try:
        yield scope
    finally:
        _current.reset(token)
        if not permanent:
            scope.close()
            scope.release()


def holding_modules(made: T) -> T:
    """Keep the current scope's modules in `sys.modules` for as long as `made` lives."""
    if (scope := _current.get()) is not None and scope.names:
        scope.holders += 1
        weakref.finalize(made, scope.release).atexit = False
    return made


def free_lent_names() -> None:
    """After a call of the user's code, free the real names that others may mean otherwise.

    Those are the contested ones, and any that a library has asked for since their command ended.
    """
    for top, (scope, home) in claims.copy().items():
        has_ended = scope.running_in is None and not scope.has_claimed(home, top)
        if has_ended or (scope is _current.get() and top in scope.contested):
            scope.give_back([top])


def _is_being_imported(top: str) -> bool:
    specs = (getattr(sys.modules.get(name), "__spec__", None) for name in names_under(top))
    return any(getattr(spec, "_initializing", False) for spec in specs)


def _end_reusable_pool() -> None:
    """joblib keeps its workers for the next caller, to whom our real names may mean other files."""
    for package in ("joblib.externals.loky", "loky"):
        if pool := getattr(sys.modules.get(f"{package}.reusable_executor"), "_executor", None):
            pool.shutdown()


def _is_shared(home: Path, top: str) -> bool:
    if top in claims:
        return claims[top][0].is_permanent and claims[top][1] == home
    return host.has_imported(home, top)


class _Inheritance:
    """Unpickled in a spawned child, this gives the real names the meaning that they have here."""

    def __reduce__(self) -> tuple[Any, ...]:
        held = claims.copy().items()
        real = [(one.label, home, top) for top, (one, home) in held if one.has_claimed(home, top)]
        for _, (scope, _) in held:
            scope.has_started_children = True
        return _inherit, (real, first_path)


def _inherit(real_names: list[tuple[str, Path, str]], path: list[str]) -> _Inheritance:
    first_path[:] = path
    for label, home, top in real_names:
        scope_with(label).claim(home, top)
    return _Inheritance()


def _tell_children() -> None:
    import multiprocessing

    # A child is sent its parent's settings ahead of its work. There is no public way to add one.
    settings = getattr(multiprocessing.current_process(), "_config", {})
    if claims:
        settings[__name__] = _Inheritance()
    else:
        settings.pop(__name__, None)
