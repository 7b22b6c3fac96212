"""The answer to a user's problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from pyharness.model.numbers import Value
from pyharness.model.request import Stop
from pyharness.model.trace import Drawable, Trace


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


@dataclass(frozen=True, slots=True)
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
    solutions: tuple[Point, ...] = field(repr=False)
    """Best first: one, unless several were asked for."""
    counters: Mapping[str, float] = field(repr=False)
    notes: tuple[str, ...]
    trace: Trace | None = field(repr=False)
