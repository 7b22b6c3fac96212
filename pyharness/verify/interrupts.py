"""A search answers Ctrl-C with what it has found; a campaign of searches must stop instead."""

from typing import Any, TypeVar

from pyharness.model.request import Stop
from pyharness.model.result import Result
from pyharness.reference.procedure.result import SearchResult

_Result = TypeVar("_Result", Result, SearchResult[Any])


def uninterrupted(result: _Result) -> _Result:
    """The result, unless Ctrl-C ended its search."""
    if result.stopped_by is Stop.INTERRUPT:
        raise KeyboardInterrupt
    return result
