"""The command's own process: its start, its standard streams and its end."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from pyharness.cli.output import Exit

_BLAS_THREADS = "OPENBLAS_NUM_THREADS"


@contextmanager
def starting_up() -> Iterator[None]:
    """While the libraries load, exit at once on Ctrl-C, which they would turn into other errors."""
    handler = signal.getsignal(signal.SIGINT)
    ours = (
        handler is signal.default_int_handler
        and threading.current_thread() is threading.main_thread()
    )
    if ours:
        signal.signal(signal.SIGINT, lambda *_: os._exit(Exit.INTERRUPTED))
    # We have no use for OpenBLAS's threads, and it ends the process if it cannot start them.
    unset = _BLAS_THREADS not in os.environ
    os.environ.setdefault(_BLAS_THREADS, "1")
    try:
        yield
    finally:
        if unset:
            del os.environ[_BLAS_THREADS]
        if ours:
            signal.signal(signal.SIGINT, handler)


def prepare_streams() -> None:
    """Make a failed write to standard output raise `OSError`, and nothing else do so."""
    # Python has None for a closed stream, and then prints nothing or prints to the other.
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        raise OSError("standard output is closed")
    if isinstance(sys.stdout, io.TextIOWrapper):
        if isinstance(sys.stdout.buffer, io.FileIO):
            # Unbuffered, Python drops whatever a partial write leaves over.
            raw = io.FileIO(sys.stdout.fileno(), "w", closefd=False)
            encoding = sys.stdout.encoding
            sys.stdout = io.TextIOWrapper(io.BufferedWriter(raw), encoding, line_buffering=True)
        # A name that the terminal cannot show must not cost the user the answer.
        sys.stdout.reconfigure(errors="backslashreplace")


def finish() -> None:
    """Flush the streams now, since a failure to do so at exit would change the exit code."""
    for stream in (sys.stdout, sys.stderr):
        _flush_or_discard(stream)


def _flush_or_discard(stream: TextIO | None) -> None:
    if stream is not None:
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
