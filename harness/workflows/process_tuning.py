"""Savings of time and memory that suit a program of our own but not a library in another's process.

A verdict on a bad generator takes milliseconds; loading NumPy, SciPy and Numba is the rest.
"""

import atexit
import ctypes
import gc
import importlib.util
import os
import sys

from rngharness.core import compile_workers
from rngharness.core.importing import host
from rngharness.core.results.environment import usable_cores

# SciPy touches every public name of NumPy, which would load these though nothing here uses them.
_UNUSED_BY_US = ("f2py", "testing")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def prepare() -> None:
    host.exists = False
    # The engine has its own threads, and idle BLAS threads spin on the cores that they need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage; neither is there any use in collecting at exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # With a heap for each thread, glibc keeps every test's largest array once for each of them.
    _set_allocator(_M_ARENA_MAX, 1)
    compile_workers.pool.allow(usable_cores())
    for name in _UNUSED_BY_US:
        _import_lazily("numpy", name)


def keep_freed_memory() -> None:
    """For timing. Whether glibc gives an array's pages back after each call, and pays for them
    again, otherwise depends on what was freed before, and so on code that is not being timed.
    """
    _set_allocator(_M_MMAP_THRESHOLD, 32 << 20)
    _set_allocator(_M_TRIM_THRESHOLD, 128 << 20)


def _set_allocator(option: int, value: int) -> None:
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        libc.mallopt(option, value)


def _import_lazily(package: str, name: str) -> None:
    found = importlib.util.find_spec(f"{package}.{name}")
    if found and found.loader and found.name not in sys.modules:
        found.loader = importlib.util.LazyLoader(found.loader)
        module = sys.modules[found.name] = importlib.util.module_from_spec(found)
        found.loader.exec_module(module)
        setattr(sys.modules[package], name, module)
