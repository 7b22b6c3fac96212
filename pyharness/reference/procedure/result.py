"""The result of a search."""

from dataclasses import dataclass
from typing import Generic

from pyharness.model.drawable import Drawable
from pyharness.model.request import Stop
from pyharness.model.result import Status
from pyharness.model.trace import Trace
from pyharness.reference.procedure.protocol import Solution, V


@dataclass(frozen=True, slots=True, repr=False)
class SearchResult(Drawable, Generic[V]):
    """What a search found, and why it stopped. `Search.run` and `pyharness.chain` return one.

    Args:
        status: `optimal` or `infeasible` if that is proven. Otherwise `feasible` if there is a
            solution, and `unknown` if there is none.
        stopped_by: None if the search finished. Otherwise what stopped it, such as `time_limit`,
            `node_limit` or `interrupt`.
        solutions: Each `Solution` that was asked for, best first.
        bound: A lower bound on the optimum. None if the problem is infeasible, or if the search
            stopped before it had examined the root.
        least_dropped: The best bound among the nodes lost to `max_candidates` or `eliminate`, or
            None if none was lost.
        nodes: How many nodes were examined.
        trace: The search tree, for `pyharness.save_tree`. None without `record=True`.

    Example:
        >>> import pyharness
        >>> result = pyharness.chain("golden/decks/roy-6b.csv")
        >>> print(result.status, result.objective, result.bound, result.stopped_by)
        optimal 51 51 None
    """

    status: Status
    stopped_by: Stop | None
    solutions: tuple[Solution[V], ...]
    bound: V | None
    least_dropped: V | None
    nodes: int
    trace: Trace | None

    @property
    def objective(self) -> V | None:
        """The value of the best solution, or None if there is none."""
        return self.solutions[0].value if self.solutions else None

    def __repr__(self) -> str:
        stop = f", stopped by {self.stopped_by}" if self.stopped_by else ""
        counts = f"{len(self.solutions)} solutions, {self.nodes} nodes"
        return f"SearchResult({self.status}{stop}, objective={self.objective}, {counts})"
