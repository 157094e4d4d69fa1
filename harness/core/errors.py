"""Errors that reach the user as one sentence, never as a traceback."""

import importlib
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rngharness.core.importing.names import with_real_names
from rngharness.core.importing.scope import free_lent_names

_IMPORTERS = (str(Path(__file__).with_name("importing")), *importlib.__path__, "<frozen importlib")


class HarnessError(ValueError):
    """Wrong usage, unreadable input or a crash in the user's code: exit status 2."""

    # The keyword whose value is at fault, where that is known.
    keyword: str | None = None


@contextmanager
def concerning(keyword: str) -> Iterator[None]:
    """Mark an error raised within as one about the value of `keyword`."""
    try:
        yield
    except HarnessError as error:
        error.keyword = keyword
        raise


def unknown_name(kind: str, name: str, known: Iterable[str]) -> HarnessError:
    """An error for a name that is not in `known`, suggesting the nearest that are."""
    import difflib

    names = sorted(known)
    nearest = difflib.get_close_matches(name.lower(), names, n=3, cutoff=0.6)
    if nearest:
        hint = f"did you mean {' or '.join(nearest)}?"
    elif len(names) > 12:
        hint = "`rngharness list` shows the names"
    else:
        hint = f"choose from {', '.join(names)}" if names else "there are none"
    return HarnessError(f"unknown {kind} {name!r}; {hint}")


@contextmanager
def users_code(what: str) -> Iterator[None]:
    """Turn a crash in the user's code into one sentence that says where it happened."""
    try:
        yield
    except HarnessError:
        raise
    except (Exception, SystemExit) as error:
        cause = with_real_names(f"{type(error).__name__}: {error}")
        raise HarnessError(f"{what} raised {cause}{_place_of(error)}") from error
    finally:
        free_lent_names()


def _place_of(error: BaseException) -> str:
    """The line that raised an error or, if an import failed, the user's line that asked for it."""
    frames = traceback.extract_tb(error.__traceback__)
    frame = [one for one in frames if not one.filename.startswith(_IMPORTERS)][-1]
    is_ours = Path(frame.filename).parent == Path(__file__).parent
    return "" if is_ours else f" ({Path(frame.filename).name}, line {frame.lineno})"
