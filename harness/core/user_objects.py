"""Python objects named by text: registered, or as `file.py:name` or `package.module:name`."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from rngharness.core.checks import require
from rngharness.core.errors import unknown_name, users_code
from rngharness.core.importing.importer import import_file, import_name
from rngharness.core.registry import Registry
from rngharness.core.spec import Spec, parse_spec

_SPEC = r":([^\W\d][\w.]*(?:\(.*\))?)"
_IN_FILE = re.compile(r"(.+?\.py)" + _SPEC, re.S)
_IN_MODULE = re.compile(r"([^\W\d][\w.]*)" + _SPEC, re.S)
# How a spec begins that has a reference among its parameters.
_QUOTE_IN_BRACKET = re.compile(r"""[^(]*\(.*['"]""", re.S)


def split_reference(text: str) -> tuple[str, str] | None:
    """The file or module and the spec after it, if `text` is a reference."""
    match = _IN_FILE.fullmatch(text)
    # Not Path.is_file, which raises on a spec too long for a file name.
    if not match or (_QUOTE_IN_BRACKET.match(match[1]) and not os.path.isfile(match[1])):  # noqa: PTH113
        match = _IN_MODULE.fullmatch(text)
    return (match[1], match[2]) if match else None


def is_reference(text: str) -> bool:
    return split_reference(text) is not None


def without_parameters(text: str) -> str:
    """A spec or a reference up to its parameters. Its folder's name may have brackets too."""
    _, spec = split_reference(text) or ("", text)
    return text.removesuffix(spec) + spec.partition("(")[0]


def look_up(given: Any, registries: Sequence[Registry[Any]]) -> tuple[Any, Spec]:
    """What a registered name or a reference stands for, and the spec with its parameters.

    Anything but text stands for itself, and its spec has no name.
    """
    if isinstance(given, str) and is_reference(given):
        found, spec = _load_reference(given)
        return found, replace(spec, name=without_parameters(given))
    if not isinstance(given, str | Spec):
        return given, Spec("")
    spec = parse_spec(given) if isinstance(given, str) else given
    for registry in registries:
        if spec.name in registry:
            return registry.get(spec.name), spec
    known = [name for registry in registries for name in registry.all()]
    raise unknown_name(" or ".join(registry.noun for registry in registries), spec.name, known)


def dereference(given: Any) -> Any:
    """The object that a reference names, called with any parameters; anything else as it is."""
    if not (isinstance(given, str) and is_reference(given)):
        return given
    found, spec = _load_reference(given)
    if not (spec.arguments or spec.parameters):
        return found
    with users_code(given):
        return found(*spec.arguments, **spec.parameters)


def name_of(found: Any) -> str:
    while isinstance(found, partial) and not hasattr(found, "__name__"):
        found = found.func
    return getattr(found, "__name__", None) or type(found).__name__


def _load_reference(text: str) -> tuple[Any, Spec]:
    split = split_reference(text)
    assert split is not None
    place, spec = split[0], parse_spec(split[1])
    found: Any = load_module(place)
    for part in spec.name.split("."):
        if not hasattr(found, part):
            public = [name for name in dir(found) if not name.startswith("_")]
            raise unknown_name(f"name in {place}:", part, public)
        found = getattr(found, part)
    return found, spec


def load_module(place: str) -> ModuleType:
    """Import a `.py` file, or a module by its name."""
    is_file = place.endswith(".py")
    require(not is_file or Path(place).is_file(), f"there is no file {Path(place)}")
    with users_code(f"importing {place}"):
        return import_file(Path(place).resolve()) if is_file else import_name(place)
