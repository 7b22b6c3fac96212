"""Run the procedure under the limits of a request."""

from collections.abc import Callable
from typing import Any

from pyharness.model.numbers import Value
from pyharness.model.request import Progress, Request, Stop
from pyharness.model.watch import Watch
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.result import SearchResult

_SLICE_SECONDS = 0.1


def drive(
    search: Search[Any, Any],
    request: Request,
    watch: Watch,
    candidate_bytes: int,
    objective: Callable[[Any], Value | None] = lambda value: value,
    uncounted: int = 0,
) -> SearchResult[Any]:
    """Advance the search in slices, and check the limits between them.

    `candidate_bytes` is the estimated memory of one open node. `objective` turns a value of the
    search into the user's objective. The first `uncounted` nodes do not count against the limit.
    """

    def state() -> Progress:
        best, bound = search.best, search.bound
        return Progress(
            search.nodes,
            None if best is None else objective(best.value),
            None if bound is None else objective(bound),
        )

    stop, watch.state = None, state
    try:
        while stop is None:
            # Slices grow with the tree, because finding the bound may read every open node.
            nodes = _least(1 + search.nodes // 16, watch.nodes_left(search.nodes - uncounted))
            seconds = _least(_SLICE_SECONDS, watch.seconds_left())
            stop = search.advance(seconds, search.nodes + int(nodes))
            if stop in (None, Stop.INTERRUPT):
                break
            candidates, solutions = search.sizes
            stop = watch.reason_to_stop(search.nodes - uncounted, solutions, state)
            if stop is None and candidates * candidate_bytes > request.memory_limit:
                stop = Stop.MEMORY
    except KeyboardInterrupt:
        stop = Stop.INTERRUPT
    except TimeoutError:
        stop = Stop.TIME
    return search.result(stop)


def _least(slice_size: float, left: float | None) -> float:
    return slice_size if left is None else min(slice_size, left)
