"""Feed a command through a pipe, and time it until it reports a failure or ends. Linux only."""

import contextlib
import io
import os
import pty
import re
import select
import subprocess
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.flawed.base import Draw

_WORDS_PER_DRAW = 1 << 16
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Run:
    # Whether a line of its output reported a failure.
    reported: bool
    # Its exit status; None if it was stopped, at a failure or at the time limit.
    status: int | None
    seconds: float
    # What went into the pipe: more than the command read by at most one pipe's worth.
    bytes: int
    peak_memory: int
    output: str


class _Producer(threading.Thread):
    """Makes the words in this process, so that no start-up is charged to the command."""

    def __init__(self, draw: Draw, pipe: int) -> None:
        super().__init__(daemon=True)
        self._draw, self._pipe = draw, pipe
        self._first = draw(_WORDS_PER_DRAW)
        self.written = 0

    def run(self) -> None:
        words = self._first
        with contextlib.suppress(BrokenPipeError), io.FileIO(self._pipe, "w") as pipe:
            while True:
                rest = words.data.cast("B")
                while rest:
                    count = pipe.write(rest)
                    self.written += count
                    rest = rest[count:]
                words = self._draw(_WORDS_PER_DRAW)


def run_piped(command: Sequence[str], draw: Draw, failure: str | None, limit: float) -> Run:
    """Stop at the first line of output that matches `failure`, or after `limit` seconds."""
    reading, writing = os.pipe()
    # On a terminal, a C program prints each line when it has it.
    screen, terminal = pty.openpty()
    producer = _Producer(draw, writing)
    producer.start()
    began = time.perf_counter()
    try:
        process = subprocess.Popen(
            command, stdin=reading, stdout=terminal, stderr=subprocess.DEVNULL
        )
    finally:
        os.close(reading)
        os.close(terminal)
    output, peak, reported, status = "", 0, False, None
    try:
        while not reported and time.perf_counter() - began < limit:
            peak = max(peak, _peak_memory(process.pid))
            text = _read(screen)
            if text is None:
                status = process.wait()
                break
            output += text
            reported = bool(text and failure and re.search(failure, output, re.MULTILINE))
        seconds = time.perf_counter() - began
    finally:
        process.kill()
        process.wait()
        os.close(screen)
    producer.join()
    return Run(reported, status, seconds, producer.written, peak, output)


def _read(screen: int) -> str | None:
    """What the command has printed since last time; None once it has ended."""
    if not select.select([screen], [], [], _POLL_SECONDS)[0]:
        return ""
    try:
        return os.read(screen, 1 << 16).decode(errors="replace") or None
    except OSError:
        return None


def _peak_memory(pid: int) -> int:
    # Not ru_maxrss, which a child inherits from this large process.
    found = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) << 10 if found else 0
