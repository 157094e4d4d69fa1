"""Making a worker import a commit's code, and not the work tree's or an installed copy of it."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from rngharness.core.errors import HarnessError
from rngharness.workflows.campaign.context import WorkerContext

_INSTALLED = {"site-packages", "dist-packages"}


@dataclass(frozen=True)
class Imports:
    context: WorkerContext
    work_tree: Path
    copy: Path

    def enter(self) -> None:
        """Put the copy after Python's own library and before whatever is installed."""
        path = [str(self._moved(Path(entry))) for entry in sys.path]
        installed = (i for i, entry in enumerate(path) if _INSTALLED & set(Path(entry).parts))
        place, folder = next(installed, len(path)), self.context.folder
        roots = dict.fromkeys([folder, folder / "src", self.copy, self.copy / "src"])
        sys.path[:] = [*path[:place], *map(str, roots), *path[place:]]
        # For a program that is itself written in Python.
        os.environ["PYTHONPATH"] = os.pathsep.join(sys.path)
        self.context.enter()

    def check(self) -> None:
        """Code from the work tree would be the same at every commit, and hide any change."""
        for name, module in list(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__")
            ours = name.partition(".")[0] in ("rngharness", "__main__")
            if isinstance(file, str) and not ours and self._is_users(Path(file)):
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
        if not path.is_relative_to(self.work_tree) or _INSTALLED & set(path.parts):
            return False
        homes = (Path(home).resolve() for home in (sys.prefix, sys.base_prefix, self.copy))
        return not any(
            path.is_relative_to(home) for home in homes if not self.work_tree.is_relative_to(home)
        )
