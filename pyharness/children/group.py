"""A process for a user's code, which cannot be trusted to notice that we have gone."""

import os
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from typing import Any


class ProcessGroup(subprocess.Popen[bytes]):
    """It ends when we do, even if we are killed, and so do the processes that it has started."""

    def __init__(self, words: Sequence[str], **options: Any) -> None:
        super().__init__(words, start_new_session=True, **options)
        self._guard: subprocess.Popen[bytes] | None = None
        self._is_killed = False
        if os.name == "posix":
            # Its input ends when we do. A thread in the process could be held up by Fortran.
            self._guard = subprocess.Popen(
                f"read line; kill -9 -{self.pid}",
                shell=True,
                bufsize=0,
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )

    def kill(self) -> None:
        """Kill the whole group. This is done only once, since its number may then be reused."""
        if self._guard is not None and not self._is_killed:
            self._is_killed = True
            with suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
            with self._guard:
                self._guard.kill()
        super().kill()

    def disown(self) -> None:
        """In a fork: let go of the guard's input, or the group would last as long as the fork."""
        guard, self._guard = self._guard, None
        if guard is not None and guard.stdin is not None:
            guard.poll()
            guard.stdin.close()
