"""Carry an exception of the user's own function past the handlers of the search.

Those take `TimeoutError` for the time limit, and `MemoryError` and `OverflowError` for ours too.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class _CallbackError(Exception):
    """Its argument is what the user's function raised."""


def shielded(callback: Callable[P, T]) -> Callable[P, T]:
    """The function, to be called inside `callback_errors_passed_on`."""

    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return callback(*arguments, **keywords)
        except Exception as error:
            raise _CallbackError(error) from None

    return call


@contextmanager
def callback_errors_passed_on() -> Iterator[None]:
    """Raise what a `shielded` function raised, as it was."""
    try:
        yield
    except _CallbackError as carrier:
        error = carrier.args[0]
    else:
        return
    raise error
