"""What a build shows while it waits for the processes that do its work."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

SECONDS_BETWEEN_LOG_LINES = 3.0


class Stopped(Exception):
    """Ends a chapter because another has failed, or the user has interrupted the build."""


class Console:
    """Lines that stay, and a status that a terminal overwrites and a log gets now and then."""

    def __init__(self) -> None:
        self.stopping = False
        self._width = 0
        self._last = time.monotonic()
        self._said: set[str] = set()
        self._doing: dict[int, str] = {}  # by thread
        self._lock = threading.RLock()

    def line(self, text: str) -> None:
        with self._lock:
            self.clear()
            print(text, file=sys.stderr, flush=True)
            self._last = time.monotonic()

    def once(self, text: str) -> None:
        with self._lock:
            if text not in self._said:
                self._said.add(text)
                self.line(text)

    def status(self, text: str) -> None:
        """Say what this thread is waiting for, beside what the others are."""
        if self.stopping:
            raise Stopped
        with self._lock:
            self._doing[threading.get_ident()] = text
            text = "  " + " | ".join(text for _, text in sorted(self._doing.items()))
            if sys.stderr.isatty():
                text = text[: shutil.get_terminal_size().columns - 1]
                print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
                self._width = len(text)
            elif time.monotonic() - self._last > SECONDS_BETWEEN_LOG_LINES:
                self.once(text)

    def clear(self) -> None:
        with self._lock:
            self._doing.pop(threading.get_ident(), None)
            if self._width:
                print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
                self._width = 0


def start_python(
    arguments: Sequence[str], *, folder: Path, environment: Mapping[str, str], log: Path
) -> subprocess.Popen[bytes]:
    """Run this Python in `folder`, with a pipe to its input.

    The process has a session of its own, so Ctrl-C reaches only us, and we `stop` it.
    """
    with log.open("wb") as output:
        return subprocess.Popen(
            [sys.executable, "-P", *arguments],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )


def stop(process: subprocess.Popen[bytes]) -> None:
    """End a process of `start_python`, and those that it has started."""
    with contextlib.suppress(OSError):
        assert process.stdin
        process.stdin.close()
    for gently in (True, False):
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            if sys.platform == "win32":
                process.kill()  # a kernel ends when its parent does
            else:
                os.killpg(process.pid, signal.SIGTERM if gently else signal.SIGKILL)
            process.wait(5)
