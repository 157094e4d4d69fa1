"""A thread pool that takes each test through a list of steps, in order, at its own pace."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import Generic, Self, TypeVar

from rngharness.core.waiting import POLL_SECONDS

T = TypeVar("T")

# How many steps the slowest member may fall behind; it bounds the blocks held in memory.
_BACKLOG = 4


class ThreadPool(Generic[T]):
    """Applies every submitted step to every member. With one thread, the caller does the work."""

    def __init__(self, members: Sequence[T], threads: int) -> None:
        self._members = members
        self._steps: deque[Callable[[T], None]] = deque()
        self._retired = 0
        self._done = [0] * len(members)
        self._idle = set(range(len(members)))
        self._error: BaseException | None = None
        self._closed = False
        lock = threading.Lock()
        self._work_arrived = threading.Condition(lock)
        self._step_retired = threading.Condition(lock)
        count = min(threads, len(members)) if threads > 1 else 0
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(count)]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        with self._work_arrived:
            self._closed = True
            self._work_arrived.notify_all()
        for thread in self._threads:
            while thread.is_alive():
                thread.join(POLL_SECONDS)

    def submit(self, step: Callable[[T], None]) -> None:
        if not self._threads:
            for member in self._members:
                step(member)
            return
        self.wait(_BACKLOG - 1)
        with self._work_arrived:
            self._steps.append(step)
            self._work_arrived.notify_all()

    def wait(self, backlog: int = 0) -> None:
        """Return once at most `backlog` steps are unfinished; raise what a step raised."""
        with self._step_retired:
            while not self._error and len(self._steps) > backlog:
                self._step_retired.wait(POLL_SECONDS)
            if self._error:
                raise self._error

    def _furthest_behind(self) -> int | None:
        submitted = self._retired + len(self._steps)
        ready = (index for index in self._idle if self._done[index] < submitted)
        return min(ready, key=self._done.__getitem__, default=None)

    def _work(self) -> None:
        while True:
            with self._work_arrived:
                while not self._closed and (index := self._furthest_behind()) is None:
                    self._work_arrived.wait()
                if self._closed or index is None:
                    return
                self._idle.remove(index)
                step = self._steps[self._done[index] - self._retired]
            try:
                step(self._members[index])
            except BaseException as error:
                with self._step_retired:
                    self._error = self._error or error
                    self._step_retired.notify()
                return
            with self._step_retired:
                self._done[index] += 1
                self._idle.add(index)
                if min(self._done) > self._retired:
                    self._steps.popleft()
                    self._retired += 1
                    self._step_retired.notify()
