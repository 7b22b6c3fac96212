"""Dispatch to a command, and turn its errors into a message and an exit code."""

import argparse
import errno
import json
import sys
import traceback
import warnings
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from contextlib import nullcontext

from pyharness.cli.output import Exit, print_json, say, tell
from pyharness.cli.parsing import parse
from pyharness.cli.process import finish, prepare_streams, starting_up
from pyharness.model.errors import InputError, InputWarning, SolverError

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF)


def run_command(argv: Sequence[str], own_process: bool) -> int:
    """The exit code. A failure of the machine is one line and 2, never a mismatch."""
    try:
        prepare_streams()
        try:
            with starting_up() if own_process else nullcontext():
                arguments = parse(argv)
            code = _execute(arguments)
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        code = Exit.BROKEN_PIPE
    except (KeyboardInterrupt, OSError, MemoryError, ImportError, BrokenExecutor) as error:
        if isinstance(error, KeyboardInterrupt) or isinstance(error.__cause__, KeyboardInterrupt):
            tell("\n".join(["interrupted", *getattr(error, "__notes__", ())]))
            code = Exit.INTERRUPTED
        else:
            traceback.clear_frames(error.__traceback__)  # They may hold all the memory.
            _report_failure(_cause(error), "--json" in argv)
            code = Exit.BAD_INPUT
    if own_process:
        finish()
    return code


def _cause(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, BrokenExecutor):
        return "a worker process was killed, perhaps for want of memory"
    if isinstance(error, OSError) and error.strerror:
        place = error.filename or ("the output cannot be written" if error.errno in _FULL else "")
        return f"{place}: {error.strerror}".removeprefix(": ")
    last_line = str(error).strip().rpartition("\n")[2]
    return (
        f"a library cannot be loaded: {last_line}" if isinstance(error, ImportError) else last_line
    )


def _report_failure(cause: str, as_json: bool) -> None:
    """The JSON goes to standard error if standard output cannot take it."""
    document = {"status": "error", "error": cause}
    if as_json and not (sys.stdout and say(json.dumps(document), sys.stdout)):
        say(json.dumps(document), sys.stderr)
    else:
        tell(f"error: {cause}")


def _execute(arguments: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            return int(arguments.execute(arguments))
    except (InputError, SolverError) as error:
        tell(f"error: {error}")
        if arguments.json:
            print_json({"status": "error", "error": str(error)})
        return Exit.BAD_INPUT if isinstance(error, InputError) else Exit.MISMATCH
