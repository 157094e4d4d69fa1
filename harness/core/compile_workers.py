"""Processes that compile kernels side by side with ours, since Numba compiles one at a time.

A thread that needs a kernel takes whichever comes free first, our own compiler or a worker. A
worker leaves the machine code in the cache, and if it fails the thread compiles the kernel itself.
This module loads no Numba, so that start-up may import it.
"""

import atexit
import contextlib
import gc
import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

# A first run has a few seconds of compiling, and a worker takes one of them to start.
_MOST_WORKERS = 3
_IDLE = b"."
# Our own process, as a place where a kernel can be compiled.
_HERE = object()


class Pool:
    def __init__(self) -> None:
        self._freed = threading.Condition()
        self._most = 0
        self._started: list[Any] = []
        self._idle: list[Any] = [_HERE]

    def allow(self, cores: int) -> None:
        """Start workers when they are wanted. Until this is called there are none."""
        self._most = min(cores - 1, _MOST_WORKERS)
        atexit.register(self.close)

    @contextlib.contextmanager
    def turn(
        self, module: str, name: str, kinds: Any, is_missing: Callable[[], bool]
    ) -> Iterator[None]:
        """Enter once this thread may compile the kernel, or a worker has put it in the cache."""
        place = self._take(module, is_missing) if self._most else None
        try:
            if place not in (None, _HERE):
                self._hand_over(place, (module, name, kinds))
                if is_missing():  # it died or cannot write the cache; work would be done twice
                    self.close()
            yield
        finally:
            if place is _HERE:
                self._release(place)

    def close(self) -> None:
        with self._freed:
            workers, self._started, self._most = self._started, [], 0
            self._freed.notify_all()
        for worker in workers:
            with worker:
                worker.kill()

    def _take(self, module: str, is_missing: Callable[[], bool]) -> Any:
        """The first place to come free, or None if there is no need to wait for one."""
        with self._freed:
            if _HERE not in self._idle:
                if not is_missing():
                    return None
                if not self._idle and len(self._started) < self._most:
                    with contextlib.suppress(OSError, RuntimeError):  # no more processes or threads
                        self._start(module)
                self._freed.wait_for(lambda: self._idle or not self._most)
            if not self._most:
                return None
            return self._idle.pop(self._idle.index(_HERE) if _HERE in self._idle else 0)

    def _release(self, place: Any) -> None:
        with self._freed:
            self._idle.append(place)
            self._freed.notify()

    def _hand_over(self, worker: Any, request: Any) -> None:
        with contextlib.suppress(OSError, ValueError):  # it has died, or we have closed it
            worker.stdin.write(pickle.dumps(request))
            self._await(worker)

    def _start(self, module: str) -> None:
        # -P and our own path keep the user's files from standing in for modules.
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, module],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._started.append(worker)
        threading.Thread(target=self._await, args=(worker,), daemon=True).start()

    def _await(self, worker: Any) -> None:
        with contextlib.suppress(OSError, ValueError):
            if worker.stdout.read(1) == _IDLE:
                self._release(worker)


pool = Pool()


def _serve(first_module: str) -> None:
    """Compile what is asked for, until the other end of the pipe is closed."""
    gc.disable()
    importlib.import_module(first_module)
    importlib.import_module("numba").njit("int64()")(lambda: 0)  # loads the compiler
    with contextlib.suppress(EOFError):
        while True:
            sys.stdout.buffer.write(_IDLE)
            sys.stdout.flush()
            module, name, kinds = pickle.load(sys.stdin.buffer)
            getattr(importlib.import_module(module), name).compile(kinds)


if __name__ == "__main__":
    _serve(sys.argv[1])
