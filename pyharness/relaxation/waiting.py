"""Wait for a call that is deaf to Ctrl-C and to our limits."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")

_POLL_SECONDS = 0.05


def run_in_thread(call: Callable[[], T], poll: Callable[[], None], cancel: Callable[[], None]) -> T:
    """The result of `call`, which runs in a thread while this one calls `poll` now and then.

    If `poll` or Ctrl-C raises an exception, `cancel` must make `call` return soon. The thread has
    ended by the time that the exception is passed on.
    """
    with ThreadPoolExecutor(1) as thread:
        try:
            try:
                running = thread.submit(call)
            except RuntimeError as error:
                raise MemoryError("no room for another thread") from error
            while not wait([running], _POLL_SECONDS).done:
                poll()
        except BaseException:
            cancel()
            raise
    return running.result()
