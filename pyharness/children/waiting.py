"""Wait for a call that is deaf to Ctrl-C and to our limits."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

T = TypeVar("T")

POLL_SECONDS = 0.05


def run_in_thread(call: Callable[[], T], poll: Callable[[], None], cancel: Callable[[], None]) -> T:
    """The result of `call`, which runs in a thread while this one calls `poll` now and then.

    If `poll` or Ctrl-C raises an exception, `cancel` must make `call` return soon. The thread has
    ended by the time that the exception is passed on.
    """
    running: Future[T] = Future()

    def run() -> None:
        try:
            running.set_result(call())
        except BaseException as error:
            running.set_exception(error)

    # An executor would refuse work once the main thread has ended, and would make Python's exit
    # wait for a caller that is a daemon thread.
    thread = Thread(target=run)
    try:
        try:
            thread.start()
        except RuntimeError as error:
            raise MemoryError("no room for another thread") from error
        while not wait([running], POLL_SECONDS).done:
            poll()
    except BaseException:
        cancel()
        raise
    finally:
        if thread.is_alive():
            thread.join()
    return running.result()
