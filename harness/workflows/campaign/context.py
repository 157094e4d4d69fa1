"""What a worker needs in order to see the same names and files as the process that sent it."""

import importlib
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, Self

from rngharness.contracts.test import SUITES, TESTS
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.importing.names import PRIVATE
from rngharness.core.importing.places import place_of
from rngharness.core.importing.scope import import_scope
from rngharness.core.importing.search import find_home
from rngharness.core.registry import ENTRY_POINT_GROUP, Registry, is_built_in
from rngharness.core.user_objects import load_module
from rngharness.core.version import VERSION
from rngharness.inputs.kinds import KINDS
from rngharness.workflows.campaign.user_files import files_of_module

# Those that a job reads, by their nouns. A test's suite must be registered before it.
REGISTRIES: dict[str, Registry[Any]] = {
    registry.noun: registry
    for registry in (SUITES, *(kind.registry for kind in KINDS.values()), TESTS)
}


@dataclass(frozen=True)
class Plugin:
    """Something that a script, a notebook or an installed package has registered."""

    noun: str
    name: str
    # None for an installed one, which the worker must have too.
    pickled: bytes | None
    # Where the pickled code came from; empty for a notebook.
    files: frozenset[Path] = frozenset()

    def register(self) -> None:
        names = REGISTRIES[self.noun]
        if self.name in names:
            return
        if self.pickled is None:
            raise HarnessError(f"the plug-in {self.name} is not installed on the worker")
        with users_code(f"loading the plug-in {self.name} in a worker"):
            item = pickle.loads(self.pickled)
        # What it imports may have registered it already.
        if self.name not in names:
            names.add(self.name, item)


@dataclass(frozen=True)
class WorkerContext:
    # Relative paths start here.
    folder: Path
    plugin_files: tuple[Path, ...] = ()
    plugins: tuple[Plugin, ...] = ()
    # Where the modules are that `plugins` import.
    import_roots: tuple[Path, ...] = ()
    version: str = VERSION

    @classmethod
    def here(cls, folder: Path, plugin_files: tuple[Path, ...]) -> Self:
        """With all that this process has registered beyond the built-in names."""
        plugins = tuple(_registered_plugins())
        roots = {place_of(file)[0] for plugin in plugins for file in plugin.files}
        return cls(folder, plugin_files, plugins, import_roots=tuple(sorted(roots)))

    def enter(self) -> None:
        """Make this process ready for jobs."""
        if self.version != VERSION:
            raise HarnessError(f"the worker has rngharness {VERSION}, not {self.version}")
        os.chdir(self.folder)
        sys.path.extend(map(str, self.import_roots))
        with import_scope(permanent=True):
            has_own_copy = _load_copies_of_installed_plugins(self.folder)
            for path in self.plugin_files:
                load_module(str(path))
            for plugin in self.plugins:
                # This checkout's copy of a package need not have all that the installed one has.
                if plugin.pickled is not None or not has_own_copy:
                    plugin.register()


def _load_copies_of_installed_plugins(folder: Path) -> bool:
    """Import those of which `folder` has its own copy, before a registry imports the others."""
    modules = [entry.module for entry in entry_points(group=ENTRY_POINT_GROUP)]
    copied = [module for module in modules if find_home([module], folder, folder)]
    for module in copied:
        with suppress(HarnessError):  # the registry will try again, and warn
            load_module(module)
    return bool(copied)


def _registered_plugins() -> Iterator[Plugin]:
    entries = entry_points(group=ENTRY_POINT_GROUP)
    installed = {entry.module.partition(".")[0] for entry in entries}
    for noun, registry in REGISTRIES.items():
        for name, item in registry.all(only=()).items():
            if registry is SUITES:
                yield Plugin(noun, name, pickle.dumps(item))
            elif item.__module__.partition(".")[0] in installed:
                yield Plugin(noun, name, None)
            elif not is_built_in(item):
                if item.__module__.startswith(PRIVATE):
                    importlib.import_module(item.__module__)  # its command has let it go
                files = frozenset(files_of_module(item.__module__))
                yield Plugin(noun, name, _pickled(name, item), files)


def _pickled(name: str, item: Any) -> bytes:
    """A class with its code, so that the worker need not run the script that defined it."""
    # `pickle` sends only a class's name. Numba brings a pickler that sends the rest.
    from numba import cloudpickle

    module = sys.modules.get(item.__module__)
    if module:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(item))
    except Exception as error:
        raise HarnessError(
            f"the plug-in {name} cannot be sent to a worker process ({error}); put it in a file "
            "and name that under `plugins` in a campaign"
        ) from None
    finally:
        if module:
            cloudpickle.unregister_pickle_by_value(module)
