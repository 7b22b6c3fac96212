"""The script with which every child of `child.py` starts.

Its arguments are a worker's file, and then the folders in which its parent finds modules. It writes
its greeting, and calls `serve(receive, send)` of that file. `receive()` gives the parent's next
message, and `send(**report)` answers. To start quickly, it imports nothing from `pyharness`.
"""

import os
import pickle
import runpy
import signal
import sys

GREETING = b"sep1975\n"


def _main(worker: str, *folders: str) -> None:
    messages, reports = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever the work reads or prints must not get among the messages, and nor must a fork.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=reports.close)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.

    def send(**report: object) -> None:
        reports.write(pickle.dumps(report))
        reports.flush()

    reports.write(GREETING)
    reports.flush()
    sys.path += folders  # Last, so that a user's queue.py cannot hide the standard one.
    try:
        serve = runpy.run_path(worker, run_name="pyharness.worker")["serve"]
        serve(lambda: pickle.load(messages), send)
    except Exception as error:
        send(fault=f"failed with {error!r}")


if __name__ == "__main__":
    _main(*sys.argv[1:])
