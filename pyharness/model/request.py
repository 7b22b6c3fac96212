"""The contract between the solver and a method: `method(problem, request) -> Outcome`.

Points, objectives, bounds and traces are all in the problem's own variables and sense.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from pyharness.model.numbers import Number, Value
from pyharness.model.trace import Trace


class Stop(StrEnum):
    """What ended a search before it had proved its answer."""

    TIME = "time_limit"
    NODES = "node_limit"
    GAP = "gap"
    MEMORY = "memory_limit"
    SOLUTIONS = "solution_limit"
    INTERRUPT = "interrupt"
    NUMERICAL = "numerical_failure"


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a running search."""

    nodes: int
    objective: Value | None
    bound: Value | None


@dataclass(frozen=True, slots=True)
class Request:
    """What to look for and when to stop."""

    time_limit: float | None = None
    node_limit: int | None = None
    gap: float = 0.0
    within: Number | None = None
    """None asks for one optimum, 0 for all optima, d for all solutions within d of the optimum."""
    solution_limit: int = 100_000
    memory_limit: int = 2**30
    """Bytes that a best-first search may spend on its candidates."""
    record: bool = False
    progress: Callable[[Progress], None] | None = None
    """Called several times a second."""

    def gap_reached(self, objective: Value | None, bound: Value | None) -> bool:
        """Whether a non-zero gap was asked for, and |objective - bound| <= gap * |objective|."""
        if not self.gap or objective is None or bound is None:
            return False
        return abs(float(objective - bound)) <= self.gap * abs(float(objective))


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a method found, before the solver checks it. Ctrl-C gives one too."""

    points: tuple[tuple[Value, ...], ...]
    """The solutions that the request asked for, best first."""
    nodes: int
    stopped_by: Stop | None = None
    bound: Value | None = None
    """If the search was cut short, no solution is better than this. None if none is known."""
    unbounded: bool = False
    trace: Trace | None = None
    counters: Mapping[str, float] = field(default_factory=dict)
    """Anything else that the method counted, such as `lp_solves`."""
    notes: tuple[str, ...] = ()
    """What the user should be told."""
    method: str = ""
    engine: str = ""
    """The method and the engine that gave the answer. The solver fills them in."""
