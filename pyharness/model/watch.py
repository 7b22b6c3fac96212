"""The limits of a request, applied between the slices of a search."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from time import monotonic
from typing import TypeVar

from pyharness.model.request import Progress, Request, Stop

T = TypeVar("T")

_REPORT_SECONDS = 0.1
_ITEMS_PER_CHECK = 5_000


class Watch:
    """Keeps the time and node limits of a request, and reports progress. It starts when made."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._start = self._reported = monotonic()
        self.state: Callable[[], Progress] = lambda: Progress(0, None, None)
        """The progress that `is_up` and `check` report. A search sets it once it has any."""

    def nodes_left(self, nodes: int) -> int | None:
        """How many more nodes may be examined."""
        limit = self._request.node_limit
        return None if limit is None else max(0, limit - nodes)

    def seconds_left(self) -> float | None:
        """How much longer the search may take."""
        limit = self._request.time_limit
        return None if limit is None else max(0.0, self._start + limit - monotonic())

    def remaining(
        self, nodes: int, most_nodes: float = math.inf, most_seconds: float = math.inf
    ) -> Request:
        """The request for a search that takes over after `nodes`, perhaps with shorter limits."""
        node_limit = _lesser(self.nodes_left(nodes), most_nodes)
        return replace(
            self._request,
            time_limit=_lesser(self.seconds_left(), most_seconds),
            node_limit=None if node_limit is None else int(node_limit),
        )

    def report(self, state: Callable[[], Progress]) -> None:
        """Tell of the progress, if that was asked for and is due."""
        progress = self._request.progress
        if progress is not None and monotonic() - self._reported >= _REPORT_SECONDS:
            progress(state())
            self._reported = monotonic()

    def is_up(self) -> bool:
        """Report progress, and tell whether the time has run out. A long step calls it often."""
        self.report(self.state)
        return self.seconds_left() == 0

    def check(self) -> None:
        """Like `is_up`, for a step that has no partial result: it raises `TimeoutError`."""
        if self.is_up():
            raise TimeoutError

    def pace(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a `check` after every few thousand."""
        for count, item in enumerate(items, start=1):
            if count % _ITEMS_PER_CHECK == 0:
                self.check()
            yield item

    def reason_to_stop(
        self, nodes: int, solutions: int, state: Callable[[], Progress]
    ) -> Stop | None:
        """Why an unfinished search must stop now, if it must. Also reports its progress."""
        request = self._request
        self.report(state)
        if request.gap:
            now = state()
            if request.gap_reached(now.objective, now.bound):
                return Stop.GAP
        if solutions > request.solution_limit:
            return Stop.SOLUTIONS
        if self.nodes_left(nodes) == 0:
            return Stop.NODES
        return Stop.TIME if self.seconds_left() == 0 else None


def _lesser(limit: float | None, most: float) -> float | None:
    """None is no limit."""
    least = most if limit is None else min(limit, most)
    return None if least == math.inf else least
