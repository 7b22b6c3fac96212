"""The child processes in which the MIP solver of HiGHS runs.

HiGHS can go for minutes without heeding a limit, and a thread cannot be ended, but a process can.
`multiprocessing` is of no use here: it would import the user's main script again, or fork.
"""

import atexit
import io
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any, cast

from pyharness.relaxation import mip_worker

_COMMAND = ("-S", "-P", mip_worker.__file__)
_GRACE_SECONDS = 0.15
"""The time that HiGHS gets to notice a stop before it is killed."""
_GREETING_SECONDS = 5.0
"""A child greets us before it loads any library, so this allows for a very busy machine."""


class MipProcess:
    """A running `mip_worker.py`. Making one raises `OSError` if it cannot be started."""

    def __init__(self) -> None:
        folders = [entry for entry in sys.path if isinstance(entry, str) and "\0" not in entry]
        self._child: Any = subprocess.Popen(
            [_interpreter(), *_COMMAND, *folders],
            bufsize=0,  # A buffer has a lock, which a fork could inherit while it is held.
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": "", "OPENBLAS_NUM_THREADS": "1"},
        )
        _running.add(self)
        self._answers = io.BufferedReader(cast(io.FileIO, self._child.stdout))
        self._sent, self._answered = threading.Event(), threading.Event()
        self._answered.set()
        self._last_used, self._greeted = monotonic(), threading.Event()

    def solve(self, job: tuple[object, ...], take: Callable[[dict[str, Any]], None]) -> None:
        """Pass each report to `take`, until the last one. If the process fails, that says why."""
        self._answered.clear()
        if not self._await_greeting():
            take({"fault": self._ending() or f"did not answer within {_GREETING_SECONDS:g} s"})
            return
        with suppress(OSError):  # It may have left a report of why it ended.
            self._send(job)
        self._sent.set()
        report: dict[str, Any] = {}
        while not ("status" in report or "fault" in report):
            try:
                report = pickle.load(self._answers)
            except (OSError, EOFError, pickle.UnpicklingError):
                report = {"fault": self._ending() or "gave an answer that cannot be read"}
            take(report)
        if "status" in report:
            self._last_used = monotonic()
            self._answered.set()

    def cancel(self) -> None:
        """From another thread: make `solve` return, by force if HiGHS does not stop in time."""
        deadline, stopped = monotonic() + _GRACE_SECONDS, False
        try:
            if self._sent.wait(_GRACE_SECONDS):
                with suppress(OSError):
                    self._send(None)
                stopped = self._answered.wait(deadline - monotonic())
        finally:
            if not stopped:
                self._child.kill()
                self._child.wait()

    def release(self) -> None:
        """Keep the process for the next solve, which saves starting one, if it is fit for that."""
        if self._answered.is_set() and len(_idle) < (os.cpu_count() or 1):
            self._sent.clear()
            _idle.append(self)
        else:
            self.close()

    def is_usable(self) -> bool:
        """Whether it is alive, and not about to end for want of work."""
        fresh = monotonic() - self._last_used < mip_worker.IDLE_SECONDS / 2
        return fresh and self._child.poll() is None

    def close(self) -> None:
        """End the process."""
        self._child.kill()
        self._child.wait()
        self.disown()

    def disown(self) -> None:
        """Close the pipes, which is all that a fork may do to its parent's process."""
        _running.discard(self)
        self._child.poll()  # In a fork this finds no child, and so ends Python's wait for one.
        self._child.stdin.close()
        self._child.stdout.close()

    def _send(self, message: object) -> None:
        data = memoryview(pickle.dumps(message))
        while data:
            data = data[self._child.stdin.write(data) :]

    def _await_greeting(self) -> bool:
        """A thread does the reading, since a program that is not ours may never let it end."""

        def listen() -> None:
            with suppress(OSError, ValueError):
                if self._child.stdout.readline() == mip_worker.GREETING:
                    self._greeted.set()

        if not self._greeted.is_set():
            deadline = monotonic() + _GREETING_SECONDS
            threading.Thread(target=listen, daemon=True).start()
            while not self._greeted.wait(_GRACE_SECONDS / 3):
                if monotonic() > deadline or self._child.poll() is not None:
                    return False
        return True

    def _ending(self) -> str:
        """How the process ended; nothing if it is still alive."""
        try:
            code = self._child.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            return ""
        return f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"


def _interpreter() -> str:
    """Where Python is embedded or frozen, `sys.executable` is the application itself."""
    path = Path(sys.executable or "")
    is_python = any("python" in each.name.lower() for each in (path, path.resolve()))
    if not is_python or getattr(sys, "frozen", False):
        raise OSError(f"{sys.executable!r} is not a Python interpreter")
    return sys.executable


_running: set[MipProcess] = set()
_idle: list[MipProcess] = []


def take_process() -> MipProcess:
    """An idle process, or else a new one. The caller must `release` it."""
    with suppress(IndexError):
        while not (process := _idle.pop()).is_usable():
            process.close()
        return process
    return MipProcess()


def start_ahead() -> None:
    """Have a process load its libraries while the caller does something else."""
    with suppress(OSError):
        take_process().release()


@atexit.register
def close_idle() -> None:
    """End the processes that wait for work."""
    with suppress(IndexError):
        while True:
            _idle.pop().close()


def _disown_all() -> None:
    """A process ends when its input does, so a fork must not hold that open."""
    _idle.clear()
    for process in list(_running):
        process.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
