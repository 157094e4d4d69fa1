"""Names of everything that plugs in. The harness reaches the plug-in folders only through here."""

import importlib
import pkgutil
import threading
import warnings
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from rngharness.errors import HarnessError, unknown_name

if TYPE_CHECKING:
    from rngharness.contracts.analysis import Analysis
    from rngharness.contracts.format import Format
    from rngharness.contracts.generator import Generator
    from rngharness.contracts.process import Process
    from rngharness.contracts.sampler import Sampler
    from rngharness.contracts.test import Suite, Test

ENTRY_POINT_GROUP = "rngharness.plugins"
T = TypeVar("T")

# Re-entrant, because a plug-in may look a name up while it is being loaded.
_loading = threading.RLock()
_started: set[str] = set()


def _once(key: str, load: Callable[[], None]) -> None:
    with _loading:
        if key not in _started:
            _started.add(key)
            try:
                load()
            except BaseException:
                _started.discard(key)
                raise


def import_folder(package: str) -> None:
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
    return getattr(item, "__module__", ""), getattr(item, "__qualname__", "")


class Registry(Generic[T]):
    """The things of one kind, by name. Built-in and installed ones load on first look-up."""

    def __init__(self, kind: str, folders: Callable[[], list[str]]) -> None:
        self.kind = kind
        self._folders = folders
        self._items: dict[str, T] = {}

    def add(self, name: str, item: T) -> None:
        """Register `item`. The same definition may come again, as from a notebook cell."""
        if not all(part.isidentifier() for part in name.split(".")):
            raise HarnessError(f"a {self.kind}'s name is letters, digits, _ and dots, not {name!r}")
        if not _origin(item)[0].startswith("rngharness."):
            self._import_builtins()
        if name in self._items and _origin(self._items[name]) != _origin(item):
            raise HarnessError(f"a {self.kind} named {name!r} is already registered")
        self._items[name] = item

    def get(self, name: str) -> T:
        if name not in self:
            raise unknown_name(self.kind, name, self._items)
        return self._items[name]

    def all(self, folders: list[str] | None = None) -> dict[str, T]:
        """Everything by name; `folders` spares importing the other built-in packages."""
        self._import_builtins(folders)
        _once(ENTRY_POINT_GROUP, _import_installed_plugins)
        return dict(sorted(self._items.items()))

    def __contains__(self, name: str) -> bool:
        return name in self._items or name in self.all()

    def _import_builtins(self, folders: list[str] | None = None) -> None:
        for folder in self._folders() if folders is None else folders:
            import_folder(folder)


@cache
def suite_folders() -> list[str]:
    package = importlib.import_module("rngharness.suites")
    found = pkgutil.iter_modules(package.__path__, "rngharness.suites.")
    return [module.name for module in found if module.ispkg]


generators: "Registry[type[Generator]]" = Registry(
    "generator", lambda: ["rngharness.generators.uniform"]
)
samplers: "Registry[type[Sampler]]" = Registry(
    "sampler", lambda: ["rngharness.generators.samplers"]
)
processes: "Registry[type[Process]]" = Registry(
    "process", lambda: ["rngharness.generators.processes"]
)
suites: "Registry[Suite]" = Registry("suite", lambda: ["rngharness.suites"])
tests: "Registry[type[Test[Any, Any]]]" = Registry("test", suite_folders)
analyses: "Registry[Analysis]" = Registry("analysis", lambda: ["rngharness.suites.theory"])
formats: "Registry[Format]" = Registry("format", lambda: ["rngharness.reports"])
