"""The child processes in which HiGHS solves a MIP, since it can go for minutes without a stop."""

import atexit
import os
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any

from pyharness.children.child import GRACE_SECONDS, Child, worker_arguments
from pyharness.relaxation import mip_worker

_COMMAND = ("-S", *worker_arguments(mip_worker.__file__))


class MipProcess(Child):
    """A running `mip_worker.py`."""

    def __init__(self) -> None:
        variables = os.environ | {"PYTHONPATH": "", "OPENBLAS_NUM_THREADS": "1"}
        super().__init__(subprocess.Popen, _COMMAND, stderr=subprocess.DEVNULL, env=variables)
        self._sent, self._answered = threading.Event(), threading.Event()
        self._answered.set()
        self._last_used = monotonic()

    def solve(self, job: tuple[object, ...], take: Callable[[dict[str, Any]], None]) -> None:
        """Pass each report to `take`, until the last one. If the process fails, that says why."""
        self._answered.clear()
        if fault := self.greeting_fault():
            take({"fault": fault})
            return
        self.send(job)
        self._sent.set()
        report: dict[str, Any] = {}
        while not ("status" in report or "fault" in report):
            take(report := self.receive())
        if "status" in report:
            self._last_used = monotonic()
            self._answered.set()

    def cancel(self) -> None:
        """From another thread: make `solve` return, by force if HiGHS does not stop in time."""
        deadline, stopped = monotonic() + GRACE_SECONDS, False
        try:
            if self._sent.wait(GRACE_SECONDS):
                self.send(None)
                stopped = self._answered.wait(deadline - monotonic())
        finally:
            if not stopped:
                self.kill()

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
    os.register_at_fork(after_in_child=_idle.clear)
