"""Things that plug in, by name. The harness reaches the plug-in folders only through here."""

import importlib
import pkgutil
import threading
import warnings
from collections.abc import Callable, Container, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any, Generic, TypeVar

from rngharness.core.errors import HarnessError, unknown_name, users_code
from rngharness.core.importing.loaders import plugins_beside
from rngharness.core.importing.names import with_real_names

ENTRY_POINT_GROUP = "rngharness.plugins"
T = TypeVar("T")

# No lock guards loading: a thread that is importing a plug-in would wait for it, while its holder
# waited for that import. Each thread asks for the modules, and Python runs each of them once.
_loaded: set[str] = set()
# What each thread is loading now. A plug-in may look a name up meanwhile.
_loading: set[tuple[int, str]] = set()
_registries: list["Registry[Any]"] = []


def _once(key: str, load: Callable[[], None]) -> None:
    task = (threading.get_ident(), key)
    if key not in _loaded and task not in _loading:
        _loading.add(task)
        try:
            load()
            _loaded.add(key)
        finally:
            _loading.discard(task)


def _another_thread_is_loading() -> bool:
    return any(thread != threading.get_ident() for thread, _ in _loading.copy())


def _import_folder(package: str) -> None:
    """Import a built-in package and the modules directly in it, so that they register."""

    def load() -> None:
        for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
            importlib.import_module(f"{package}.{module.name}")

    _once(package, load)


def _import_installed_plugins() -> None:
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINT_GROUP):
        try:
            entry.load()
        except Exception as error:
            # One broken package must not take the built-in names away.
            warnings.warn(f"the plug-in {entry.name!r} did not load: {error!r}", stacklevel=1)


def _origin(item: object) -> tuple[str, str]:
    return with_real_names(str(getattr(item, "__module__", ""))), getattr(item, "__qualname__", "")


class Registry(Generic[T]):
    """The things of one kind, by name. Built-in and installed ones load on first look-up."""

    def __init__(self, noun: str, folder: str, *, nested: bool = False) -> None:
        """The built-in ones are in the package `folder` or, if `nested`, in its subpackages."""
        self.noun = noun
        self._folder, self._nested = folder, nested
        self._items: dict[str, T] = {}
        # The names that came from installed plug-ins.
        self._installed: set[str] = set()
        _registries.append(self)

    def register(self, item: T) -> T:
        """A decorator that adds a class under its own `name`."""
        self.add(item.name, item)  # type: ignore[attr-defined]
        return item

    def add(self, name: str, item: T) -> None:
        """Register `item`. The same definition may come again, as from a notebook cell."""
        if not all(part.isidentifier() for part in name.split(".")):
            raise HarnessError(f"a {self.noun}'s name is letters, digits, _ and dots, not {name!r}")
        if not is_built_in(item):
            self._import_builtins()
        if name in self._items and _origin(self._items[name]) != _origin(item):
            raise HarnessError(f"a {self.noun} named {name!r} is already registered")
        self._items[name] = item
        if (threading.get_ident(), ENTRY_POINT_GROUP) in _loading:
            self._installed.add(name)
        if isinstance(item, type):
            plugins_beside(item).append(item)

    def get(self, name: str) -> T:
        if name not in self:
            raise unknown_name(self.noun, name, self.all())
        return self._items[name]

    def all(self, only: Container[str] | None = None) -> dict[str, T]:
        """Everything by name. `only` names the built-in folders wanted, and spares the others."""
        self._import_builtins(only)
        _once(ENTRY_POINT_GROUP, _import_installed_plugins)
        return dict(sorted(self._items.copy().items()))

    def family(self, name: str) -> dict[str, T]:
        """The items that are registered as "name.something"."""
        return {key: item for key, item in self.all().items() if key.startswith(f"{name}.")}

    def families(self) -> set[str]:
        return _families(self.all())

    def __contains__(self, name: str) -> bool:
        # A class is registered before the rest of its module has run.
        return (name in self._items and not _another_thread_is_loading()) or name in self.all()

    def _import_builtins(self, only: Container[str] | None = None) -> None:
        for folder in _subpackages(self._folder) if self._nested else [self._folder]:
            if only is None or folder.rpartition(".")[2] in only:
                _import_folder(folder)


@cache
def _subpackages(package: str) -> list[str]:
    found = pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}.")
    return [module.name for module in found if module.ispkg]


def is_built_in(item: object) -> bool:
    return _origin(item)[0].startswith("rngharness.")


def local_names() -> set[str]:
    """The names that this process has registered, and that a new one would not know."""
    local = {
        name
        for registry in _registries
        for name, item in registry._items.copy().items()
        if hasattr(item, "__qualname__") and not (is_built_in(item) or name in registry._installed)
    }
    # A family's name is a distribution's too, and is unknown if all its methods are.
    lasting = {name for registry in _registries for name in registry._items.copy()} - local
    return local | (_families(local) - _families(lasting))


def _families(names: Iterable[str]) -> set[str]:
    return {name.partition(".")[0] for name in names}


def summary_of(plugin: object) -> str:
    """The first paragraph of its docstring, on one line."""
    return " ".join((plugin.__doc__ or "").strip().partition("\n\n")[0].split())


def guarded(plugin: object, what: str) -> AbstractContextManager[None]:
    """A crash in a plug-in is the user's to mend; one in built-in code keeps its traceback."""
    return nullcontext() if is_built_in(plugin) else users_code(what)
