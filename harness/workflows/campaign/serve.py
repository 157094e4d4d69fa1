"""The program that a `Worker` runs: it answers pickled calls until its parent goes away."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from typing import IO, Any

from rngharness.core.errors import HarnessError, users_code
from rngharness.core.importing.scope import import_scope
from rngharness.workflows import process_tuning

_PR_SET_PDEATHSIG = 1


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        # `_listen` also notices a dead parent, but not while a user's C loop holds the GIL.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    incoming, outgoing = _take_pipes()
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[incoming, requests], daemon=True).start()
    while True:
        answer = _answer(requests.get())
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        outgoing.write(pickle.dumps(answer))
        outgoing.flush()


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the parent's pipes out of reach of a `print` or an `input` in the user's code."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(incoming: IO[bytes], requests: "queue.SimpleQueue[bytes]") -> None:
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _answer(request: bytes) -> tuple[Any, str | None]:
    try:
        with users_code("it"), import_scope():
            return pickle.loads(request)(), None
    except HarnessError as error:
        return None, str(error)
    except KeyboardInterrupt:
        return None, "it raised KeyboardInterrupt"


if __name__ == "__main__":
    process_tuning.prepare()
    serve()
