"""Making a worker import a commit's code, and not the work tree's or an installed copy of it."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from rngharness.core.errors import HarnessError
from rngharness.core.importing.loaders import files_imported
from rngharness.core.importing.places import INSTALLED
from rngharness.workflows.campaign.context import WorkerContext


@dataclass(frozen=True)
class Imports:
    context: WorkerContext
    work_tree: Path
    copy: Path

    def enter(self) -> None:
        """Turn to the copy each entry of the path that leads into the work tree."""
        sys.path[:] = path = [str(self._moved(Path(entry))) for entry in sys.path]
        # A program that is itself written in Python gets the copy before whatever is installed.
        installed = (i for i, entry in enumerate(path) if INSTALLED & set(Path(entry).parts))
        place, folder = next(installed, len(path)), self.context.folder
        roots = map(str, dict.fromkeys([folder, folder / "src", self.copy, self.copy / "src"]))
        os.environ["PYTHONPATH"] = os.pathsep.join([*path[:place], *roots, *path[place:]])
        self.context.enter()

    def check(self) -> None:
        """Code from the work tree would be the same at every commit, and hide any change."""
        files = set(files_imported)
        for name, module in list(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__")
            if isinstance(file, str) and name.partition(".")[0] not in ("rngharness", "__main__"):
                files.add(Path(file))
        for file in sorted(files):
            if self._is_users(file):
                raise HarnessError(
                    f"{file} was imported from the work tree, not from the commit; name it by a "
                    "relative path, or uninstall the editable install that leads to it"
                )

    def _moved(self, path: Path) -> Path:
        if not self._is_users(path) or (path / "rngharness" / "__init__.py").exists():
            return path
        return self.copy / path.resolve().relative_to(self.work_tree)

    def _is_users(self, path: Path) -> bool:
        """Whether it is in the work tree, but not in an environment or a copy that lies there."""
        path = path.resolve()
        if not path.is_relative_to(self.work_tree) or INSTALLED & set(path.parts):
            return False
        homes = (Path(home).resolve() for home in (sys.prefix, sys.base_prefix, self.copy))
        return not any(
            path.is_relative_to(home) for home in homes if not self.work_tree.is_relative_to(home)
        )
