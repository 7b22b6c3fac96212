"""A Python process that takes messages from us and sends reports back.

A thread cannot be ended, but a process can. `multiprocessing` is of no use here: it would import
the user's main script again, or fork.
"""

import io
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any, cast

from pyharness.children import serving

GRACE_SECONDS = 0.15
"""The time that a child gets to notice a stop, or to finish ending."""
_GREETING_SECONDS = 5.0
"""A child greets us before it loads any library, so this allows for a very busy machine."""


def worker_arguments(worker: str) -> tuple[str, ...]:
    """Python's arguments for a child that runs this file, as `serving.py` describes."""
    return "-P", serving.__file__, worker


class Child:
    """Making one raises `OSError` if it cannot be started. `start` acts as `subprocess.Popen`."""

    def __init__(self, start: Callable[..., Any], arguments: Sequence[str], **options: Any) -> None:
        folders = [entry for entry in sys.path if isinstance(entry, str) and "\0" not in entry]
        self._child = start(
            [_interpreter(), *arguments, *folders],
            bufsize=0,  # A buffer has a lock, which a fork could inherit while it is held.
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            **options,
        )
        _running.add(self)
        self._reports = io.BufferedReader(cast(io.FileIO, self._child.stdout))
        self._greeted = threading.Event()

    def greeting_fault(self) -> str | None:
        """Wait until it shows that it runs our script, or else say what it did."""

        def listen() -> None:
            with suppress(OSError, ValueError):
                if self._child.stdout.readline() == serving.GREETING:
                    self._greeted.set()

        if not self._greeted.is_set():
            deadline = monotonic() + _GREETING_SECONDS
            # A thread does the reading, since a program that is not ours may never let it end.
            threading.Thread(target=listen, daemon=True).start()
            while not self._greeted.wait(GRACE_SECONDS / 3):
                if monotonic() > deadline or self._child.poll() is not None:
                    return self.ending() or f"did not answer within {_GREETING_SECONDS:g} s"
        return None

    def send(self, message: object) -> None:
        """It is no error if the child has ended, since it may have left a report of why."""
        data = memoryview(pickle.dumps(message))
        with suppress(OSError):
            while data:
                data = data[self._child.stdin.write(data) :]

    def receive(self, patience: float = GRACE_SECONDS) -> dict[str, Any]:
        """The next report. If there is none, its `fault` says why, as the end of a sentence."""
        try:
            return cast(dict[str, Any], pickle.load(self._reports))
        except (OSError, EOFError, pickle.UnpicklingError):
            return {"fault": self.ending(patience) or "gave an answer that cannot be read"}

    def ending(self, patience: float = GRACE_SECONDS) -> str:
        """How the process ended; nothing if it is still alive after so many seconds."""
        try:
            code = self._child.wait(patience)
        except subprocess.TimeoutExpired:
            return ""
        return f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"

    def kill(self) -> None:
        """End the process at once. Another thread's `receive` then returns."""
        self._child.kill()
        self._child.wait()

    def close(self) -> None:
        """End the process, and free what it held."""
        self.kill()
        self.disown()

    def disown(self) -> None:
        """Close the pipes, which is all that a fork may do to its parent's process."""
        _running.discard(self)
        self._child.poll()  # In a fork this finds no child, and so ends Python's wait for one.
        self._child.stdin.close()
        self._child.stdout.close()


def _interpreter() -> str:
    """Where Python is embedded or frozen, `sys.executable` is the application itself."""
    path = Path(sys.executable or "")
    is_python = any("python" in each.name.lower() for each in (path, path.resolve()))
    if not is_python or getattr(sys, "frozen", False):
        raise OSError(f"{sys.executable!r} is not a Python interpreter")
    return sys.executable


_running: set[Child] = set()


def _disown_all() -> None:
    """A process ends when its input does, so a fork must not hold that open."""
    for child in list(_running):
        child.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
