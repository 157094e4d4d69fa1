"""Asking git a question."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

from rngharness.core.errors import HarnessError

# A hook's environment has these, and they would outweigh the folder that we name.
_LOCATING = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR")


class GitError(HarnessError):
    """git refused, or is not there."""


def without_repository() -> dict[str, str]:
    """The environment, less what ties git to one repository."""
    return {name: value for name, value in os.environ.items() if name not in _LOCATING}


def git(
    folder: Path, *arguments: str, given: str = "", variables: Mapping[str, str] | None = None
) -> str:
    """What git prints when it is run in `folder`, with `given` as its input."""
    try:
        ran = subprocess.run(
            ["git", "-C", str(folder), *arguments],
            input=given.encode(),
            capture_output=True,
            env=without_repository() | dict(variables or {}),
            check=False,
        )
    except (OSError, ValueError) as error:
        raise GitError(f"cannot run git: {getattr(error, 'strerror', None) or error}") from None
    if ran.returncode:
        lines = ran.stderr.decode(errors="replace").strip().splitlines() or ["git failed"]
        raise GitError(lines[0].removeprefix("fatal: ").removeprefix("error: ").rstrip("."))
    return os.fsdecode(ran.stdout).removesuffix("\n")
