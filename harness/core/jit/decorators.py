"""Turning Python functions into machine code."""

import functools
import sys
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.types.scalars import IntegerLiteral

from rngharness.core import compile_workers
from rngharness.core.errors import HarnessError
from rngharness.core.jit import pipeline
from rngharness.core.jit.cache import DiskCache
from rngharness.core.jit.fingerprint import Source
from rngharness.core.registry import is_built_in

F = TypeVar("F", bound=Callable[..., Any])

# An option that is left out is inherited from whichever caller is compiled first.
_COMMON = {"nopython": True, "error_model": "numpy", "fastmath": False, "forceinline": False}
_KERNEL = _COMMON | {"nogil": True, "no_cfunc_wrapper": True}
_CALLBACK = _COMMON | {"forceinline": True}
_HELPER = _CALLBACK | {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}


def kernel(function: F) -> F:
    """Compile on first use and cache on disk; other threads run meanwhile."""
    return cast(F, _refuse if numba.config.DISABLE_JIT else _Kernel(function, {}, _KERNEL))


def inlined(function: F) -> F:
    """Compile a small helper into each kernel that calls it."""
    return cast(F, _refuse if numba.config.DISABLE_JIT else _Helper(function, {}, _HELPER))


@functools.cache
def callback(function: Callable[..., Any], signature: Any) -> Any:
    """`function` compiled as a C function, whose `address` is valid as long as the process runs."""
    if numba.config.DISABLE_JIT:
        _refuse()
    kinds = signature.args, signature.return_type
    compiled: Any = CFunc(function, kinds, {}, _CALLBACK, pipeline.KernelCompiler)
    compiled._cache = DiskCache(function, _CALLBACK)
    compiled.compile()
    return compiled


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, function: Any, local_types: Any, options: Any) -> None:
        super().__init__(function, local_types, options, pipeline.KernelCompiler)
        self._cache = DiskCache(function, options)

    def compile(self, signature: Any) -> Any:
        # We hold Numba's lock if this is part of compiling another kernel.
        if global_compiler_lock.is_locked() or not self._is_built_in():
            return super().compile(signature)
        is_missing = functools.partial(self._cache.lacks, signature, self.targetctx)
        with compile_workers.pool.turn(self.__module__, self.__name__, signature, is_missing):
            return super().compile(signature)

    def _is_built_in(self) -> bool:
        found = getattr(sys.modules.get(self.__module__), self.__name__, None)
        return found is self and is_built_in(self)


class _Helper(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, function: Any, local_types: Any, options: Any) -> None:
        super().__init__(function, local_types, options, pipeline.HelperCompiler)
        self._cache = Source(function, options)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._as_kernel(*arguments, **keywords)

    @functools.cached_property
    def _as_kernel(self) -> Any:
        """A helper has no machine code of its own for Python to call."""
        return kernel(self.py_func)

    def get_call_template(self, kinds: Any, keywords: Any) -> Any:
        # Numba would compile a copy for each constant, and one for a counter's first value.
        # LLVM folds the constants anyway, after inlining.
        kinds = [kind.literal_type if type(kind) is IntegerLiteral else kind for kind in kinds]
        return super().get_call_template(kinds, keywords)


def _refuse(*_arguments: Any, **_keywords: Any) -> NoReturn:
    raise HarnessError(
        "NUMBA_DISABLE_JIT is set, but rngharness needs Numba's compiler: its inner loops use "
        "machine instructions and integer overflow. Unset NUMBA_DISABLE_JIT or set it to 0"
    )
