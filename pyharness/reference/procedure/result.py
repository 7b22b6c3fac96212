"""What a search reports: what it found, apart from why it stopped."""

from dataclasses import dataclass
from typing import Generic

from pyharness.model.drawable import Drawable
from pyharness.model.request import Stop
from pyharness.model.result import Status
from pyharness.model.trace import Trace
from pyharness.reference.procedure.protocol import Solution, V


@dataclass(frozen=True, slots=True, repr=False)
class SearchResult(Drawable, Generic[V]):
    """The state of a search when `run` returned."""

    status: Status
    """`optimal` and `infeasible` are proven; `feasible` and `unknown` are not."""
    stopped_by: Stop | None
    solutions: tuple[Solution[V], ...]
    """Best first."""
    bound: V | None
    """No solution is better. None if there is no solution, or the root was never examined."""
    least_dropped: V | None
    """The least evaluation among the candidates lost to the cap or to a heuristic."""
    nodes: int
    trace: Trace | None

    @property
    def objective(self) -> V | None:
        """The value of the best solution."""
        return self.solutions[0].value if self.solutions else None

    def __repr__(self) -> str:
        stop = f", stopped by {self.stopped_by}" if self.stopped_by else ""
        counts = f"{len(self.solutions)} solutions, {self.nodes} nodes"
        return f"SearchResult({self.status}{stop}, objective={self.objective}, {counts})"
