"""The modules that the program which calls us has imported for itself."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from rngharness.core.importing.names import names_under
from rngharness.core.importing.places import home_of_spec

# False in a program of our own, where nobody else has a use for a module's name.
exists = True
# When each module was imported, for those that came after this one.
imported_at: dict[str, float] = {}
_STARTED_AT = time.time()


def has_imported(home: Path, top: str) -> bool:
    """Whether the host has this very module or package, with none of its files edited since."""
    spec = getattr(sys.modules.get(top), "__spec__", None)
    is_there = spec is not None and home_of_spec(spec) == home.resolve()
    return is_there and not any(map(_is_edited, names_under(top)))


def _is_edited(name: str) -> bool:
    spec: Any = getattr(sys.modules.get(name), "__spec__", None)
    with suppress(OSError, AttributeError, TypeError):  # it has no file, or no cached bytecode
        source = Path(spec.origin).stat()
        if name in imported_at or source.st_ctime > _STARTED_AT:
            return max(source.st_mtime, source.st_ctime) > imported_at.get(name, _STARTED_AT)
        return source.st_mtime > Path(spec.cached).stat().st_mtime
    return False
