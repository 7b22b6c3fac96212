"""The process in which a user's function runs: its time limit, its output and its end."""

import os
import sys
from dataclasses import replace
from io import BytesIO
from itertools import count, takewhile
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from pyharness.children import serving
from pyharness.children.child import Child, worker_arguments
from pyharness.children.group import ProcessGroup
from pyharness.children.waiting import POLL_SECONDS, run_in_thread
from pyharness.formats.text import LARGEST_INPUT
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.verify.crosscheck import function_worker
from pyharness.verify.crosscheck.answers import (
    FRAMES_SHOWN,
    Answer,
    DifferenceKind,
    NoAnswerError,
    excerpt,
)

_IMPORT_SECONDS, _EXIT_SECONDS = 30, 2
_COMMAND = ("-u", *worker_arguments(function_worker.__file__))
_VARIABLES = {
    "GFORTRAN_UNBUFFERED_PRECONNECTED": "y",  # Or what it printed would die with it.
    "PYTHONIOENCODING": "utf-8:backslashreplace",
}
_STACK_HEADING = "Stack (most recent call first):"
_OUR_FILES = (str(Path(function_worker.__file__).parent), serving.__file__, '"<frozen importlib')
_STOP = "If that was a Fortran STOP, which ends the whole process, use RETURN instead."


class FunctionProcess(Child):
    """A running `function_worker.py`. Making one raises `InputError` if the import fails."""

    def __init__(self, name: str, folder: Path) -> None:
        self._output = TemporaryFile(buffering=0)  # noqa: SIM115
        try:
            super().__init__(
                ProcessGroup, _COMMAND, stderr=self._output, env=os.environ | _VARIABLES
            )
        except OSError:
            self._output.close()
            raise
        try:
            if fault := self.greeting_fault() or self._await(_IMPORT_SECONDS).get("fault"):
                raise OSError(f"the process for {name} {fault}")
            self._exchange((name, folder, sys.path), _IMPORT_SECONDS)
        except BaseException as error:
            self.close()
            if isinstance(error, NoAnswerError):
                raise InputError(f"cannot be loaded: {error}", name.rpartition(":")[0]) from None
            raise

    @property
    def is_closed(self) -> bool:
        """It closes itself after a timeout, and when it has ended."""
        return self._output.closed

    def answer(self, deck: Deck, with_rows: bool, seconds: float) -> Answer:
        """Call the function."""
        answer, printed = self._exchange((deck, with_rows), seconds)
        return replace(answer, printed=_both(answer.printed, printed), has_printed=bool(printed))

    def close(self) -> None:
        """An ordinary exit comes first, so that the files which it was writing are whole."""
        try:
            self._child.stdin.close()
            self.ending(_EXIT_SECONDS)
        finally:
            super().close()

    def disown(self) -> None:
        super().disown()
        self._child.disown()
        self._output.close()

    def _exchange(self, message: object, seconds: float) -> tuple[Answer, str]:
        """The answer to a message, and what was printed meanwhile."""
        self.send(message)
        report = self._await(seconds)
        printed, stack = self._take_output(with_stack="fault" in report)
        if "fault" in report:
            self.close()
            if "late" in report:
                raise NoAnswerError(DifferenceKind.TIMEOUT, f"it {report['fault']}{stack}", printed)
            advice = stack or (f"\n{_STOP}" if "exit code" in report["fault"] else "")
            cause = f"its process {report['fault']}{advice}"
            raise NoAnswerError(DifferenceKind.CRASH, cause, printed)
        if isinstance(error := report.get("error"), NoAnswerError):
            raise NoAnswerError(error.kind, error.cause, _both(error.printed, printed))
        if error is not None:
            raise error
        return report.get("answer", Answer({})), printed

    def _await(self, seconds: float) -> dict[str, Any]:
        waited = count(step=POLL_SECONDS)  # Unlike a clock, this stands still under Ctrl-Z.

        def watch() -> None:
            if self._child.poll() is not None:
                self.kill()  # A process that it started may hold its pipe open.
            elif next(waited) > seconds:
                raise TimeoutError
            elif self._output.tell() > LARGEST_INPUT:
                self._empty_output()

        def stop() -> None:
            try:
                if function_worker.SHOW_THE_STACK is not None:
                    self._child.send_signal(function_worker.SHOW_THE_STACK)
                    self.ending(_EXIT_SECONDS)
            finally:
                self.kill()

        try:
            return run_in_thread(lambda: self.receive(_EXIT_SECONDS), watch, stop)
        except TimeoutError:
            return {"late": True, "fault": f"had not returned after {seconds:g} s"}

    def _take_output(self, with_stack: bool) -> tuple[str, str]:
        """What it has printed, and the user's part of the stack that Python added at its end."""
        self._output.seek(0)
        output, frames = self._output.read(), b""
        self._empty_output()
        if with_stack and _STACK_HEADING.encode() in output:
            output, _, frames = output.rpartition(_STACK_HEADING.encode())
        lines = frames.decode(errors="replace").splitlines()[1 : FRAMES_SHOWN + 1]
        theirs = [*takewhile(lambda line: not any(ours in line for ours in _OUR_FILES), lines)]
        stack = "\n".join(["", "It was here (most recent call first):", *theirs])
        return excerpt(BytesIO(output)), stack if theirs else ""

    def _empty_output(self) -> None:
        self._output.truncate(self._output.seek(0))


def _both(returned: str | None, printed: str) -> str | None:
    """The excerpt of a listing that the function returned, and of what it printed."""
    return "\n(and while it ran:)\n".join(filter(None, [returned, printed])) or None
