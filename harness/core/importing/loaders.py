"""Running one file of the user's as a module, and giving that module another name."""

import builtins
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from importlib.machinery import (
    ExtensionFileLoader,
    ModuleSpec,
    SourceFileLoader,
    SourcelessFileLoader,
)
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

# Every file that has been run as a module of the user's.
files_imported: set[Path] = set()
# Each compiled module, with the time at which its file was written.
_extensions: dict[str, tuple[ModuleType, int]] = {}
# A program may add to the built-in names as it runs, as gettext does with _.
_MAY_USE_NEW_BUILTINS = re.compile(rb"builtins|gettext|\b_\(")


def spec_of(name: str, file: Path, importer: Any) -> ModuleSpec | None:
    """How to run `file`, with `importer` for its `__import__` if it is Python source."""
    files_imported.add(file)
    if file.suffix == ".py":
        return spec_from_file_location(name, file, loader=SourceLoader(name, file, importer))
    kind = SourcelessFileLoader if file.suffix == ".pyc" else _ExtensionLoader
    return spec_from_file_location(name, file, loader=kind(name, str(file)))


class SourceLoader(SourceFileLoader):
    def __init__(self, name: str, file: Path, importer: Any) -> None:
        super().__init__(name, str(file))
        self.importer = importer
        self.plugins: list[type] = []

    def exec_module(self, module: ModuleType) -> None:
        source, modules = self.get_data(self.path), self.importer.scope.modules
        # With any mapping but a plain one, Python looks up every global name more slowly.
        mapping = _LiveBuiltins if _MAY_USE_NEW_BUILTINS.search(source) else dict
        vars(module)["__builtins__"] = mapping(vars(builtins), __import__=self.importer)
        modules[self.importer.file] = module
        try:
            # Not from cached bytecode, which misses an edit made within the same second.
            exec(_compiled(source, self.path), vars(module))
        except BaseException:
            del modules[self.importer.file]
            raise
        self.importer.watch_path(has_run=True)


class _LiveBuiltins(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        return vars(builtins)[name]


@lru_cache(maxsize=4096)
def _compiled(source: bytes, path: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


class _ExtensionLoader(ExtensionFileLoader):
    """A process can load a compiled module only once."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        if self.path not in _extensions:
            return super().create_module(spec)
        module, written = _extensions[self.path]
        if written != Path(self.path).stat().st_mtime_ns:
            raise ImportError(f"{self.path} was rebuilt after it was loaded; restart Python")
        return module

    def exec_module(self, module: ModuleType) -> None:
        if self.path not in _extensions:
            super().exec_module(module)
            _extensions[self.path] = module, Path(self.path).stat().st_mtime_ns


class StandIn:
    """A loader that runs nothing, and gives the module that `get` returns."""

    def __init__(self, get: Callable[[], ModuleType]) -> None:
        self._get = get

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = self._get()

    def get_data(self, path: str) -> bytes:
        return Path(path).read_bytes()


class NamespacePath(list[str]):
    """The folders of a namespace package. `importlib.resources` knows these by their text."""

    def __repr__(self) -> str:
        return f"NamespacePath({list(self)})"


def plugins_beside(item: object) -> list[type]:
    """What the user's module that defines `item` has registered, even if since replaced."""
    module = sys.modules.get(str(getattr(item, "__module__", "")))
    loader = getattr(module, "__loader__", None)
    return loader.plugins if isinstance(loader, SourceLoader) else []


def rename(module: ModuleType, old: str, new: str) -> None:
    """Rename a module with its functions and classes, which are pickled by their module's name."""
    spec = getattr(module, "__spec__", None)
    if spec is None or spec.name != old or isinstance(spec.loader, ExtensionFileLoader):
        return
    module.__name__ = spec.name = spec.loader.name = new
    module.__package__ = spec.parent
    waiting = [*vars(module).values(), *getattr(spec.loader, "plugins", ())]
    while waiting:
        value = waiting.pop()
        value = value.__func__ if type(value) is staticmethod else value
        with suppress(AttributeError, TypeError):
            # Not getattr, which a proxy or a mock would answer.
            own = object.__getattribute__(value, "__dict__")
            if (value.__module__ if type(value) is FunctionType else own.get("__module__")) == old:
                value.__module__ = new
                waiting.extend(own.values())
