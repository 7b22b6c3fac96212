"""A node of the mixed methods: bounds on the integer variables."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pyharness.reference.procedure.protocol import Solution
from pyharness.relaxation.program import Floats


class Split(NamedTuple):
    """A variable to branch on, between two consecutive integers."""

    variable: int
    """Its place among the integer variables."""
    value: float
    floor: float

    def distance(self, up: bool) -> float:
        """How far the variable has to move."""
        return max(0.0, self.floor + 1 - self.value if up else self.value - self.floor)


class Arbitration(NamedTuple):
    """The branching decision that makes a subprogram from its parent."""

    split: Split
    up: bool
    lower: float
    upper: float
    parent_value: float
    basis: Any
    """The parent's optimal basis, which is dual feasible here (Tergny 1971, II)."""


@dataclass(slots=True)
class Subprogram:
    """A node. The fields after `remoteness` are filled in when its relaxation is solved."""

    lower: Floats
    upper: Floats
    origin: Arbitration | None = None
    remoteness: int = 0
    """Grows as an integer without bounds is pushed away from its first relaxed value."""
    value: float = -float("inf")
    """The optimum of the relaxation: infinite if that is infeasible, the parent's if it failed."""
    relaxation_failed: bool = False
    abandoned: bool = False
    """It failed and cannot be branched on, so its value stays in the bound of the search."""
    basis: Any = None
    split: Split | None = None
    penalties: tuple[float, float] = (0.0, 0.0)
    """What the lower and the upper child will at least add to the value."""
    solution: Solution[float] | None = None
