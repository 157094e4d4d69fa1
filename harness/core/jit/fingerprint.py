"""A digest of everything that a kernel's machine code is made from.

Numba freezes into the code whatever a function reads from its globals, its closure and its
defaults. So these are followed, through every function that they lead to. Only kinds of value that
can be described in full are accepted; a kernel that reads any other has no fingerprint, and is
never cached. Paths, time stamps and line numbers play no part.
"""

import dis
import hashlib
import inspect
import struct
import sys
from collections.abc import Callable, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core.caching import NullCache
from numba.core.extending import _Intrinsic
from numba.core.types.abstract import Type
from numba.core.types.misc import Omitted

from rngharness.core.importing.names import without_token

# The versions of these are in every key, so a name is enough for anything that they define.
_LIBRARIES = {"builtins", "cmath", "math", "operator", "typing", "llvmlite", "numba", "numpy"}
_IMPORT = dis.opmap["IMPORT_NAME"]


class NoFingerprintError(Exception):
    """The code depends on something that cannot be described."""


class Source(NullCache):  # type: ignore[misc]
    """A function and its options. As a cache, Numba asks it before each compilation."""

    def __init__(self, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
        self.function, self.options = function, options
        # Compiled code outlives a change to a global, and goes into callers that come later.
        self.compiled_from: set[str | None] = set()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            self.compiled_from.add(fingerprint(self))
        except Exception:
            self.compiled_from.add(None)


def fingerprint(source: Source, callers: tuple[Any, ...] = ()) -> str:
    if source.function in callers:
        return _describe_recursion(source.function, callers)
    function = _describe_function(source.function, callers, emits_code=False)
    found = digest((function, sorted(source.options.items())))
    if source.compiled_from - {found}:
        raise NoFingerprintError(f"{source.function.__qualname__} changed after it was compiled")
    return found


def digest(description: Any) -> str:
    """A hash of nested tuples and lists of strings, bytes and numbers."""
    return hashlib.sha256(repr(description).encode()).hexdigest()


def describe_type(kind: Any) -> Any:
    """One of Numba's types, by what Numba itself compares when it tells types apart."""
    if isinstance(kind, Omitted):
        return "omitted", _describe(kind.value, (), emits_code=False)
    return type(kind).__qualname__, kind.name, _describe(kind.key, (), emits_code=False)


def _describe(value: Any, callers: tuple[Any, ...], emits_code: bool) -> Any:
    """`emits_code` is true within an intrinsic, whose functions are run and not compiled."""
    kind = type(value)
    if value is None or value is Ellipsis or kind in (bool, int, str, bytes, slice):
        return repr(value)
    if kind in (float, complex):
        return kind.__name__, struct.pack("dd", value.real, value.imag)
    if (kind is np.ndarray or isinstance(value, np.generic)) and not value.dtype.hasobject:
        content = hashlib.sha256(value.tobytes()).digest()
        return kind.__name__, value.dtype.descr, value.shape, value.strides, content
    if isinstance(value, np.dtype):
        return "dtype", value.descr
    if isinstance(value, tuple):
        items = [_describe(item, callers, emits_code) for item in value]
        return _describe(kind, callers, emits_code), items
    if kind is frozenset:
        return "set", sorted(repr(_describe(item, callers, emits_code)) for item in value)
    if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
        defaults = _describe(value.__new__.__defaults__, callers, emits_code)
        return without_token(value.__module__), value.__qualname__, value._fields, defaults
    if kind is CodeType:
        return _describe_code(value)
    if isinstance(source := getattr(value, "_cache", None), Source):
        return "compiled", fingerprint(source, callers)
    if isinstance(value, Type):
        return describe_type(value)
    if isinstance(value, ir.Type | ir.Constant):
        return "llvm", str(value)
    if name := _name_in_library(value):
        return "library", name
    if isinstance(value, _Intrinsic):
        definition = _describe_function(value._defn, callers, emits_code=True)
        return "intrinsic", definition, value._prefer_literal
    # In a kernel a plain function stands for an overload, which is registered elsewhere.
    if kind is FunctionType and emits_code:
        return _describe_function(value, callers, emits_code)
    raise NoFingerprintError(f"{value!r} cannot be described")


def _describe_function(function: Any, callers: tuple[Any, ...], emits_code: bool) -> Any:
    if function in callers:
        return _describe_recursion(function, callers)
    scope = function.__globals__
    # The names include those of attributes, which can only add to what is followed.
    read = (
        function.__code__,
        function.__defaults__,
        tuple((function.__kwdefaults__ or {}).items()),
        tuple(cell.cell_contents for cell in function.__closure__ or ()),
        tuple((name, scope[name]) for name in sorted(_names(function.__code__)) if name in scope),
    )
    described = _describe(read, (*callers, function), emits_code)
    return without_token(str(function.__module__)), function.__qualname__, described


def _describe_recursion(function: Any, callers: tuple[Any, ...]) -> str:
    return f"the caller {len(callers) - callers.index(function)} up"


def _describe_code(code: CodeType) -> Any:
    if _IMPORT in code.co_code[::2]:
        raise NoFingerprintError(f"{code.co_qualname} imports a module")
    return (
        # Under a profiler, Numba clears this flag of each function that it calls.
        (code.co_code, code.co_exceptiontable, code.co_flags | inspect.CO_OPTIMIZED),
        (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount),
        (code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars),
        _describe(code.co_consts, (), emits_code=False),
    )


def _names(code: CodeType) -> set[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def _name_in_library(value: Any) -> str | None:
    if isinstance(value, ModuleType):
        return value.__name__ if value.__name__.partition(".")[0] in _LIBRARIES else None
    module = "numpy" if isinstance(value, np.ufunc) else str(getattr(value, "__module__", ""))
    name = str(getattr(value, "__name__", ""))
    known = module.partition(".")[0] in _LIBRARIES
    is_there = known and getattr(sys.modules.get(module), name, None) is value
    return f"{module}.{name}" if is_there else None
