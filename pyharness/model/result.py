"""The answer to a user's problem."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from pyharness.model.drawable import Drawable
from pyharness.model.numbers import Value
from pyharness.model.request import Stop
from pyharness.model.trace import Trace


class Status(StrEnum):
    """What is known. A search that was cut short is `feasible` or `unknown`."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Point:
    """One solution, by the user's names."""

    objective: Value
    x: dict[str, Value]


@dataclass(frozen=True, slots=True, repr=False)
class Result(Drawable):
    """What `solve` found, in the names and the sense of the user's problem.

    Attributes:
        status: `optimal`, `infeasible` or `unbounded` if that was proved. A search that was cut
            short is `feasible` if it has a solution, and otherwise `unknown`.
        stopped_by: The limit or the event that cut the search short, or None.
        objective: The value of the best solution, or None.
        bound: No solution is better than this. None if no bound is known.
        x: The best solution by name, or None.
        nodes: How many nodes were examined.
        seconds: The time taken, without reading the file.
        method: The method that gave the answer.
        engine: What ran it: `fortran`, `python` or `highs`.
        solutions: Each solution's `objective` and `x`, best first. There is at most one unless
            several were asked for.
        counters: Whatever else the method counted. The names may change between releases.
        notes: What the user should know, such as a number that was not taken as written.
        trace: The search tree, if `record` asked for it.
        exact: Whether the status and the bound were proved in exact arithmetic, for the numbers as
            written. It is False if they rest on tolerances or on the rule for rounded numbers.

    Example:
        >>> import pyharness
        >>> result = pyharness.solve("examples/workshop.lp")
        >>> print(result.status, result.objective, result.exact)
        optimal 47/2 True
    """

    status: Status
    stopped_by: Stop | None
    objective: Value | None
    bound: Value | None
    x: dict[str, Value] | None
    nodes: int
    seconds: float
    method: str
    engine: str
    solutions: tuple[Point, ...]
    counters: Mapping[str, float]
    notes: tuple[str, ...]
    trace: Trace | None
    exact: bool = False

    @property
    def proved_by(self) -> str | None:
        """The method that proved the status; None for a search that was cut short."""
        proven = self.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)
        return self.method if proven else None

    def __repr__(self) -> str:
        stop = f", stopped by {self.stopped_by}" if self.stopped_by else ""
        found = f"objective={self.objective}, x={reprlib.repr(self.x)}"
        return f"Result({self.status}{stop}, {found}, {self.nodes} nodes, {self.method})"
