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
    """What was found, apart from why the search stopped. All is in the user's names and sense."""

    status: Status
    stopped_by: Stop | None
    objective: Value | None
    bound: Value | None
    """No solution is better than this."""
    x: dict[str, Value] | None
    nodes: int
    seconds: float
    method: str
    engine: str
    solutions: tuple[Point, ...]
    """Best first: one, unless several were asked for."""
    counters: Mapping[str, float]
    notes: tuple[str, ...]
    trace: Trace | None
    exact: bool = False
    """Whether the status and the bound rest on exact arithmetic, and not on tolerances."""

    @property
    def proved_by(self) -> str | None:
        """The method that proved the status; None for a search that was cut short."""
        proven = self.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)
        return self.method if proven else None

    def __repr__(self) -> str:
        stop = f", stopped by {self.stopped_by}" if self.stopped_by else ""
        found = f"objective={self.objective}, x={reprlib.repr(self.x)}"
        return f"Result({self.status}{stop}, {found}, {self.nodes} nodes, {self.method})"
