"""The private names of the user's modules, for when their real names are not free.

A private name is `PRIVATE`, a label for the command, a label for the folder, and the real name.
The labels spell out their folders, so that another process can import the module by name alone.
"""

import os
import re
import sys
from pathlib import Path

PRIVATE = "rngharness.core.importing.private_"
_PREFIX = re.compile(re.escape(PRIVATE) + r"[0-9a-f_]+\.[0-9a-f]+\.")
_TOKEN = re.compile(f"(?<={re.escape(PRIVATE)})[0-9a-f]+")


def label_of(folder: Path) -> str:
    """An identifier, since a library may write a module's name into an import statement."""
    return "f" + os.fsencode(folder).hex()


def new_label() -> str:
    """A label for a command: a token that no earlier one had, and the working folder."""
    try:
        working = Path.cwd()
    except OSError:  # it has been deleted
        working = Path(os.devnull)
    return f"{os.urandom(6).hex()}_{label_of(working)}"


def folder_of(label: str) -> Path:
    return Path(os.fsdecode(bytes.fromhex(label.rpartition("_")[2][1:])))


def names_under(package: str) -> list[str]:
    """The imported modules that are `package` or lie within it."""
    return [name for name in sys.modules.copy() if f"{name}.".startswith(f"{package}.")]


def with_real_names(text: str) -> str:
    return _PREFIX.sub("", text)


def without_token(name: str) -> str:
    """A module's name in a form that is the same in every run, but tells folders apart."""
    return _TOKEN.sub("", name)
