"""The child processes in which the MIP solver of HiGHS runs.

HiGHS can go for minutes without heeding a limit, and a thread cannot be ended, but a process can.
`multiprocessing` is of no use here: it would import the user's main script again, or fork.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any

from pyharness.relaxation import mip_worker

_COMMAND = ("-S", "-P", mip_worker.__file__)
_GRACE_SECONDS = 0.15
"""The time that HiGHS gets to notice a stop before it is killed."""


class MipProcess:
    """A running `mip_worker.py`. Making one raises `OSError` if it cannot be started."""

    def __init__(self) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise OSError("there is no Python interpreter to start")
        folders = [entry for entry in sys.path if isinstance(entry, str) and "\0" not in entry]
        self._child: Any = subprocess.Popen(
            [sys.executable, *_COMMAND, *folders],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": "", "OPENBLAS_NUM_THREADS": "1"},
        )
        self._sent, self._answered = threading.Event(), threading.Event()
        self._answered.set()
        self._last_used = monotonic()

    def solve(self, job: tuple[object, ...], take: Callable[[dict[str, Any]], None]) -> None:
        """Pass each report to `take`, until the last one or until the process dies."""
        self._answered.clear()
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            self._send(job)
            self._sent.set()
            report: dict[str, Any] = {}
            while "status" not in report:
                take(report := pickle.load(self._child.stdout))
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
        """After a fork this only closes the pipes: `Popen` signals no process but its own child."""
        self._child.kill()
        self._child.wait()
        for pipe in (self._child.stdin, self._child.stdout):
            with suppress(OSError):
                pipe.close()

    def _send(self, message: object) -> None:
        self._child.stdin.write(pickle.dumps(message))
        self._child.stdin.flush()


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


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=close_idle)
