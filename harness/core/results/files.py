"""Writing results so that a reader never sees half a file and a failure loses nothing."""

import os
import shutil
import tempfile
from pathlib import Path

from rngharness.core.errors import HarnessError


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse now a path that could not be written after the run."""
    target = Path(path).resolve()
    try:
        if target.is_dir():
            raise HarnessError(f"cannot write {path}: it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise HarnessError(f"cannot write {path}: it is read-only")
        tempfile.TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise HarnessError(f"cannot write {path}: {error.strerror}") from None


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    target = Path(path).resolve()
    data = text.encode("utf-8", "replace")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe must not be replaced
        else:
            _replace(target, data)
    except OSError as error:
        raise HarnessError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".rngharness-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
